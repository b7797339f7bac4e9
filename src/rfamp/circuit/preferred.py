"""The preferred values of IEC 60063, E6 to E96."""

import math

from rfamp.errors import InputError, quoted, suggest

# E24 departs from its formula in eight places, so it is listed. E96 follows its formula.
_E24 = (
    *(100, 110, 120, 130, 150, 160, 180, 200, 220, 240, 270, 300),
    *(330, 360, 390, 430, 470, 510, 560, 620, 680, 750, 820, 910),
)
_E96 = tuple(round(100 * 10 ** (step / 96)) for step in range(96))
SERIES = {"E6": _E24[::4], "E12": _E24[::2], "E24": _E24, "E48": _E96[::2], "E96": _E96}


def series_name(text: str) -> str:
    """Such as "E24", in whatever case it was typed."""
    name = text.strip().upper()
    if name not in SERIES:
        raise InputError(f"there is no series {quoted(text)}; {suggest('', SERIES)}")
    return name


def values_between(low: float, high: float, series: str) -> tuple[float, ...]:
    """The series' values from `low` to `high`, rising."""
    powers = range(math.floor(math.log10(low)) - 3, math.floor(math.log10(high)))
    values = (float(f"{digits}e{power}") for power in powers for digits in SERIES[series])
    return tuple(v for v in values if low * (1 - 1e-9) <= v <= high * (1 + 1e-9))


def nearest(value: float, series: str) -> float:
    """The series' value that is closest by ratio."""
    candidates = values_between(value / 2, value * 2, series)
    return min(candidates, key=lambda candidate: abs(math.log(candidate / value)))
