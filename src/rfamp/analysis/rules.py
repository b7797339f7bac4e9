"""The rules that need only S-parameters: cutoffs, a level, and limits over a band."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from rfamp.analysis.checks import Evidence, Mark, Reading
from rfamp.analysis.figures import cutoffs_hz
from rfamp.circuit.response import Band, Floats, Response, Route
from rfamp.units import format_band, format_quantity


@dataclass(frozen=True)
class Cutoffs:
    """Each wanted frequency has its own cutoff within `tolerance`, a fraction of it."""

    route: Route
    wanted_hz: tuple[float, ...]
    tolerance: float

    @property
    def bands_hz(self) -> tuple[Band, ...]:
        return tuple((f, f) for f in self.wanted_hz)

    def marks(self) -> tuple[Mark, ...]:
        return tuple(Mark("cutoff", self.route, band) for band in self.bands_hz)

    def read(self, evidence: Evidence) -> tuple[Reading, ...]:
        found = cutoffs_hz(evidence.survey.frequency_hz, evidence.survey.db(self.route))
        readings = []
        for wanted, got in zip(self.wanted_hz, self._paired(found.tolist()), strict=True):
            limit = f"{format_quantity(wanted, 'Hz', 6)} ± {format_quantity(self.tolerance, '%')}"
            margin = self.tolerance - abs(got / wanted - 1)
            readings.append(Reading("cutoff", got, "Hz", limit, margin, "%"))
        return tuple(readings)

    def _paired(self, found: list[float]) -> list[float]:
        """The cutoff for each wanted one: in order if they are as many, else nearest first."""
        if len(found) == len(self.wanted_hz):
            return found
        pairs: dict[float, float] = {}
        for _, wanted, got in sorted((abs(g / w - 1), w, g) for w in self.wanted_hz for g in found):
            if wanted not in pairs and got not in pairs.values():
                pairs[wanted] = got
        return [pairs.get(wanted, math.nan) for wanted in self.wanted_hz]


@dataclass(frozen=True)
class Level:
    """The output at one frequency: a gain in dB, or `full_scale` times the transfer in V or A."""

    route: Route
    at_hz: float
    wanted: float
    unit: str
    tolerance: float
    tolerance_unit: str  # "dB", or "%" for a fraction of the amplitude
    full_scale: float = 1.0

    @property
    def bands_hz(self) -> tuple[Band, ...]:
        return ((self.at_hz, self.at_hz),)

    @property
    def wanted_db(self) -> float:
        return self.wanted if self.unit == "dB" else 20 * math.log10(self.wanted / self.full_scale)

    def marks(self) -> tuple[Mark, ...]:
        return (Mark("point", self.route, self.bands_hz[0], self.wanted_db),)

    def margins(self, response: Response) -> Floats:
        """The margin of each trial in the response."""
        error_db = response.within(self.bands_hz[0]).db(self.route)[..., 0] - self.wanted_db
        error = error_db if self.tolerance_unit == "dB" else 10 ** (error_db / 20) - 1
        return np.asarray(self.tolerance - np.abs(error))

    def read(self, evidence: Evidence) -> tuple[Reading, ...]:
        db = float(evidence.survey.within(self.bands_hz[0]).db(self.route)[0])
        value = db if self.unit == "dB" else self.full_scale * 10 ** (db / 20)
        spread = format_quantity(self.tolerance, self.tolerance_unit)
        limit = f"{format_quantity(self.wanted, self.unit, 6)} ± {spread}"
        label = f"level at {format_quantity(self.at_hz, 'Hz', 6)}"
        margin = float(self.margins(evidence.survey))
        return (Reading(label, value, self.unit, limit, margin, self.tolerance_unit, self.at_hz),)


@dataclass(frozen=True)
class BandLimit:
    """A bound on the worst point of a band. A return loss has a route from a port to itself."""

    route: Route
    band: Band
    quantity: Literal["loss", "gain", "return loss", "gain spread"]
    bound: Literal["at least", "at most"]
    limit_db: float

    @property
    def bands_hz(self) -> tuple[Band, ...]:
        return (self.band,)

    def marks(self) -> tuple[Mark, ...]:
        if self.quantity == "gain spread":
            return ()
        if self.quantity == "gain":
            return (Mark(self.bound, self.route, self.band, self.limit_db),)
        if self.bound == "at most":
            return (Mark("at least", self.route, self.band, -self.limit_db),)
        return (Mark("at most", self.route, self.band, -self.limit_db),)

    def margins(self, response: Response) -> Floats:
        """The margin of each trial in the response, in dB."""
        return np.asarray(self._point_margins(response.within(self.band)).min(axis=-1))

    def read(self, evidence: Evidence) -> tuple[Reading, ...]:
        inside = evidence.survey.within(self.band)
        margins = self._point_margins(inside)
        margin, at_hz = float(margins.min()), float(inside.frequency_hz[margins.argmin()])
        value = self.limit_db + (margin if self.bound == "at least" else -margin)
        label = f"{self.quantity} {format_band(*self.band)}"
        limit = f"{'≥' if self.bound == 'at least' else '≤'} {format_quantity(self.limit_db, 'dB')}"
        return (Reading(label, value, "dB", limit, margin, "dB", at_hz),)

    def _point_margins(self, inside: Response) -> Floats:
        db = inside.db(self.route)
        if self.quantity == "gain spread":
            db = db.max(axis=-1, keepdims=True) - db
        elif self.quantity != "gain":
            db = -db
        return db - self.limit_db if self.bound == "at least" else self.limit_db - db
