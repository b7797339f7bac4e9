"""Checks on amplifiers: bias, ratings, stability, noise, maximum gain and distortion."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field

from rfamp.analysis.amplifier_rules import (
    BandFigure,
    BiasWindow,
    OutputLimit,
    Stable,
    WithinRatings,
)
from rfamp.analysis.bias import USUAL_CELSIUS
from rfamp.analysis.checks import Cost, Rule
from rfamp.circuit.model import Circuit
from rfamp.circuit.response import transfer_kind
from rfamp.errors import InputError, quoted, suggest
from rfamp.files.check_table import CheckTable
from rfamp.files.context import Context
from rfamp.files.tables import (
    Decibels,
    Fraction,
    Frequencies,
    FrequencyBand,
    PositiveDecibels,
    positive,
    signed,
)
from rfamp.files.wiring import parse_celsius


def _temperatures(value: Any) -> tuple[float, float]:
    if value is True:
        return USUAL_CELSIUS
    if not isinstance(value, list) or len(value) != 2:
        raise InputError('give true, or two temperatures such as ["-20 °C", "70 °C"]')
    return parse_celsius(value[0]), parse_celsius(value[1])


Temperatures = Annotated[tuple[float, float], BeforeValidator(_temperatures)]


class BiasTable(CheckTable):
    bias: str
    ic: Annotated[float, positive("A")] | None = None
    vce: Annotated[float, positive("V")] | None = None
    tolerance: Fraction
    corners: Temperatures | None = None

    def rule(self, circuit: Circuit, context: Context) -> Rule:
        names = [device.name for device in circuit.devices if device.is_transistor]
        if self.bias not in names:
            cure = suggest(self.bias, names) if names else "remove this check"
            raise InputError(f"there is no transistor {quoted(self.bias)}; {cure}", place="bias")
        wanted = self.ic or self.vce
        if wanted is None or (self.ic and self.vce):
            raise InputError("give either ic or vce")
        return BiasWindow(self.bias, "A" if self.ic else "V", wanted, self.tolerance, self.corners)


class RatingsTable(CheckTable):
    ratings: Temperatures

    def rule(self, circuit: Circuit, context: Context) -> Rule:
        if not any(device.model.ratings.are_limits for device in circuit.devices):
            raise InputError("no transistor here has ratings; give them to `rfamp fit`")
        return WithinRatings(self.ratings)


class _BetweenResistances(CheckTable):
    def check_ports(self, circuit: Circuit) -> None:
        if transfer_kind(circuit.ports) != "power":
            raise InputError("this needs a resistance at every port; remove the check")


class StableTable(_BetweenResistances):
    stable: FrequencyBand
    min_mu: Annotated[float, Field(gt=0)] | None = None
    min_k: Annotated[float, Field(gt=0)] | None = None

    def rule(self, circuit: Circuit, context: Context) -> Rule:
        self.check_ports(circuit)
        if self.min_mu and self.min_k:
            raise InputError("min_mu and min_k are different checks; give each its own [[check]]")
        return Stable(self.stable, "k" if self.min_k else "mu", self.min_k or self.min_mu or 1)


class NoiseTable(_BetweenResistances):
    band: FrequencyBand
    max_noise_figure: PositiveDecibels

    def rule(self, circuit: Circuit, context: Context) -> Rule:
        self.check_ports(circuit)
        return BandFigure(self.route(circuit), self.band, "noise figure", self.max_noise_figure)


class MaximumGainTable(_BetweenResistances):
    band: FrequencyBand
    min_available_gain: Decibels

    def rule(self, circuit: Circuit, context: Context) -> Rule:
        self.check_ports(circuit)
        return BandFigure(self.route(circuit), self.band, "maximum gain", self.min_available_gain)


class _DistortionTable(CheckTable):
    cost: ClassVar[Cost] = "distortion"
    at: Frequencies


class CompressionTable(_DistortionTable):
    min_p1db: Annotated[float, signed("dBm")]

    def rule(self, circuit: Circuit, context: Context) -> Rule:
        return OutputLimit(self.route(circuit), self.at, "P1dB", self.min_p1db)


class InterceptTable(_DistortionTable):
    min_oip3: Annotated[float, signed("dBm")]

    def rule(self, circuit: Circuit, context: Context) -> Rule:
        return OutputLimit(self.route(circuit), self.at, "OIP3", self.min_oip3)


class OutputTable(_DistortionTable):
    min_output: Annotated[float, signed("dBuV")]
    method: Literal["din", "two-tone"] = "din"

    def rule(self, circuit: Circuit, context: Context) -> Rule:
        return OutputLimit(self.route(circuit), self.at, self.method, self.min_output)


KINDS: dict[str, type[CheckTable]] = {
    "bias": BiasTable,
    "ratings": RatingsTable,
    "stable": StableTable,
    "max_noise_figure": NoiseTable,
    "min_available_gain": MaximumGainTable,
    "min_p1db": CompressionTable,
    "min_oip3": InterceptTable,
    "min_output": OutputTable,
}
