"""Plans, against trying every combination of parts."""

import itertools
import math
import random
from dataclasses import replace
from pathlib import Path

import pytest

import rfamp
from rfamp.files.building import parse_building
from rfamp.files.shipped import find_design
from rfamp.matv.choices import choices
from rfamp.matv.search import search

MOST_COMBINATIONS = 110


def random_building(draw):
    """Limits are drawn close to the levels, so that each rule decides some of the plans."""

    def some(kind, names, more=""):
        picked = draw.sample(names, draw.choice((1, 2, 2, 3)))
        return f'{{ {kind} = "{picked[0]}", choose = {picked}{more} }}'

    def line(depth):
        steps = [f'{{ cable = "5C-2V", length = {draw.uniform(0, 20):.1f} }}']
        if draw.random() < 0.3:
            steps.append(some("pad", ["0 dB", "2 dB", "4 dB", "8 dB"]))
        if depth and draw.random() < 0.15:
            steps.append('{ pad = "10 dB", choose = false }, { amplifier = "line" }')
        if depth == 0 or draw.random() < 0.2:
            steps.append('{ outlet = "end" }')
        elif draw.random() < 0.6:
            taps = ["1x14", "1x20", "1x12d", "1x20d"]
            steps += [some("tap", taps, f", to = [[{line(0)}]]"), "{ pad = 10, choose = false }"]
            steps.append(line(depth - 1))
        else:
            steps.append(f'{{ splitter = "2-way", to = [[{line(depth - 1)}], [{line(0)}]] }}')
        return ", ".join(steps)

    slope = some("equaliser", ["0 dB", "3 dB", "6 dB"])
    return parse_building(f"""format = 1
    [building]
    channels = [
      {{ channel = 3, level = {draw.uniform(66, 70)}, pickup = {draw.uniform(15, 36)} }},
      {{ channel = 9, level = {draw.uniform(66, 70)}, fading = {draw.uniform(0, 6)} }},
      {{ channel = 40, level = {draw.uniform(66, 72)} }},
    ]
    limits.min_isolation = {draw.choice((10, 10, 20, 25, 28, 33))}
    services.analogue.min_level = 55
    services.analogue.max_tilt = {draw.uniform(3, 12)}
    services.analogue.min_cn = {draw.uniform(42, 53)}
    catalogue.amplifier.head = {{ gain = 22, max_trim = 2, noise_figure = 6, max_output = 98.5 }}
    catalogue.amplifier.line = {{ gain = 12, max_trim = 1, noise_figure = 9, min_input = 65 }}
    lines.main = [{slope}, {{ amplifier = "head" }}, {line(2)}]
    """)


def margin_db(building, parts):
    """The least level margin, or None if any rule is broken."""
    found = rfamp.budget(replace(building, tree=replace(building.tree, parts=parts)))
    return min(outlet.margin_db for outlet in found.outlets) if found.passed else None


def test_plans_are_as_good_as_brute_force():
    draw, outcomes = random.Random(1), []
    while len(outcomes) < 40:
        building = random_building(draw)
        options = choices(building)
        if math.prod(map(len, options)) > MOST_COMBINATIONS:
            continue
        margins = (margin_db(building, parts) for parts in itertools.product(*options))
        best_db = max((each for each in margins if each is not None), default=None)
        found = search(building)
        planned_db = margin_db(building, found.parts)
        assert (planned_db is None) == (found.score_db < 0), building.text
        if found.is_exact:
            assert planned_db == pytest.approx(best_db, abs=1e-8), building.text
        outcomes.append("unproven" if not found.is_exact else best_db is not None)
    assert min(outcomes.count(True), outcomes.count(False)) >= 10


def test_the_real_building_is_planned(cli):
    run = cli("budget", "building-real", "--plan", "-o", "planned.toml", "--json")
    assert (run.status, run.err) == (0, "")
    outlets = run.json["outlets"]
    assert len(outlets) == 100
    assert all(65 <= each["min_dbuv"] <= each["max_dbuv"] <= 80 for each in outlets)
    assert {check["status"] for check in run.json["checks"]} == {"pass"}
    again = rfamp.budget("planned.toml")
    assert [round(each.min_dbuv, 4) for each in again.outlets] == [o["min_dbuv"] for o in outlets]
    text = Path("planned.toml").read_text()
    comments = [x for x in find_design("building-real").read_text().splitlines() if x[:1] == "#"]
    assert all(comment in text for comment in comments)
    assert "--force" in cli("budget", "building-real", "--plan", "-o", "planned.toml").err


FAR = """format = 1
[building]
channels = [{ channel = "E7", level = 72 }, { channel = "E30", level = 72 }]
[building.lines]
main = [
  { amplifier = "multiband-31" },
  { tap = "1x20", to = { outlet = "end", name = "near" } },
  { cable = "3C-2V", length = "100 m" },
  { splitter = "2-way", to = ["far", "far"], name = "annex" },
]
far = [{ cable = "3C-2V", length = "20 m" }, { outlet = "end" }]
"""


def test_an_impossible_plan_names_the_outlets_and_a_cure_that_works(cli):
    Path("far.toml").write_text(FAR)
    run = cli("budget", "far.toml", "--plan", "-o", "planned.toml")
    assert run.status == 1 and not Path("planned.toml").exists()
    assert "2 of 3 outlets fail" in run.err and "far 2: " in run.err and "near:" not in run.err
    amplifier = run.err.split('the amplifier "')[1].split('"')[0]
    index = int(run.err.split("(lines.main[")[1][0])
    lines = FAR.splitlines()
    lines.insert(4 + index, f'{{ pad = 0 }}, {{ equaliser = 0 }}, {{ amplifier = "{amplifier}" }},')
    assert rfamp.budget(rfamp.plan(parse_building("\n".join(lines)))).passed


SMALL = """format = 1
[building]
channels = [{ channel = "E7", level = 88.5 }]
lines.main = [{ pad = 0, name = 'a "pad"' }, { pad = 1, choose = false }, { outlet = "end" }]
"""


def test_planning_again_keeps_comments_in_the_settings():
    first = rfamp.plan(parse_building(SMALL))
    assert rfamp.budget(first).outlets[0].min_dbuv == pytest.approx(88.5 - 15 - 1 - 0.2)
    edited = first.text.replace("88.5", "73.5").replace("[settings]", "[settings]\n# mine")
    second = rfamp.plan(parse_building(edited))
    assert "# mine" in second.text
    assert rfamp.budget(parse_building(second.text)).outlets[0].min_dbuv == pytest.approx(72.3)


def test_a_known_miss_that_cannot_be_cured_is_left_out_of_the_plan():
    noisy = SMALL.replace("88.5", "88.5, fading = 40")
    with pytest.raises(rfamp.SpecificationError, match="noise misses"):
        rfamp.plan(parse_building(noisy))
    excused = noisy + '[[check]]\nrule = "noise"\nexpect = "fail"\nreason = "over the sea"'
    found = rfamp.budget(parse_building(rfamp.plan(parse_building(excused)).text))
    assert found.passed and found.outlets[0].min_dbuv == pytest.approx(72.3)


def test_direct_pick_up_keeps_a_plan_off_the_middle_of_the_window():
    found = rfamp.budget(rfamp.plan(parse_building(SMALL.replace("88.5", "88.5, pickup = 46"))))
    assert found.passed and found.outlets[0].min_dbuv == pytest.approx(88.5 - 10 - 1 - 0.2)


def test_channel_amplifiers_level_unequal_aerials():
    building = parse_building("""format = 1
    [building]
    channels = [
      { channel = 3, level = 79 }, { channel = 7, level = 70.5 }, { channel = 9, level = 75 },
    ]
    catalogue.pad.house.loss = 37.3
    lines.main = [{ amplifier = "channel-44" }, { pad = "house" }, { outlet = "end" }]""")
    (outlet,) = rfamp.budget(parse_building(rfamp.plan(building).text)).outlets
    assert outlet.levels_dbuv == pytest.approx([72.5] * 3, abs=0.5)


def test_too_large_a_plan_is_refused():
    text = SMALL.replace('{ outlet = "end" }', '{ line = { outlet = "loop-8" }, repeat = 5001 }')
    with pytest.raises(rfamp.InputError, match="over the limit of 5,000"):
        rfamp.plan(parse_building(text))
