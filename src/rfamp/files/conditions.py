"""Figures with their conditions, as data sheets give them: ``5 GHz @ 10 V, 14 mA``."""

import re

from rfamp.devices.data import Bias
from rfamp.errors import InputError, quoted
from rfamp.units import parse_positive, parse_quantity, unit_of

_SEPARATOR = re.compile(r"(?<!\d)[,;/]|[,;/](?!\d)|(?<=[^\W\d])\s+(?=[-+.\d])")
_IN_COMMENT = {
    "V": r"\b(?:v_?ce|u_?ce|v_?out|v_?c)\b\s*[=:]?\s*",
    "A": r"\b(?:i_?ce?|i_?out)\b\s*[=:]?\s*",
}
_NUMBER = r"-?(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?) ?"


def conditions(text: str, units: tuple[str, ...], needed: int, example: str) -> dict[str, float]:
    """The size of each quantity in a list, by its unit. The first `needed` units must be there."""
    found = {}
    for piece in filter(None, map(str.strip, _SEPARATOR.split(text))):
        unit = unit_of(piece, units)
        found[unit] = abs(parse_quantity(piece, unit))
    if not all(found.get(unit) for unit in units[:needed]):
        raise InputError(f'{quoted(text)} lacks a condition; write it like "{example}"')
    return found


def conditioned(
    text: object, unit: str, units: tuple[str, ...], needed: int, example: str
) -> tuple[float, dict[str, float]]:
    """The figure before the ``@``, and the `conditions` behind it."""
    figure, at, rest = str(text).partition("@")
    if not at:
        raise InputError(f'{quoted(text)} needs its conditions; write it like "{example}"')
    return parse_positive(figure, unit), conditions(rest, units, needed, example)


def parse_bias(text: str) -> Bias:
    found = conditions(text, ("V", "A"), 2, "6V,10mA")
    return Bias(found["V"], found["A"])


def bias_in_comments(comments: tuple[str, ...]) -> Bias | None:
    """Such as ``Vce=5V, Ic=10mA`` or ``5 V, 10 mA``. A named current without its unit is in mA."""
    text = "\n".join(comment[:300] for comment in comments[:100])
    volts = re.findall(rf"{_IN_COMMENT['V']}{_NUMBER}", text, re.I)
    amps = re.findall(rf"{_IN_COMMENT['A']}{_NUMBER}(?:([mu]?a)\b)?", text, re.I)
    if not (volts and amps):
        volts = re.findall(rf"(?<![\w.]){_NUMBER}V\b", text)
        amps = re.findall(rf"(?<![\w.]){_NUMBER}(mA)\b", text)
    scales = {"a": 1, "ma": 1e-3, "ua": 1e-6, "": 1e-3}
    all_volts = {float(number.replace(",", ".")) for number in volts}
    all_amps = {float(n.replace(",", ".")) * scales[unit.lower()] for n, unit in amps}
    if len(all_volts) != 1 or len(all_amps) != 1 or 0 in all_volts | all_amps:
        return None
    return Bias(all_volts.pop(), float(f"{all_amps.pop():.9g}"))
