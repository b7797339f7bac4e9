"""What `rfamp filter` is asked for, validated."""

import os
import re
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from rfamp.circuit.ladder import Position
from rfamp.circuit.model import UNIT_OF_KIND, Kind
from rfamp.circuit.preferred import series_name
from rfamp.errors import InputError, located, quoted
from rfamp.files.delimited import read_content, workbook_rows
from rfamp.files.parts import RealParts, parasitics
from rfamp.files.tables import Frequencies, PositiveDecibels, Termination, parse_band
from rfamp.synthesis.buildable import Stock
from rfamp.synthesis.mask import Line
from rfamp.synthesis.specification import Family, FilterKind, Topology
from rfamp.units import format_quantity, parse_positive

MAX_LINES, MAX_STOCK = 20, 500
# Our assumptions: small air-core or wire-wound coils, and 0603 capacitors on FR-4.
_USUAL = {
    "inductor_q": 100.0,
    "inductor_capacitance": 0.15e-12,
    "capacitor_esr": 0.2,
    "capacitor_esl": 0.5e-9,
    "pad_capacitance": 0.05e-12,
}
_STOCK_VALUE = re.compile(
    r"(?<![\w.])\d+(?:\.\d+|,\d\d?(?=\D))? ?"
    r"(?:[pnum]\d* ?[fh]|p\d*|[nu]\d*|k\d*|r\d*|k?ohms?|k?Ω)(?![a-z])",
    re.IGNORECASE,
)


def _lines(value: Any) -> tuple[Line, ...]:
    """Each as ``"47MHz:68MHz:2dB"``, ``"100MHz:30dB"``, or the same as a sequence."""
    items = [value] if isinstance(value, str) else list(value or ())
    if len(items) > MAX_LINES:
        raise InputError(f"over the limit of {MAX_LINES} bands; join some")
    lines = []
    for item in items:
        fields = item.split(":") if isinstance(item, str) else item
        if not isinstance(fields, list | tuple) or len(fields) not in (2, 3):
            raise InputError(f"{quoted(item)} is no band; write it like 47MHz:68MHz:2dB")
        loss_db = parse_positive(fields[-1], "dB")
        if not 0.001 <= loss_db <= 200:
            raise InputError(f"{quoted(fields[-1])} is out of range; choose 0.001 to 200 dB")
        edges = list(fields[:-1])
        if len(edges) == 2 and re.fullmatch(r"(?i)dc|0+\.?0* ?([kmg]?hz)?", str(edges[0]).strip()):
            edges[0] = f"{parse_band(edges[1])[0] / 1000:.6g} Hz"  # no sweep starts at DC
        lines.append((parse_band(edges if len(edges) == 2 else edges[0]), loss_db))
    return tuple(sorted(lines))


Lines = Annotated[tuple[Line, ...], BeforeValidator(_lines)]


class FilterRequest(RealParts):
    kind: Literal[FilterKind, "trap", "diplexer", "triplexer", "pad", "match"]
    source: Termination
    load: Termination
    family: Family | None = None
    order: int | None = None
    cutoff: Frequencies | None = None
    ripple: PositiveDecibels | None = None
    stop_loss: PositiveDecibels | None = None
    edge: Literal["3db", "ripple"] = "3db"
    first: Position | None = None
    topology: Topology | None = None
    passes: Lines = Field((), alias="pass")
    stops: Lines = Field((), alias="stop")
    return_loss: PositiveDecibels | None = None
    shape: Literal["lowpass", "highpass"] | None = None
    series: Annotated[str, BeforeValidator(series_name)] | None = None
    stock: Any = None
    parallel: bool = False
    coils: Literal["bought", "wound"] | None = None

    def refuse(self, why: str, *keys: str) -> None:
        for key in keys:
            if getattr(self, key):
                place = type(self).model_fields[key].alias or key
                raise InputError(f"{why}; leave it out", place=place)

    def real_parts(self, q_at_hz: float) -> dict[str, float]:
        """The ``[parts]`` table. Any real-part option brings the usual values of the rest."""
        given = {k: getattr(self, k) for k in RealParts.model_fields if k in self.model_fields_set}
        if not (given or self.series or self.stock):
            return {}
        return _USUAL | {"q_at": float(f"{q_at_hz:.3g}")} | given

    def parts_stock(self, q_at_hz: float) -> Stock:
        if not (self.series or self.stock):
            self.refuse("this is for standard values, which --series asks for", "parallel")
        keys = self.real_parts(q_at_hz)
        real = {
            kind: parasitics(kind, 1, RealParts().model_copy(update=keys)) for kind in UNIT_OF_KIND
        }
        with located(place="stock"):
            values = read_stock(self.stock) if self.stock else {}
        return Stock(real if keys else {}, self.series, values, self.parallel, self.coils)


def read_stock(stock: Any) -> dict[Kind, tuple[float, ...]]:
    """From a list, or from any text or workbook with values such as ``4.7pF`` or ``100 nH``."""
    path = Path(stock) if isinstance(stock, str | os.PathLike) else None
    if path is None or not os.path.lexists(path):
        return _stock_in([str(stock)] if path else [str(item) for item in stock])
    with located(file=path):
        content = read_content(path)
        if isinstance(content, str):
            return _stock_in(content.split("\n"))
        return _stock_in([";".join(r.cells) for r in workbook_rows(content, path.name, None, None)])


def _stock_in(lines: list[str]) -> dict[Kind, tuple[float, ...]]:
    found: dict[Kind, set[float]] = {}
    for number, line in enumerate(lines, 1):
        words = _STOCK_VALUE.findall(line.partition("#")[0][:2000])
        with located(place=f"line {number}" if len(lines) > 1 else ""):
            if not words and found and re.match(r"\s*\d", line):
                raise InputError(f'{quoted(line)} has no value with a unit, such as "4.7 pF"')
            for word in words:
                kind = _kind(word)
                found.setdefault(kind, set()).add(parse_positive(word, UNIT_OF_KIND[kind]))
    if not 1 <= sum(map(len, found.values())) <= MAX_STOCK:
        raise InputError(f'give 1 to {MAX_STOCK} values, such as "10pF 22pF 100nH", or their file')
    return {kind: tuple(sorted(values)) for kind, values in found.items()}


def _kind(word: str) -> Kind:
    plain = word.lower()
    if plain.endswith("h"):
        return "L"
    if plain.endswith("f") or "p" in plain:
        return "C"
    if re.search("[nu]", plain):
        raise InputError(f"{quoted(word)} may be a coil or a capacitor; add H or F")
    return "R"


def parts_lines(keys: dict[str, float]) -> list[str]:
    units = {"q_at": "Hz", "capacitor_esr": "ohm", "capacitor_esl": "H"}
    lines = [
        f"{key} = {value:g}"
        if key == "inductor_q"
        else f'{key} = "{format_quantity(value, units.get(key, "F"))}"'
        for key, value in sorted(keys.items())
    ]
    return ["[parts]", *lines, ""] if lines else []
