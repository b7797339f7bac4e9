"""Reception and levels, against the thesis's printed figures and closed forms."""

import csv
import math
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import rfamp
from rfamp.files.building import is_building, parse_building
from rfamp.matv import reception
from rfamp.matv.spectrum import ccir_channel
from rfamp.report.budget import figures, parts_table, riser_svg

END = '{ outlet = "ideal" }'


def text(main, channels='{ channel = "E7", level = 70 }', more=""):
    return f"""format = 1
[building]
channels = [{channels}]
catalogue.outlet.ideal.loss = 0
{more}
[building.lines]
main = [{main}]
"""


def budget(*arguments, **keywords):
    return rfamp.budget(parse_building(text(*arguments, **keywords)))


def verdict(found, name):
    return next(each for each in found.verdicts if each.name == name)


def worst(found, name):
    return min(verdict(found, name).readings, key=lambda reading: reading.margin)


# Table 2-2, whose second row is misprinted as 15 km.
@pytest.mark.parametrize(
    ("km", "printed"),
    [(5, 119), (10, 113), (15, 109), (20, 107), (30, 103), (40, 101), (50, 99), (60, 97)],
)
def test_field_strength(km, printed):
    sender = f'{{ power = "50 kW", gain = "13x", distance = "{km} km" }}'
    (channel,) = budget(END, f'{{ channel = "E3", transmitter = {sender} }}').channels
    assert round(channel.field_dbuv_per_m) == printed


@pytest.mark.parametrize(("wavelength_m", "printed"), [(5.5, 0.88), (1.5, 1.99)])
def test_ground_reflection(wavelength_m, printed):
    ground = reception.Reflection(wavelength_m, 5000, 200, 10, (5, 20))
    assert 10 ** (ground.gain_db(10) / 20) == pytest.approx(printed, abs=0.005)


# The second table captioned 3-10, and the example below it.
@pytest.mark.parametrize(
    ("channel", "volts_per_m", "dbd", "printed"),
    [(3, 0.11, 0, 99), (5, 0.17, 0, 93), (7, 0.14, 0, 91), (9, 0.10, 0, 87), (9, 0.10, 6, 93)],
)
def test_dipole_level(channel, volts_per_m, dbd, printed):
    line = f'{{ channel = {channel}, field = "{volts_per_m} V/m", aerial.gain = "{dbd} dBd" }}'
    assert round(budget(END, line).outlets[0].min_dbuv) == printed


def test_the_whole_link_is_friis_transmission():
    sender = '{ power = "1 kW", gain = "10 dBi", distance = "30 km" }'
    line = f'{{ frequency = "600 MHz", transmitter = {sender}, aerial.stack = 4 }}'
    found = budget(END, line, more='aerial.gain = "12 dBi"')
    watts = 1e3 * 10 * 4 * 10**1.2 * (299_792_458 / 600e6 / (4 * math.pi * 30e3)) ** 2
    assert found.outlets[0].min_dbuv == pytest.approx(10 * math.log10(watts * 75) + 120)


def test_the_best_height_is_the_first_peak():
    sender = '{ power = "1 kW", gain = "0 dBi", distance = "5 km", height = "200 m" }'
    line = f'{{ frequency = "200 MHz", transmitter = {sender} }}'
    found = budget(END, line, more='aerial = { height = "20 m", reach = ["2 m", "60 m"] }')
    assert found.best_height_m == pytest.approx(1.499 * 5000 / (4 * 200), rel=2e-3)  # λ d / 4 h
    assert [caption.split(":")[0] for caption, _ in figures(found)][1] == "Height pattern"


@pytest.mark.parametrize(
    ("name", "low_mhz"),
    [("E2", 47), ("e4", 61), ("5", 174), ("E12", 223), ("ch 21", 470), ("E65", 822)],
)
def test_channels_start_where_table_2_3_has_them(name, low_mhz):
    assert ccir_channel(name)[1] == (low_mhz + (3.5 if low_mhz < 470 else 4)) * 1e6


@pytest.mark.parametrize(("noise_figure", "printed"), [(8, 53), (3, 48)])
def test_the_aerial_level_for_38_db(noise_figure, printed):
    """The thesis rounds the noise to 1 dBuV; kTB in 5 MHz is 1.76."""
    amplifier = f"catalogue.amplifier.a = {{ gain = 60, noise_figure = {noise_figure} }}"
    found = budget(
        f'{{ amplifier = "a" }}, {END}', f"{{ channel = 7, level = {printed} }}", amplifier
    )
    assert worst(found, "noise").value == pytest.approx(38 - 0.76, abs=0.01)


def test_noise_is_friis_through_cables_and_amplifiers():
    more = """catalogue.amplifier.a = { gain = 20, noise_figure = 4 }
    catalogue.amplifier.b = { gain = 30, noise_figure = 9, max_trim = 5 }"""
    main = f"""{{ pad = 3 }}, {{ amplifier = "a" }}, {{ cable = "5C-2V", length = 200 }},
    {{ amplifier = "b", trim = 5 }}, {{ pad = 20 }}, {END}"""
    found = budget(main, '{ frequency = "200 MHz", level = 55, fading = 10 }', more)
    factor, gain = 1, 1
    for gain_db, noise_db in [(-3, 3), (20, 4), (-25, 25), (25, 9), (-20, 20)]:
        factor, gain = factor + (10 ** (noise_db / 10) - 1) / gain, gain * 10 ** (gain_db / 10)
    noise_uv2 = 1.380649e-23 * 290 * 5e6 * 75 * 1e12 * factor
    assert found.outlets[0].min_dbuv == pytest.approx(52)
    assert found.outlets[0].min_cn_db == pytest.approx(55 - 10 - 10 * math.log10(noise_uv2))


def test_cable_loss_follows_table_3_1_and_the_skin_effect_beyond():
    channels = ", ".join(f'{{ frequency = "{f} MHz", level = 90 }}' for f in (50, 100, 700, 847))
    (outlet,) = budget(f'{{ cable = "3C-2V", length = "0.1 km" }}, {END}', channels).outlets
    assert 90 - outlet.levels_dbuv == pytest.approx([9.2, 13.7, 37, 37 * 1.1])
    assert outlet.tilt_db == pytest.approx(9.2 - 40.7)


def test_an_ideal_two_way_tap_passes_minus_0_28_db():
    main = f'{{ tap = "t", to = [{END}, {END}] }}, {END}'
    found = budget(main, more="catalogue.tap.t = { ways = 2, loss = 15 }")
    assert [round(each.min_dbuv - 70, 2) for each in found.outlets] == [-15, -15, -0.28]


@pytest.mark.parametrize(("count", "derating"), [(2, 0), (3, 1.5), (5, 4), (8, 6), (16, 9.0103)])
def test_the_output_limit_is_derated_as_in_table_3_6(count, derating):
    channels = ", ".join(f"{{ channel = {21 + n}, level = 75 }}" for n in range(count))
    found = budget(f'{{ amplifier = "multiband-24" }}, {END}', channels)
    assert worst(found, "amplifier output").margin == pytest.approx(107 - derating - 99, abs=1e-4)
    assert worst(found, "back-off").margin == pytest.approx(107 - derating - 99 - 5, abs=1e-4)
    found = budget(f'{{ amplifier = "channel-44" }}, {END}', channels)
    assert worst(found, "amplifier output").margin == 1


def test_a_preamplifier_on_one_aerial_leaves_the_others_alone(cli):
    channels = "{ channel = 3, level = 72 }, { channel = 9, level = 45 }"
    Path("a.toml").write_text(
        text(f'{{ amplifier = "preamplifier", channels = [9] }}, {END}', channels)
    )
    (outlet,) = rfamp.budget("a.toml").outlets
    assert outlet.levels_dbuv == pytest.approx([72, 75])
    assert outlet.cn_db == pytest.approx([72 - 1.765, 45 - 4 - 1.765], abs=1e-3)
    run = cli("budget", "a.toml")
    assert run.status == 1
    assert "E9 is 45.0 dBuV, under 50: it calls for a preamplifier" in run.out


def test_isolation_is_the_least_way_between_two_outlets():
    drop = f"[{{ pad = 2 }}, {END}]"
    main = f'{{ tap = "1x12d", to = [{drop}] }}, {{ splitter = "2-way", to = [{drop}, {END}] }}'
    assert worst(budget(main), "isolation").value == pytest.approx(2 + 22)
    main = f'{{ tap = "1x14", to = [{drop}] }}, {{ pad = 3 }}, {END}'
    assert verdict(budget(main), "isolation").status == "fail"  # 2 + 14 + 3


@pytest.mark.parametrize(
    ("main", "channel", "rule", "margin"),
    [
        (
            '{ line = [{ outlet = "loop-14" }], repeat = 9 }, { terminator = true }',
            "",
            "loop-through outlets",
            -1,
        ),
        ('{ line = [{ outlet = "loop-14" }], repeat = 8 }', "", "termination", -1),
        (f'{{ splitter = "4-way", to = [{END}, {{ terminator = true }}] }}', "", "termination", -2),
        (END, ", pickup = 50", "direct pick-up", -10),
        (f'{{ pad = 3 }}, {{ amplifier = "multiband-24" }}, {END}', "", "amplifier input", -3),
        (f"{{ pad = 20 }}, {{ pad = 6 }}, {END}", ', service = "DVB-T"', "lowest level", -1),
    ],
)
def test_each_fault_is_found(main, channel, rule, margin):
    found = budget(main, f"{{ channel = 7, level = 70{channel} }}")
    assert (worst(found, rule).margin, found.passed) == (margin, False)


def test_presets_can_be_changed():
    channels = '{ frequency = "98 MHz", level = 72, service = "fm" }'
    assert budget(END, channels).outlets[0].faults == ("max_level",)
    assert budget(END, channels, "services.FM.max_level = 75").passed


def test_the_thesis_building(cli):
    run = cli("budget", "building", "--json")
    levels = {each["name"]: each["max_dbuv"] for each in run.json["outlets"]}
    assert run.status == 0
    assert levels == {
        f"floor {floor}/run {side}/room {room}": pytest.approx(start - 1.2 * room - 15 - 0.96)
        for floor, start in enumerate((99, 101, 107, 109, 111), 1)
        for side in (1, 2)
        for room in range(1, 11)
    }
    assert sum(each["faults"] == ["max_level"] for each in run.json["outlets"]) == 70
    rows = list(csv.DictReader(Path("out/building.csv").read_text().splitlines()))
    assert {row["name"]: float(row["E7_dbuv"]) for row in rows} == levels
    lines = cli("budget", "building").out.splitlines()
    assert "floor 5/run 1/room 1" in lines[5] and "too high" in lines[5]
    assert ("cable", "branch", "200", "900.0 m") in parts_table(rfamp.budget("building")).rows


def test_other_commands_know_a_building(cli):
    run = cli("check", "building", "building-real", "--junit", "checks.xml")
    assert (run.status, ElementTree.parse("checks.xml").getroot().get("skipped")) == (0, "4")
    assert "use `rfamp budget`" in cli("sim", "building").err
    assert "use `rfamp sim`" in cli("budget", "vhfl").err
    assert is_building("building") and not is_building("vhfl")


def test_a_simulated_design_supplies_its_figures(cli):
    """The design is between 75 ohm, and its last check reads the DIN 45004B level at 800 MHz."""
    more = 'catalogue.amplifier.ours.design = "tp3401-din"'
    found = budget(
        f'{{ amplifier = "ours" }}, {END}', '{ frequency = "800 MHz", level = 60 }', more
    )
    result = rfamp.simulate("tp3401-din")
    (din,) = rfamp.check("tp3401-din")[0].verdicts[-1].readings
    gain_db = np.interp(800e6, result.frequency_hz, result.gain_db)
    assert found.outlets[0].min_dbuv == pytest.approx(60 + gain_db, abs=1e-3)
    assert worst(found, "amplifier output").margin == pytest.approx(
        din.value - 60 - gain_db, abs=1e-3
    )
    assert 0 < 60 - 1.765 - found.outlets[0].min_cn_db < 15


def test_the_riser_diagram_shows_every_outlet_of_a_hundred():
    groups = ElementTree.fromstring(riser_svg(rfamp.budget("building"))).findall("{*}g")
    kinds = [group.get("class") for group in groups if group.get("class").startswith("outlet")]
    assert (len(kinds), kinds.count("outlet fails")) == (100, 70)


def test_a_line_of_ten_thousand_outlets_is_drawn_small_and_loses_none():
    found = budget('{ line = { outlet = "loop-14" }, repeat = 10000 }')
    assert found.outlets[-1].min_dbuv == pytest.approx(70 - 14 - 9999 * 1.2)
    svg = riser_svg(found)
    drawn = svg.count('class="outlet ')
    assert len(svg) < 1_500_000 and f">{10_000 - drawn:,} outlets" in svg
