"""Building files as users write them, rightly and wrongly."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest
from test_matv import END, text

import rfamp


def test_users_text_stays_text(cli):
    name = json.dumps("=1+1 <script>&$\\frac{ วงจร")
    channels = f"{{ channel = 7, level = 70, name = {name} }}"
    Path("a.toml").write_text(
        f"title = {name}\n" + text(f'{{ outlet = "end", name = {name} }}', channels)
    )
    assert cli("budget", "a.toml", "--json").json["outlets"][0]["name"] == json.loads(name)
    assert "script" not in {
        each.tag.split("}")[1] for each in ElementTree.parse("out/a.svg").iter()
    }
    assert Path("out/a.csv").read_text().splitlines()[1].startswith("'=1+1")


def test_a_users_catalogue_file(cli):
    Path("job").mkdir()
    Path("job/parts.toml").write_text(
        'format = 1\npad."6 dB".loss = { UHF = 7, VHF = 6.5, III = 5 }'
    )
    Path("job/a.toml").write_text(
        text(f"{{ pad = 6 }}, {END}", more='catalogue.file = "parts.toml"')
    )
    assert cli("new", "job/a.toml", "-o", "b.toml").status == 0
    assert rfamp.budget("b.toml").outlets[0].min_dbuv == 65


NESTED = "".join(f'n{i} = [{{ line = "n{i + 1}", repeat = 1000 }}]\n' for i in range(9))
DEEP = "".join(f'n{i} = ["n{i + 1}"]\n' for i in range(900))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            text('"a"') + 'a = ["b"]\nb = [{ tap = "1x14", to = "a" }]',
            "lines.b[1].to[1]: this closes a loop, a > b > a",
        ),
        (text('{ tap = "1x41" }'), 'lines.main[1].tap: there is no tap "1x41"; did you mean'),
        (
            text(f'{{ splitter = "2-way", to = [{END}, {END}, {END}] }}'),
            "main[1].to: 3 lines leave",
        ),
        (
            text(f'{{ cable = "5C-2V", length = "-5 m" }}, {END}'),
            'main[1].length: "-5 m" is negative',
        ),
        (text(f'{{ cable = "5C-2V" }}, {END}'), "main[1].length: this key is missing"),
        (text(f"{END}, {END}"), "main[2]: this follows the outlet"),
        (text('{ outlte = "end" }'), 'main[1].outlte: unknown key; did you mean "outlet"'),
        (text("{ pad = 3 }"), "there is no outlet"),
        (
            text('"n0"') + NESTED + 'n9 = [{ outlet = "loop-8" }]',
            "lines.n7[1]: this makes 1,000,000 outlets",
        ),
        (text('"n0"') + DEEP, "nested over 50 deep"),
        (text(END, "{ channel = 13, level = 70 }"), 'channels[1].channel: "13" is no CCIR channel'),
        (text(END, "{ channel = 7 }"), "channels[1]: give exactly one of level"),
        (text(END, more="aerial.gain = 6"), 'aerial.gain: "6" does not say over what'),
        (
            text(END, more="services.fm.min_level = 90"),
            "services.fm: min_level, 90 dBuV, is not below",
        ),
        (
            text(f'{{ amplifier = "booster" }}, {END}', "{ channel = 21, level = 70 }"),
            "has no figures for E21",
        ),
        (
            text(f'{{ amplifier = "channel-44", trim = 21 }}, {END}'),
            'trim: "21" is out of range; give 0 to 20',
        ),
        (
            text(END) + '[settings]\noutlte = "end"',
            'settings.outlte: the building has no such part; did you mean "outlet"',
        ),
        (
            text(END) + '[settings]\noutlet = "loop-8"',
            'settings.outlet: "loop-8" has other outputs',
        ),
        (
            text(END) + '[[check]]\nrule = "tilt"\nexpect = "fail"',
            "check[1].reason: a known miss needs",
        ),
    ],
    ids=lambda value: value[-30:],
)
def test_bad_input_is_told_its_place(content, message, cli):
    Path("a.toml").write_text(content)
    run = cli("budget", "a.toml")
    assert (run.status, run.err.count("\n")) == (2, 1)
    assert run.err.startswith("a.toml: ") and message in run.err
