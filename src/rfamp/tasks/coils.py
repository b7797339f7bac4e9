"""Winding data for an air-core coil."""

import math
import re

from rfamp.errors import InputError, located, quoted
from rfamp.files.tables import parse_frequency
from rfamp.synthesis.coils import AWG_M, FORMERS_M, SWG_M, WIRES, Coil, Wire, wind, windings
from rfamp.units import Quantity, parse_positive

_USUAL_OHMS = 100.0


def design_coil(
    inductance: Quantity,
    *,
    at: Quantity | None = None,
    wire: str = "awg",
    former: Quantity | None = None,
    min_q: float = 0,
) -> tuple[Coil, ...]:
    """Up to five ways to wind it, the handiest first.

    `wire` is a system ("awg", "swg", "mm") or one wire ("AWG22", "0.5 mm"). Q is estimated `at` a
    frequency, by default where the reactance is 100 ohm.
    """
    henries = parse_positive(inductance, "H")
    with located(place="at"):
        at_hz = (
            float(f"{_USUAL_OHMS / (2 * math.pi * henries):.2g}")
            if at is None
            else parse_frequency(at)
        )
    with located(place="former"):
        formers_m = FORMERS_M if former is None else (_size_m(former),)
    with located(place="wire"):
        wires = read_wires(wire)
    found = windings(henries, at_hz, wires, formers_m, min_q)
    return tuple(found[:5]) or (wind(henries, at_hz, wires, formers_m, min_q),)


def read_wires(text: str) -> tuple[Wire, ...]:
    word = re.sub(r"[\s#-]", "", text.lower())
    if word in WIRES:
        return WIRES[word]
    if match := re.fullmatch(r"(\d{1,2})?([as]wg)(\d{1,2})?", word):
        gauge, table = int(match[1] or match[3]), AWG_M if match[2] == "awg" else SWG_M
        if gauge not in table:
            raise InputError(f"{quoted(text)} is out of range; choose {min(table)} to {max(table)}")
        return (Wire(f"{match[2].upper()} {gauge}", table[gauge]),)
    diameter_m = _size_m(text)
    return (Wire(f"{diameter_m * 1e3:g} mm", diameter_m),)


def _size_m(text: Quantity) -> float:
    metres = parse_positive(text, "m")
    if not 2e-5 <= metres <= 0.2:
        raise InputError(f'{quoted(text)} is no likely diameter; write it like "5 mm"')
    return metres
