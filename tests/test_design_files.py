"""Design files: what is accepted, and that each mistake gets its file, place, cause and cure."""

from pathlib import Path

import pytest

import rfamp

GOOD = """format = 1
title = "Mine, 75 µH"

[filter]
source = "75 ohm"
load = "75 ohm"
ladder = [
  { series = { L1 = "252 nH", C1 = "17.235 pF" } },
  { shunt = { L2 = "69.3 nH", C2 = "62.628 pF" } },
  { series = { L3 = "0.252 µH", C3 = "17.235 pF" } },
]

[sweep]
start = "20 MHz"
stop = "300 MHz"
points = 101

[[check]]
cutoffs = ["52.499 MHz", "111.817 MHz"]
tolerance = "1 %"
"""
WIRED = """format = 1
[circuit]
ports = [{ node = "in", impedance = 50 }, { node = "out", impedance = 50 }]
[circuit.parts]
R1 = { nodes = ["in", "out"], value = 100 }
"""


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("62.628 pF", "62.6 pH", 'filter.ladder[2].shunt.C2: "62.6 pH" is an inductance; C2 needs'),
        ("source", "sorce", 'filter.sorce: unknown key; did you mean "source"?'),
        ("[sweep]", "[swep]", 'swep: unknown key; did you mean "sweep"?'),
        ("shunt", "shnut", 'filter.ladder[2].shnut: unknown key; did you mean "shunt"?'),
        ("cutoffs", "cutofs", 'check[1].cutofs: unknown key; did you mean "cutoffs"?'),
        ("tolerance", "tolerence", "check[1].tolerence: unknown key"),
        ('load = "75 ohm"\n', "", "filter.load: this key is missing"),
        ('"69.3 nH"', "0", 'filter.ladder[2].shunt.L2: "0" is zero'),
        ('"69.3 nH"', '"-69.3 nH"', "is negative"),
        ('"69.3 nH"', "nan", "is not a number"),
        ('"69.3 nH"', '"1e-300 H"', "no real part"),
        ('"69.3 nH"', "69.3", "ambiguous without its unit"),
        ('"75 ohm"', '"-75"', "filter.source: "),
        ('"75 ohm"', "75 ohm", "line 5, column 13: "),
        ("L3", "L1", '2 parts are named "L1"'),
        ('"52.499 MHz", "111.817 MHz"', '"111 MHz", "52 MHz"', "check[1].cutoffs: 111 MHz, 52"),
        ("111.817 MHz", "400 MHz", "check[1]: 400 MHz is outside the sweep, 20-300 MHz"),
        ('"300 MHz"', '"10 MHz"', "sweep: start and stop are swapped"),
        ("101", "1000000000", "sweep.points: 1000000000 is out of range"),
        ("101", "true", "sweep.points: "),
        ("format = 1", "format = 2\nfuture = 1", "upgrade rfamp"),
        ("format = 1", "", "format: this key is missing"),
        ('"1 %"', '"1 %"\nexpect = "fail"', "check[1].reason: "),
        ('"1 %"', '"1 %"\nto = "ot"', 'check[1].to: there is no port "ot"; did you mean "out"?'),
        ('"1 %"', '"1 %"\npass = "60 MHz"', "different checks"),
        ("[[check]]", "[check]", "check: "),
        ("ladder = [", "order = 3\nladder = [", "not both"),
    ],
)
def test_a_mistake_gets_one_message_and_exit_2(cli, old, new, message):
    Path("mine.toml").write_text(GOOD.replace(old, new, 1))
    run = cli("sim", "mine.toml")
    assert (run.status, run.out) == (2, "")
    assert run.err.startswith("mine.toml: ")
    assert message in run.err
    assert len(run.err.splitlines()) == 1
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ('C1 = { nodes = ["out", "gdn"], value = "1 pF" }', '"gdn" is floating: only "C1"'),
        (
            'C1 = { nodes = ["a", "b"], value = "1p" }\nL1 = { nodes = ["a", "b"], value = "1n" }',
            '"a" is floating: no parts lead to it',
        ),
        ('C1 = { nodes = ["out", "out"], value = "1 pF" }', "both ends"),
        ('L1 = { nodes = ["out", 0], value = "1 nH", q = 50 }', "needs its frequency"),
    ],
)
def test_wiring_mistakes(parts, message):
    with pytest.raises(rfamp.InputError, match=message):
        rfamp.parse_design(WIRED + parts)


@pytest.mark.parametrize(
    "saved",
    [
        GOOD.encode("utf-8-sig"),
        GOOD.replace("\n", "\r\n").encode(),
        GOOD.replace("\n", "\r").encode(),
        GOOD.encode("utf-16"),
        GOOD.encode("utf-16-be"),
        GOOD.encode("cp1252"),
        GOOD.replace("= 101", '= "101"\nspacing = "Linear"').encode(),
        GOOD.replace('"75 ohm"', "“75\u00a0ohm”").encode(),
    ],
    ids=["bom", "crlf", "cr", "utf-16", "utf-16-be", "cp1252", "loose", "curly"],
)
def test_however_it_was_saved(tmp_path, saved):
    (tmp_path / "mine.toml").write_bytes(saved)
    design, clean = rfamp.load_design(tmp_path / "mine.toml"), rfamp.parse_design(GOOD)
    assert (design.title, design.circuit, design.checks) == (
        clean.title,
        clean.circuit,
        clean.checks,
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "format"),
        (b"#" * 1_000_001, "over the limit of 1 MB"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 250)), "not a text file"),
        (b"a = " + b"[" * 5000, "nested"),
    ],
    ids=["empty", "huge", "binary", "deep"],
)
def test_files_that_are_no_design(cli, content, message):
    Path("mine.toml").write_bytes(content)
    run = cli("check", "mine.toml")
    assert run.status == 2
    assert message in run.err


def test_a_design_without_a_sweep_gets_one_that_shows_it():
    text = GOOD[: GOOD.index("[sweep]")] + GOOD[GOOD.index("[[check]]") :]
    result = rfamp.simulate(rfamp.parse_design(text))
    assert result.cutoffs_hz == pytest.approx([52.260e6, 111.646e6], rel=1e-4)


def test_a_specification_stands_in_for_values():
    text = """format = 1
    [filter]
    kind = "bandpass"
    family = "chebyshev"
    ripple = "0.1 dB"
    order = 3
    cutoff = ["54 MHz", "108 MHz"]
    source = 75
    load = 75
    """
    result = rfamp.simulate(rfamp.parse_design(text))
    assert result.cutoffs_hz == pytest.approx([54e6, 108e6], rel=1e-5)
    assert result.figures.ripple_db == pytest.approx(0.1, abs=1e-4)
