"""Checks on S-parameters: cutoffs, a level, masks, gain and return loss."""

import math
from typing import Annotated, Any

from pydantic import Field

from rfamp.analysis.checks import Rule
from rfamp.analysis.rules import BandLimit, Cutoffs, Level
from rfamp.circuit.model import Circuit
from rfamp.circuit.response import Route, transfer_kind
from rfamp.errors import InputError, located
from rfamp.files.check_table import CheckTable
from rfamp.files.context import Context
from rfamp.files.tables import (
    Decibels,
    Fraction,
    Frequencies,
    Frequency,
    FrequencyBand,
    Name,
    PositiveDecibels,
    positive,
)
from rfamp.units import parse_positive, parse_quantity, unit_of


class CutoffsTable(CheckTable):
    cutoffs: Frequencies
    tolerance: Fraction

    def rule(self, circuit: Circuit, context: Context) -> Rule:
        return Cutoffs(self.route(circuit), self.cutoffs, self.tolerance)


class LevelTable(CheckTable):
    at: Frequency
    level: Any
    tolerance: Any
    drive: Annotated[float, positive("V")] | None = None

    def rule(self, circuit: Circuit, context: Context) -> Rule:
        route = self.route(circuit)
        with located(place="level"):
            unit = unit_of(self.level, ("dB", "V", "A"))
            wanted = (parse_quantity if unit == "dB" else parse_positive)(self.level, unit)
        with located(place="tolerance"):
            tolerance_unit = unit_of(self.tolerance, ("%", "dB"))
            tolerance = parse_positive(self.tolerance, tolerance_unit)
        full_scale = 1.0 if unit == "dB" else self._full_scale(circuit, route, unit)
        return Level(route, self.at, wanted, unit, tolerance, tolerance_unit, full_scale)

    def _full_scale(self, circuit: Circuit, route: Route, unit: str) -> float:
        """The voltage across, or current in, the load at a transfer of 0 dB."""
        if self.drive is None:
            raise InputError(
                f'a level in {unit} needs the source\'s, such as "1 mV"', place="drive"
            )
        source, load = (circuit.ports[index].ohms for index in route)
        kind = transfer_kind(circuit.ports)
        if kind == "current" or (unit == "A" and load == math.inf) or not load:
            raise InputError("these terminations have no such level; give it in dB", place="level")
        volts = self.drive * (math.sqrt(load / source) / 2 if kind == "power" else 1)
        return volts if unit == "V" else volts / load


class PassTable(CheckTable):
    band: FrequencyBand = Field(alias="pass")
    max_loss: PositiveDecibels

    def rule(self, circuit: Circuit, context: Context) -> Rule:
        return BandLimit(self.route(circuit), self.band, "loss", "at most", self.max_loss)


class StopTable(CheckTable):
    band: FrequencyBand = Field(alias="stop")
    min_loss: PositiveDecibels

    def rule(self, circuit: Circuit, context: Context) -> Rule:
        return BandLimit(self.route(circuit), self.band, "loss", "at least", self.min_loss)


class MinGainTable(CheckTable):
    band: FrequencyBand
    min_gain: Decibels

    def rule(self, circuit: Circuit, context: Context) -> Rule:
        return BandLimit(self.route(circuit), self.band, "gain", "at least", self.min_gain)


class MaxGainTable(CheckTable):
    band: FrequencyBand
    max_gain: Decibels

    def rule(self, circuit: Circuit, context: Context) -> Rule:
        return BandLimit(self.route(circuit), self.band, "gain", "at most", self.max_gain)


class SpreadTable(CheckTable):
    band: FrequencyBand
    max_spread: PositiveDecibels

    def rule(self, circuit: Circuit, context: Context) -> Rule:
        return BandLimit(self.route(circuit), self.band, "gain spread", "at most", self.max_spread)


class ReturnLossTable(CheckTable):
    band: FrequencyBand
    return_loss: PositiveDecibels
    port: Name | None = None

    def rule(self, circuit: Circuit, context: Context) -> Rule:
        if transfer_kind(circuit.ports) != "power":
            raise InputError("return loss needs a resistance at every port; remove this check")
        if self.load is not None or (self.source is not None and self.port is not None):
            raise InputError("return loss belongs to one port; name it with port alone")
        with located(place="port"):
            port = circuit.port_index(self.port or self.source or circuit.ports[0].name)
        return BandLimit((port, port), self.band, "return loss", "at least", self.return_loss)


KINDS: dict[str, type[CheckTable]] = {
    "cutoffs": CutoffsTable,
    "level": LevelTable,
    "pass": PassTable,
    "stop": StopTable,
    "min_gain": MinGainTable,
    "max_gain": MaxGainTable,
    "max_spread": SpreadTable,
    "return_loss": ReturnLossTable,
}
