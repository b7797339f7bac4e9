"""A model's ratings and coverage, kept in comments of its file so that any SPICE still loads it.

* rfamp format=1
* rfamp ratings vceo_volts=15 ic_max_amps=0.03
* rfamp coverage frequency_hz=2e+08:1.5e+09 vce_volts=5:10 ic_amps=0.002:0.03
"""

import math
import re
from dataclasses import asdict, fields

from rfamp.circuit.model import Coverage, Ratings
from rfamp.engines.netlist import number
from rfamp.errors import InputError, quoted, suggest

FORMAT = 1
_NOTE = re.compile(r"\s*\*\s*rfamp\s+(format|ratings|coverage)\b(.*=.*)")


def note_lines(ratings: Ratings, coverage: Coverage) -> list[str]:
    limits = [f"{key}={number(value)}" for key, value in asdict(ratings).items() if value]
    spans = [f"{key}={number(low)}:{number(high)}" for key, (low, high) in asdict(coverage).items()]
    return [
        f"* rfamp format={FORMAT}",
        *([f"* rfamp ratings {' '.join(limits)}"] if limits else []),
        f"* rfamp coverage {' '.join(spans)}",
    ]


def read_notes(text: str, subcircuit_line: int) -> tuple[dict[str, float], Coverage | None]:
    """The ratings and coverage noted above the definition on this line, after the one before."""
    ratings: dict[str, float] = {}
    coverage = None
    for index, line in enumerate(text.split("\n")[: subcircuit_line - 1]):
        place = f"line {index + 1}"
        if line.lstrip().lower().startswith((".ends", ".model")):
            ratings, coverage = {}, None
        elif not (note := _NOTE.match(line)):
            continue
        elif note[1] == "ratings":
            ratings |= {key: v[0] for key, v in _values(note[2], Ratings, 1, place).items()}
        elif note[1] == "coverage":
            spans = _values(note[2], Coverage, 2, place)
            if len(spans) < len(fields(Coverage)):
                raise InputError("a range is missing; fit the model again", place=place)
            coverage = Coverage(**{key: (min(span), max(span)) for key, span in spans.items()})
        elif note[2].strip(" =\t") != str(FORMAT):
            raise InputError("a later rfamp wrote this model; upgrade rfamp", place=place)
    return ratings, coverage


def _values(text: str, kind: type, count: int, place: str) -> dict[str, list[float]]:
    known = [field.name for field in fields(kind)]
    found = {}
    for word in "=".join(piece.strip() for piece in text.split("=")).split():
        key, _, value = word.partition("=")
        if key not in known:
            raise InputError(f"unknown key {quoted(key)}; {suggest(key, known)}", place=place)
        try:
            found[key] = [float(piece) for piece in value.split(":")]
        except ValueError:
            found[key] = []
        if len(found[key]) != count or not all(0 < size < math.inf for size in found[key]):
            example = ":".join(["0.03", "0.1"][:count])
            raise InputError(
                f"{quoted(word)} does not fit here; give bare numbers above zero, as in {example}",
                place=place,
            )
    return found
