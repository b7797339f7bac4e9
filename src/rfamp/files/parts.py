"""A resistor, inductor or capacitor as a design file writes it, with its parasitics."""

import math
import re
from typing import Annotated, Any, cast

from pydantic import Field

from rfamp.circuit.ladder import Part
from rfamp.circuit.model import UNIT_OF_KIND, Kind, Parasitics
from rfamp.errors import InputError, quoted
from rfamp.files.tables import Frequency, Table, signed
from rfamp.units import parse_positive, unit_of

MAX_PARALLEL = 8
VALUE_RANGE = (1e-21, 1e15)
Quality = Annotated[float, Field(gt=0)]


class RealParts(Table):
    """The ``[parts]`` table: the parasitics of every part that does not state its own."""

    inductor_q: Quality | None = None
    q_at: Frequency | None = None
    inductor_capacitance: Annotated[float, signed("F"), Field(ge=0)] = 0.0
    capacitor_esr: Annotated[float, signed("ohm"), Field(ge=0)] = 0.0
    capacitor_esl: Annotated[float, signed("H"), Field(ge=0)] = 0.0
    pad_capacitance: Annotated[float, signed("F"), Field(ge=0)] = 0.0


class PartTable(Table):
    """A part in full; a bare value is short for ``{ value = ... }``."""

    value: Any
    q: Quality | None = None
    q_at: Frequency | None = None
    srf: Frequency | None = None
    esr: Annotated[float, signed("ohm"), Field(ge=0)] | None = None
    esl: Annotated[float, signed("H"), Field(ge=0)] | None = None
    pad_capacitance: Annotated[float, signed("F"), Field(ge=0)] | None = None


def read_part(name: str, raw: object, defaults: RealParts) -> Part:
    """The part, from a value, a list of values in parallel, or a `PartTable`."""
    table = PartTable.read(raw if isinstance(raw, dict) else {"value": raw})
    texts = table.value if isinstance(table.value, list) else [table.value]
    if not 1 <= len(texts) <= MAX_PARALLEL:
        raise InputError(f"give one value, or a list of up to {MAX_PARALLEL} in parallel")
    kind = _kind(name, texts[0])
    values = tuple(_value(name, text, kind) for text in texts)
    return Part(kind, name, values, parasitics(kind, values[0], defaults, table))


def value_places(part: Part, raw: object) -> dict[str, tuple[str | int, ...]]:
    """For each of the part's elements, the keys that lead from `raw` to its value."""
    keys = ("value",) if isinstance(raw, dict) else ()
    is_list = isinstance(raw["value"] if isinstance(raw, dict) else raw, list)
    return {
        element.name: (*keys, index) if is_list else keys
        for index, element in enumerate(part.placed(("", "")))
    }


def parasitics(
    kind: Kind, value: float, defaults: RealParts, own: PartTable | None = None
) -> Parasitics:
    """What a part states for itself, over what ``[parts]`` states for its kind."""
    own = own or PartTable(value=value)
    if kind == "R" and (own.q or own.srf):
        raise InputError("a resistor has no Q or self-resonance; give it an esl instead")
    if kind == "C" and own.srf and own.esl is not None:
        raise InputError("srf and esl say the same thing; keep one")
    q = own.q or (defaults.inductor_q if kind == "L" and own.esr is None else None)
    q_at_hz = own.q_at or defaults.q_at
    if q and not q_at_hz:
        raise InputError('a Q needs its frequency; add q_at, such as "100 MHz", here or in [parts]')
    resonating = 1 / ((2 * math.pi * own.srf) ** 2 * value) if own.srf else None
    is_c = kind == "C"
    return Parasitics(
        q=q or math.inf,
        q_at_hz=q_at_hz if q and q_at_hz else 0.0,
        series_ohms=_first(own.esr, defaults.capacitor_esr if is_c and not q else 0),
        series_henries=_first(own.esl, _first(resonating, defaults.capacitor_esl) if is_c else 0),
        parallel_farads=_first(resonating, defaults.inductor_capacitance) if kind == "L" else 0,
        pad_farads=_first(own.pad_capacitance, defaults.pad_capacitance),
    )


def _first(chosen: float | None, otherwise: float) -> float:
    return otherwise if chosen is None else chosen


def _kind(name: str, text: object) -> Kind:
    """A name such as C2 or Rb says what a part is; for a word such as "coil", its unit does."""
    letter = name[:1].upper()
    if not re.match(r"[RLCrlc](?![a-z]{2})", name):
        try:
            unit = unit_of(text, tuple(UNIT_OF_KIND.values()))
            return next(kind for kind, its_unit in UNIT_OF_KIND.items() if its_unit == unit)
        except InputError:
            if letter not in UNIT_OF_KIND:
                raise
    return cast(Kind, letter)


def _value(name: str, text: object, kind: Kind) -> float:
    try:
        value = parse_positive(text, UNIT_OF_KIND[kind])
    except InputError as error:
        label = name if name.isalnum() else quoted(name)
        raise InputError(error.message.replace("; this needs", f"; {label} needs")) from None
    if not VALUE_RANGE[0] <= value <= VALUE_RANGE[1]:
        raise InputError(f"{quoted(text)} is no real part; check its prefix")
    return value
