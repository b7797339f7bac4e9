"""Quantities as engineers write them, to SI floats and back.

QuantiPhy is not used: it takes ``4n7`` for 4 n, ``75R`` for ronna and ``54mhz`` for millihertz.
"""

import math
import re
import unicodedata
from decimal import Decimal
from typing import NamedTuple

from rfamp.errors import InputError, quoted

Quantity = float | str  # SI, or text such as "54 MHz"


class _Unit(NamedTuple):
    noun: str
    example: str
    spellings: tuple[str, ...]
    prefixed: bool = True


_UNITS = {
    "Hz": _Unit("a frequency", "54 MHz", ("hz",)),
    "H": _Unit("an inductance", "252 nH", ("h",)),
    "F": _Unit("a capacitance", "4.7 pF", ("f",)),
    "ohm": _Unit("a resistance", "75 ohm", ("ohms", "ohm", "ω", "r")),
    "V": _Unit("a voltage", "12 V", ("v",)),
    "A": _Unit("a current", "10 mA", ("a",)),
    "W": _Unit("a power", "180 mW", ("w",)),
    "s": _Unit("a time", "2 ns", ("s",)),
    "m": _Unit("a length", "5 mm", ("m",)),
    "dB": _Unit("a ratio in dB", "3 dB", ("db",), prefixed=False),
    "dBm": _Unit("a level in dBm", "10 dBm", ("dbm",), prefixed=False),
    "dBuV": _Unit("a level in dBµV", "80 dBuV", ("dbuv",), prefixed=False),
    "%": _Unit("a percentage", "1 %", ("%",), prefixed=False),
    "degC": _Unit("a temperature", "25 °C", ("°c", "degc", "c"), prefixed=False),
}
_PREFIXES = {-15: "f", -12: "p", -9: "n", -6: "u", -3: "m", 0: "", 3: "k", 6: "M", 9: "G", 12: "T"}
_EXPONENTS = {prefix.lower(): power for power, prefix in _PREFIXES.items()} | {"meg": 6}
_NUMBER = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+))(?:[eE]([+-]?\d{1,3}))? ?(\D*)", re.ASCII)
_LETTER_AS_POINT = re.compile(r"(\d*)([pnumkgrv])(\d+) ?(\D*)", re.ASCII | re.IGNORECASE)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_TYPOGRAPHY = str.maketrans({"μ": "u", "−": "-", "–": "-"})


def parse_quantity(value: object, unit: str) -> float:
    """The finite SI value of `value`, such as ``"4n7"``, ``"4,7 nF"`` or ``4.7e-9`` for "F".

    A percentage comes back as a fraction.
    """
    number, exponent, suffix = _split(value, unit)
    found = _unit_in(suffix, unit)
    wanted = _UNITS[unit]
    if found is None:
        raise InputError(f'{quoted(value)} has an unknown unit; write it like "{wanted.example}"')
    prefix, written_unit = found
    if written_unit != unit:
        raise InputError(
            f"{quoted(value)} is {_UNITS[written_unit].noun}; "
            f'this needs {wanted.noun}, such as "{wanted.example}"'
        )
    exponent += _exponent(prefix, suffix, unit, value) - (2 if unit == "%" else 0)
    result = float(f"{number}e{exponent}")
    if not math.isfinite(result):
        raise InputError(f'{quoted(value)} is too large; write it like "{wanted.example}"')
    if not suffix and result and _needs_unit(abs(result), unit):
        raise InputError(
            f'{quoted(value)} is ambiguous without its unit; write it like "{wanted.example}"'
        )
    return result


def parse_positive(value: object, unit: str) -> float:
    """As `parse_quantity`, for a quantity that must be above zero."""
    result = parse_quantity(value, unit)
    if result <= 0:
        raise InputError(
            f"{quoted(value)} is {'negative' if result else 'zero'}; "
            f'give a value above zero, such as "{_UNITS[unit].example}"'
        )
    return result


def parse_termination(value: object) -> float:
    """A source or load in ohms, where 0 (``short``) and ``inf`` (``open``) are ideal ends."""
    word = str(value).strip().lower()
    if word in ("inf", "infinite", "open", "∞"):
        return math.inf
    ohms = 0.0 if word == "short" else parse_quantity(value, "ohm")
    if ohms < 0:
        raise InputError(f'{quoted(value)} is negative; give a resistance, "short" or "open"')
    return ohms


def unit_of(value: object, choices: tuple[str, ...]) -> str:
    """Which of `choices` the text is written in, for a key that takes several kinds of value."""
    suffix = _split(value, choices[0])[2]
    for unit in choices:
        if _prefix_before(suffix, unit) is not None:
            return unit
    examples = " or ".join(f'"{_UNITS[unit].example}"' for unit in choices)
    raise InputError(f"{quoted(value)} needs a unit; write it like {examples}")


def format_quantity(value: float, unit: str, digits: int = 5) -> str:
    """`value` with an SI prefix, in ASCII that `parse_quantity` reads back."""
    if unit == "%":
        value *= 100
    if not value or not math.isfinite(value) or unit not in _UNITS or not _UNITS[unit].prefixed:
        return f"{value:.{digits}g} {unit}".strip()
    rounded = Decimal(f"{value:.{digits}g}")
    power = 0 if unit in ("Hz", "ohm") and abs(rounded) < 1 else rounded.adjusted() // 3 * 3
    power = min(max(power, -15), 12)
    return f"{rounded.scaleb(-power).normalize():f} {_PREFIXES[power]}{unit}"


def format_band(low_hz: float, high_hz: float) -> str:
    """Such as ``54-108 MHz``."""
    low, high = format_quantity(low_hz, "Hz", 6), format_quantity(high_hz, "Hz", 6)
    if low == high:
        return low
    number, unit = low.split()
    return f"{number if high.endswith(' ' + unit) else low}-{high}"


def _split(value: object, unit: str) -> tuple[str, int, str]:
    """Digits, decimal exponent and what follows them."""
    text = " ".join(unicodedata.normalize("NFKC", str(value)).translate(_TYPOGRAPHY).split())
    if unit == "%":
        text = text.removeprefix("±").strip()
    if len(text) <= 60 and (match := _NUMBER.fullmatch(text)):
        if _THOUSANDS.fullmatch(match[1]):
            raise InputError(
                f"{quoted(value)} is ambiguous: the comma may mark decimals or thousands; "
                f"write {match[1].replace(',', '.')} or {match[1].replace(',', '')}"
            )
        return match[1].replace(",", "."), int(match[2] or 0), match[3].replace(" ", "")
    if len(text) <= 60 and (match := _LETTER_AS_POINT.fullmatch(text)):
        return f"{match[1]}.{match[3]}", 0, match[2] + match[4].replace(" ", "")
    raise InputError(f'{quoted(value)} is not a number; write it like "{_UNITS[unit].example}"')


def _prefix_before(suffix: str, unit: str) -> str | None:
    known = _UNITS[unit]
    for spelling in known.spellings:
        if suffix.lower().endswith(spelling):
            prefix = suffix[: -len(spelling)]
            if not prefix or _is_prefix(prefix, unit):
                return prefix
    return None


def _is_prefix(text: str, unit: str) -> bool:
    return _UNITS[unit].prefixed and (text.lower() in _EXPONENTS or (unit, text) == ("m", "c"))


def _unit_in(suffix: str, wanted: str) -> tuple[str, str] | None:
    """The prefix and unit that `suffix` spells, reading it as the `wanted` unit if it can."""
    if (prefix := _prefix_before(suffix, wanted)) is not None:
        return prefix, wanted
    if not suffix or (_is_prefix(suffix, wanted) and suffix != "F"):
        return suffix, wanted
    for unit in _UNITS:
        if (prefix := _prefix_before(suffix, unit)) is not None:
            return prefix, unit
    return None


def _exponent(prefix: str, suffix: str, unit: str, value: object) -> int:
    if unit == "F" and suffix == "f":
        raise InputError(f'{quoted(value)} is ambiguous: femto or farad; write "fF" or "F"')
    if prefix == "c":
        return -2
    if prefix not in ("m", "M"):
        return _EXPONENTS[prefix.lower()]
    if unit == "Hz" and suffix not in ("m", "mHz"):
        return 6
    if unit in ("ohm", "W"):
        return 6 if prefix == "M" else -3
    if unit != "Hz" and prefix == "m":
        return -3
    cure = "MHz" if unit == "Hz" else f"m{unit}"
    raise InputError(f'{quoted(value)} is ambiguous: milli or mega; write "{cure}"')


def _needs_unit(size: float, unit: str) -> bool:
    """Whether a bare number of this size was more likely meant in pF, nH, MHz or mA."""
    if unit in ("F", "H"):
        return size >= 1e-3
    return unit == "%" or (unit == "Hz" and size < 1e4) or (unit == "A" and size >= 1)
