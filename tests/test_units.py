import pytest
from hypothesis import given
from hypothesis import strategies as st

from rfamp import InputError
from rfamp.circuit.preferred import SERIES, nearest, values_between
from rfamp.units import format_quantity, parse_positive, parse_quantity

ACCEPTED = {
    ("F", 4.7e-9): ["4n7", "4N7", "4.7nF", "4,7 nF", "4n7F", "4700 PF", "4.7\u00a0nF", 4.7e-9],
    ("H", 0.25e-6): ["0.25 µH", "0.25 μH", "0.25uH", ".25u", "0,250 uH", "250 nh", "2.5e-7"],
    ("ohm", 75): ["75R", "75 Ω", "75 \u2126", "75 Ohms", "75", 75, "0k075", "75R0"],
    ("ohm", 1e6): ["1M", "1 MΩ", "1meg", "1M0"],
    ("ohm", 0.47): ["R47", "470 mohm"],
    ("Hz", 54e6): ["54mhz", "54 MHZ", "54M", "54 Mhz", "0.054 GHz", "54e6", 54_000_000],
    ("dB", -3): ["-3 dB", "−3dB", "–3 db", -3],
    ("%", 0.015): ["1.5 %", "1,5%", "±1.5 %"],
    ("m", 0.005): ["5 mm", "0.5 cm", "0.005 m"],
}


@pytest.mark.parametrize(
    ("text", "unit", "wanted"),
    [(text, *key) for key, texts in ACCEPTED.items() for text in texts],
)
def test_accepted_spellings(text, unit, wanted):
    assert parse_quantity(text, unit) == wanted


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        ("1,000 pF", "F", "decimals or thousands"),
        ("47", "F", "without its unit"),
        (54, "Hz", "without its unit"),
        (1, "%", "without its unit"),
        ("54 mHz", "Hz", "milli or mega"),
        ("1 MF", "F", "milli or mega"),
        ("5f", "F", "femto or farad"),
        ("62.6 pH", "F", "is an inductance"),
        ("1 F", "H", "is a capacitance"),
        ("3 dBm", "dB", "is a level"),
        ("5 parsec", "H", "unknown unit"),
        ("0 pF", "F", "zero"),
        ("-1 nH", "H", "negative"),
        (float("nan"), "F", "not a number"),
        ("inf", "Hz", "not a number"),
        (True, "ohm", "not a number"),
        ("1e999 Hz", "Hz", "too large"),
        ("1.2.3 pF", "F", "not a number"),
        ("", "F", "not a number"),
    ],
)
def test_refused_spellings(text, unit, cause):
    with pytest.raises(InputError, match=cause):
        parse_positive(text, unit)


@given(st.floats(1e-18, 1e-1), st.sampled_from(["F", "H", "ohm", "Hz", "V"]))
def test_what_is_printed_reads_back(value, unit):
    assert parse_quantity(format_quantity(value, unit, 9), unit) == pytest.approx(value, rel=1e-8)


def test_preferred_values_are_the_printed_ones():
    assert values_between(1, 10, "E6") == (1, 1.5, 2.2, 3.3, 4.7, 6.8, 10)
    assert SERIES["E96"][:4] + SERIES["E96"][-3:] == (100, 102, 105, 107, 931, 953, 976)
    assert nearest(17.235e-12, "E24") == 18e-12
    assert nearest(9.7e3, "E12") == 10e3
