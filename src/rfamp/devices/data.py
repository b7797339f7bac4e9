"""What a data sheet says of a transistor. Voltages and currents are sizes, also for a PNP."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rfamp.circuit.model import UNRATED, Coverage, Ratings
from rfamp.circuit.response import Complexes, Floats
from rfamp.units import format_quantity

OHMS = 50.0  # the reference of every table, once it is read


class Bias(NamedTuple):
    vce_volts: float
    ic_amps: float

    def __str__(self) -> str:
        return f"{format_quantity(self.vce_volts, 'V')}, {format_quantity(self.ic_amps, 'A')}"


class Transition(NamedTuple):
    """The transition frequency fT at a bias."""

    ft_hz: float
    bias: Bias


class Capacitance(NamedTuple):
    """Collector to base, with the emitter open; Cob also counts what lies through the emitter."""

    farads: float
    vcb_volts: float
    kind: Literal["ccb", "cob"] = "ccb"


class Noise(NamedTuple):
    """A noise figure from a source resistance, or from the best source if that is None."""

    db: float
    frequency_hz: float
    bias: Bias
    source_ohms: float | None


@dataclass(frozen=True)
class Sheet:
    """The figures that come beside the S-parameters; each is optional."""

    ratings: Ratings = UNRATED
    hfe: float | None = None  # typical
    transition: Transition | None = None
    capacitance: Capacitance | None = None
    noise: tuple[Noise, ...] = ()
    source: str = ""  # whom the numbers are from


@dataclass(frozen=True, eq=False)
class Table:
    """Common-emitter ``s[row, out, in]`` at `OHMS`, by bias and then frequency. NaN is unknown."""

    vce_volts: Floats
    ic_amps: Floats
    frequency_hz: Floats
    s: Complexes
    kind: Literal["npn", "pnp"] = "npn"

    @property
    def biases(self) -> list[Bias]:
        pairs = zip(self.vce_volts.tolist(), self.ic_amps.tolist(), strict=True)
        return [Bias(*pair) for pair in dict.fromkeys(pairs)]

    @property
    def coverage(self) -> Coverage:
        columns = (self.frequency_hz, self.vce_volts, self.ic_amps)
        return Coverage(*((float(column.min()), float(column.max())) for column in columns))

    def rows_at(self, bias: Bias) -> NDArray[np.bool_]:
        return np.asarray((self.vce_volts == bias.vce_volts) & (self.ic_amps == bias.ic_amps))

    def take(self, rows: NDArray[np.bool_] | NDArray[np.intp]) -> "Table":
        return replace(
            self,
            vce_volts=self.vce_volts[rows],
            ic_amps=self.ic_amps[rows],
            frequency_hz=self.frequency_hz[rows],
            s=self.s[rows],
        )
