"""Bias networks for a common-emitter transistor, in standard values that ngspice has verified.

Each feeds the node `FEED`, from which a choke leads to the collector, and the base.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Literal

from rfamp.circuit.model import GROUND, Circuit, Device, Element, SpiceModel, with_values
from rfamp.circuit.preferred import nearest, values_between
from rfamp.engines.operating import Bias, operating_point
from rfamp.errors import SpecificationError
from rfamp.units import format_quantity

BiasKind = Literal["active", "feedback", "divider"]
RAIL, FEED, BASE = "vcc", "feed", "b"
# The least that the supply must exceed the collector's voltage by.
HEADROOM_VOLTS: Mapping[BiasKind, float] = {"active": 0.8, "feedback": 0.5, "divider": 1.0}
_JUNCTION_VOLTS = 0.7
_LOOP_FARADS = 1e-6  # the dominant pole of the active bias loop


@dataclass(frozen=True)
class Network:
    """Its parts with exact values. The emitter's resistor, or the emitter, goes to `foot`."""

    elements: tuple[Element, ...]
    devices: tuple[Device, ...]
    foot: str
    base_ohms: float  # with which it loads the signal
    trimmed: tuple[str, ...]  # the resistors that set the operating point


def require_headroom(kind: BiasKind, bias: Bias, supply_volts: float) -> float:
    """The voltage that is left over for an emitter resistor."""
    least = bias.vce_volts + HEADROOM_VOLTS[kind]
    if supply_volts < least:
        raise SpecificationError(
            f"{format_quantity(supply_volts, 'V')} is too little supply: {kind} bias at "
            f"{format_quantity(bias.vce_volts, 'V')} needs {format_quantity(least, 'V', 3)}; "
            "raise the supply or lower Vce",
            place="supply",
        )
    least_vce = bias.vbe_volts + (_JUNCTION_VOLTS + 0.5 if kind == "active" else 0.2)
    if bias.vce_volts < least_vce:
        raise SpecificationError(
            f"{kind} bias needs a Vce of {format_quantity(least_vce, 'V', 2)} here; raise it",
            place="vce",
        )
    return supply_volts - least


def bias_network(
    kind: BiasKind,
    model: SpiceModel,
    bias: Bias,
    supply_volts: float,
    emitter_ohms: float,
    helpers: Mapping[str, SpiceModel],
) -> Network:
    """`helpers` has a "diode", a "pnp" and an "npn"."""
    ic, ib = bias.ic_amps, bias.ib_amps
    most_ib = ic / min(model.ratings.hfe_min or bias.hfe / 3, bias.hfe)
    emitter = emitter_ohms * (ic + ib)
    collector, base = emitter + bias.vce_volts, emitter + bias.vbe_volts
    spare = supply_volts - collector
    if kind == "feedback":
        parts = _resistors(
            Rc=(RAIL, FEED, spare / (ic + ib)), Rb=(FEED, BASE, (collector - base) / ib)
        )
        return Network(parts, (), GROUND, parts[1].value, ("Rc", "Rb"))
    if kind == "divider":
        foot, bleed = min(0.75 * spare, max(2, 0.25 * supply_volts)), 5 * most_ib
        parts = _resistors(
            Rc=(RAIL, FEED, (spare - foot) / ic),
            R1=(RAIL, BASE, (supply_volts - base - foot) / (bleed + ib)),
            R2=(BASE, GROUND, (base + foot) / bleed),
            Rs=("foot", GROUND, foot / (ic + ib)),
        )
        bypass = Element("C", "Cs", ("foot", GROUND), _LOOP_FARADS)
        base_ohms = 1 / (1 / parts[1].value + 1 / parts[2].value)
        return Network((*parts, bypass), (), "foot", base_ohms, ("R1", "R2", "Rs", "Rc"))
    bleed = max(ib, 1e-3 * min(1, ic / 5e-3))  # near Q2's own current, so that the diode tracks it
    parts = _resistors(
        Rc=(RAIL, FEED, spare / (ic + ib)),
        R1=("k", "set", spare / bleed),
        R2=("set", GROUND, (collector - _JUNCTION_VOLTS) / bleed),
        Rb=("drive", BASE, 0.7 * (collector - base - _JUNCTION_VOLTS) / most_ib),
    )
    is_npn = model.kind == "npn"
    devices = (
        Device("Q2", ("drive", "set", FEED), helpers["pnp" if is_npn else "npn"]),
        Device("D1", (RAIL, "k") if is_npn else ("k", RAIL), helpers["diode"]),
    )
    loop = Element("C", "Cb", ("drive", GROUND), _LOOP_FARADS)
    return Network((*parts, loop), devices, GROUND, parts[3].value, ("R1", "R2", "Rc"))


def in_standard_values(circuit: Circuit, network: Network, bias: Bias, series: str) -> Circuit:
    """Of the values around the exact ones, those that come nearest to the bias in ngspice."""
    exact = {part.name: part.value for part in network.elements if part.kind == "R"}
    circuit = with_values(circuit, {name: nearest(ohms, series) for name, ohms in exact.items()})
    counts = {2: (5, 5), 3: (5, 5, 3), 4: (4, 4, 3, 2)}[len(network.trimmed)]
    options = [_around(exact[n], series, k) for n, k in zip(network.trimmed, counts, strict=True)]

    def miss(trial: Circuit) -> float:
        got = operating_point(trial).transistors[bias.name]
        ic_error = abs(got.ic_amps / bias.ic_amps - 1)
        return 2 * ic_error + 10 * max(0, ic_error - 0.03) + abs(got.vce_volts / bias.vce_volts - 1)

    chosen = (dict(zip(network.trimmed, each, strict=True)) for each in product(*options))
    return min((with_values(circuit, values) for values in chosen), key=miss)


def _around(ohms: float, series: str, count: int) -> list[float]:
    near = values_between(ohms / 4, ohms * 4, series)
    return sorted(near, key=lambda value: abs(math.log(value / ohms)))[:count]


def _resistors(**parts: tuple[str, str, float]) -> tuple[Element, ...]:
    return tuple(Element("R", name, (a, b), ohms) for name, (a, b, ohms) in parts.items())
