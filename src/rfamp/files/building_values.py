"""The values that only a building's file has: curves, aerial gains, fields and part names."""

import math
import re
from collections.abc import Callable
from functools import partial
from typing import Annotated

from pydantic import BeforeValidator, PlainValidator

from rfamp.errors import InputError, located, quoted, suggest
from rfamp.files.tables import parse_band, place_text
from rfamp.matv.reception import DIPOLE_DBI
from rfamp.matv.spectrum import BANDS_HZ, Curve
from rfamp.units import parse_positive, parse_quantity, unit_of

MAX_LABEL = 60


def parse_within(value: object, unit: str, low: float, high: float) -> float:
    number = parse_quantity(value, unit)
    if not low <= number <= high:
        cause = "negative" if number < 0 <= low else "out of range"
        raise InputError(f"{quoted(value)} is {cause}; give {low:g} to {high:g} {unit}")
    return number


def within(unit: str, low: float, high: float) -> BeforeValidator:
    return BeforeValidator(partial(parse_within, unit=unit, low=low, high=high))


parse_loss = partial(parse_within, unit="dB", low=0, high=200)
parse_level = partial(parse_within, unit="dBuV", low=0, high=200)


def parse_curve(value: object, parse: Callable[[object], float]) -> Curve:
    """One value; or a table of them by band (``UHF``, ``"470MHz:790MHz"``) or by frequency."""
    if not isinstance(value, dict):
        return Curve.flat(parse(value))
    found = {}
    for key, item in value.items():
        with located(place=place_text([key])):
            if key.upper() not in BANDS_HZ and not re.search(r"\d", key):
                raise InputError(f"unknown band; {suggest(key, BANDS_HZ)}")
            band = BANDS_HZ.get(key.upper()) or parse_band(key)
            if band in found:
                raise InputError("this is given twice; keep one")
            found[band] = parse(item)
    points = sorted((low, number) for (low, high), number in found.items() if low == high)
    if not found or 0 < len(points) < len(found):
        raise InputError('give either bands or frequencies, such as { VHF = "1 dB", UHF = "2 dB" }')
    return Curve(points=tuple(points)) if points else Curve(bands=tuple(found.items()))


def parse_gain_dbi(value: object) -> float:
    """An aerial's gain. Plain dB is refused, as makers mean either reference by it."""
    text = str(value).strip().lower().replace("×", "x")
    if text.endswith(("dbi", "dbd")):
        return parse_within(text[:-1], "dB", -60, 60) + (DIPOLE_DBI if text[-1] == "d" else 0)
    if re.fullmatch(r"x ?[\d.,]{1,9}|[\d.,]{1,9} ?x", text):
        return 10 * math.log10(parse_positive(text.strip("x "), "dB"))
    raise InputError(
        f'{quoted(value)} does not say over what; write "6 dBd" (a dipole), "8.2 dBi" '
        '(an isotropic radiator) or "6.5x" (times its power)'
    )


def parse_field(value: object) -> float:
    """In dBµV/m."""
    text = str(value).strip()
    if not (match := re.fullmatch(r"(.{1,60}?) ?/ ?m", text, re.IGNORECASE)):
        raise InputError(f'{quoted(value)} is no field strength; write "80 dBuV/m" or "10 mV/m"')
    if unit_of(match[1], ("dBuV", "V")) == "dBuV":
        return parse_level(match[1])
    return 20 * math.log10(parse_within(match[1], "V", 1e-6, 1e4)) + 120


def parse_label(value: object) -> str:
    if type(value) not in (str, int, float):
        raise InputError(f"{quoted(value)} does not fit here; give a name in quotes")
    text = " ".join("".join(c if c.isprintable() else " " for c in str(value)).split())
    if len(text) > MAX_LABEL:
        raise InputError(f"{quoted(value)} is too long; keep a name to {MAX_LABEL} letters")
    return text


def lookup_key(name: str) -> str:
    """So that "2-way" is "2 Way", and the pad "6 dB" is "6dB" or 6."""
    return re.sub(r"[\s_-]|db$", "", name.lower())


Loss = Annotated[float, BeforeValidator(parse_loss)]
Level = Annotated[float, BeforeValidator(parse_level)]
LossCurve = Annotated[Curve, PlainValidator(partial(parse_curve, parse=parse_loss))]
LevelCurve = Annotated[Curve, PlainValidator(partial(parse_curve, parse=parse_level))]
AerialGain = Annotated[float, BeforeValidator(parse_gain_dbi)]
FieldStrength = Annotated[float, BeforeValidator(parse_field)]
Label = Annotated[str, BeforeValidator(parse_label)]
