"""Single-layer air-core coils that can be wound by hand.

With D the diameter between wire centres, l the length (turns times pitch), N the turns and d the
wire's diameter:

    L = mu0 pi (D / 2)^2 N^2 / (l + 0.45 D)                     Wheeler, 1928
    C = 11.26 l + 8 D + 27 sqrt(D^3 / l)  pF, lengths in m      Medhurst, 1947
    R = skin resistance of the straight wire * (1 + 3 (d / pitch)^2)

The last factor is our own rough allowance for the proximity of turns. Leads, solder and a screen
are left out, so Q and self-resonance are upper estimates.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from rfamp.errors import SpecificationError
from rfamp.units import format_quantity

_MU0 = 4e-7 * math.pi
_WHEELER_H_PER_M = 1e-6 / 0.0254  # his formula gives microhenries from inches
_COPPER_OHM_M = 1.724e-8
FORMERS_M = tuple(mm / 1e3 for mm in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32))
TURNS = range(2, 61)
PITCH_RANGE = (1.1, 4.0)  # in wire diameters: from enamel touching to barely a coil
SHAPE_RANGE = (0.4, 4.0)  # length over diameter; Wheeler's 1 % holds from 0.4 up
_LEAST_BEND = 2.5  # the former, in wire diameters
_LEAST_RESONANCE = 2.0  # over the working frequency

AWG_M = {gauge: 0.127e-3 * 92 ** ((36 - gauge) / 39) for gauge in range(10, 37)}
_SWG_THOU = (128, 116, 104, 92, 80, 72, 64, 56, 48, 40, 36, 32, 28, 24, 22, 20, 18, 16.4, 14.8)
_SWG_THOU_FINE = (13.6, 12.4, 11.6, 10.8, 10, 9.2, 8.4, 7.6)
SWG_M = {gauge: thou * 25.4e-6 for gauge, thou in enumerate(_SWG_THOU + _SWG_THOU_FINE, 10)}


@dataclass(frozen=True)
class Wire:
    """Enamelled copper; the diameter is the bare metal's."""

    name: str
    diameter_m: float


WIRES = {
    "awg": tuple(Wire(f"AWG {gauge}", AWG_M[gauge]) for gauge in range(18, 29, 2)),
    "swg": tuple(Wire(f"SWG {gauge}", SWG_M[gauge]) for gauge in range(18, 31, 2)),
    "mm": tuple(Wire(f"{mm:g} mm", mm / 1e3) for mm in (1, 0.8, 0.63, 0.5, 0.4, 0.315)),
}


@dataclass(frozen=True)
class Coil:
    """`turns` of `wire` on a former, spread over `length_m`. `q` is estimated at `frequency_hz`."""

    inductance_h: float
    turns: int
    former_m: float
    length_m: float
    wire: Wire
    frequency_hz: float

    @property
    def diameter_m(self) -> float:
        """Between wire centres, as the formulas need it."""
        return self.former_m + self.wire.diameter_m

    @property
    def pitch_m(self) -> float:
        return self.length_m / self.turns

    @property
    def wire_length_m(self) -> float:
        """Without leads."""
        return self.turns * math.hypot(math.pi * self.diameter_m, self.pitch_m)

    @property
    def capacitance_f(self) -> float:
        length, diameter = self.length_m, self.diameter_m
        return 1e-12 * (11.26 * length + 8 * diameter + 27 * math.sqrt(diameter**3 / length))

    @property
    def self_resonance_hz(self) -> float:
        return 1 / (2 * math.pi * math.sqrt(self.inductance_h * self.capacitance_f))

    @property
    def q(self) -> float:
        wire_m = self.wire.diameter_m
        skin_m = min(wire_m / 2, math.sqrt(_COPPER_OHM_M / (math.pi * self.frequency_hz * _MU0)))
        straight_ohms = _COPPER_OHM_M * self.wire_length_m / (math.pi * skin_m * (wire_m - skin_m))
        ohms = straight_ohms * (1 + 3 * (wire_m / self.pitch_m) ** 2)
        return 2 * math.pi * self.frequency_hz * self.inductance_h / ohms


def windings(
    inductance_h: float,
    frequency_hz: float,
    wires: Sequence[Wire] = WIRES["awg"],
    formers_m: Sequence[float] = FORMERS_M,
    least_q: float = 0,
) -> list[Coil]:
    """Every coil of this inductance that can be wound, the handiest first."""
    found = []
    for wire in wires:
        for former_m in formers_m:
            radius_m = (former_m + wire.diameter_m) / 2
            for turns in TURNS:
                length_m = (
                    _WHEELER_H_PER_M * (radius_m * turns) ** 2 / inductance_h - 9 * radius_m
                ) / 10
                coil = Coil(inductance_h, turns, former_m, length_m, wire, frequency_hz)
                if _can_be_wound(coil) and coil.q >= least_q:
                    found.append(coil)
    return sorted(found, key=_awkwardness)


def wind(
    inductance_h: float,
    frequency_hz: float,
    wires: Sequence[Wire] = WIRES["awg"],
    formers_m: Sequence[float] = FORMERS_M,
    least_q: float = 0,
) -> Coil:
    """The handiest of `windings`, or a `SpecificationError` that says what stands in the way."""
    if found := windings(inductance_h, frequency_hz, wires, formers_m, least_q):
        return found[0]
    value, at = format_quantity(inductance_h, "H"), format_quantity(frequency_hz, "Hz")
    if others := windings(inductance_h, frequency_hz, wires, formers_m):
        best = max(coil.q for coil in others)
        why = f"has a Q of {least_q:g} at {at}; the best has {best:.0f}, so ask for less"
    elif windings(inductance_h, frequency_hz):
        why = "can be wound with this wire and former; leave one of them open"
    elif windings(inductance_h, 1):
        why = f"stays clear of self-resonance at {at}; use less inductance"
    elif inductance_h < 1e-7:
        why = "can be wound, as it is under two small turns; use a track or a chip inductor"
    else:
        why = "can be wound in one layer; use a core"
    raise SpecificationError(f"no air-core coil of {value} {why}")


def _can_be_wound(coil: Coil) -> bool:
    wire_m = coil.wire.diameter_m
    return (
        PITCH_RANGE[0] <= coil.pitch_m / wire_m <= PITCH_RANGE[1]
        and SHAPE_RANGE[0] <= coil.length_m / coil.diameter_m <= SHAPE_RANGE[1]
        and coil.former_m >= _LEAST_BEND * wire_m * (1 - 1e-9)
        and coil.self_resonance_hz >= _LEAST_RESONANCE * coil.frequency_hz
    )


def _awkwardness(coil: Coil) -> float:
    """Least for a small, squarish coil of stiff wire, with room to squeeze and to spread."""
    return (
        3 * math.log(coil.pitch_m / coil.wire.diameter_m / 1.8) ** 2
        + math.log(coil.length_m / coil.diameter_m / 1.3) ** 2
        + 2 * math.log(coil.wire.diameter_m / 0.65e-3) ** 2
        + 0.3 * math.log(coil.diameter_m)
    )
