"""The rules that need only S-parameters: cutoffs, a level, and limits over a band.

Besides `read`, each judges many trials at once. `margins` gives one number for each trial, and
`point_margins` the smooth terms, along the last axis, of which that number is the least.
"""

import math
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from rfamp.analysis.checks import Evidence, Mark, Reading
from rfamp.analysis.figures import HALF_POWER_DB, cutoffs_hz
from rfamp.circuit.response import Band, Floats, Route
from rfamp.units import format_band, format_quantity


class Curves(Protocol):
    """Gains over frequency, such as a `Response`. Leading axes are trials."""

    @property
    def frequency_hz(self) -> Floats: ...

    def db(self, route: Route) -> Floats: ...

    def within(self, band: Band) -> "Curves": ...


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

    def margins(self, response: Curves) -> Floats:
        """The margin of each trial in the response; NaN where a cutoff is missing."""
        return np.asarray(self.tolerance - np.abs(self._errors(response)).max(axis=0))

    def point_margins(self, response: Curves) -> Floats:
        errors = np.moveaxis(self._errors(response), 0, -1)
        return np.concatenate([self.tolerance - errors, self.tolerance + errors], axis=-1)

    def _errors(self, response: Curves) -> Floats:
        """``[wanted, ...]``: the relative error of the cutoff that `_paired` gives to each."""
        found = _all_cutoffs_hz(response.frequency_hz, response.db(self.route), len(self.wanted_hz))
        shape, wanted = found.shape[1:], np.array(self.wanted_hz)[:, None]
        found = found.reshape(len(found), -1)
        errors = found[: len(wanted)] / wanted - 1
        odd = np.flatnonzero(np.isfinite(found).sum(axis=0) != len(wanted))
        if len(odd):
            errors[:, odd] = _nearest_first(found[:, odd] / wanted[:, None] - 1)
        return np.asarray(errors.reshape(len(wanted), *shape))

    def _paired(self, found: list[float]) -> list[float]:
        """The cutoff for each wanted one: in order if they are as many, else nearest first."""
        if len(found) == len(self.wanted_hz):
            return found
        pairs: dict[float, float] = {}
        for _, wanted, got in sorted((abs(g / w - 1), w, g) for w in self.wanted_hz for g in found):
            if wanted not in pairs and got not in pairs.values():
                pairs[wanted] = got
        return [pairs.get(wanted, math.nan) for wanted in self.wanted_hz]


def _all_cutoffs_hz(frequency_hz: Floats, db: Floats, at_least: int) -> Floats:
    """`cutoffs_hz` of each trial, as ``[cutoff, ...]``, filled up with NaN."""
    shape, points = db.shape[:-1], db.shape[-1]
    db = db.reshape(-1, points)
    level_db = db.max(axis=1) - HALF_POWER_DB
    passing = (db >= level_db[:, None]).ravel()
    changes = passing[1:] != passing[:-1]
    changes[points - 1 :: points] = False  # from one trial's end to the next one's start
    trial, left = np.divmod(np.flatnonzero(changes), points)
    share = (level_db[trial] - db[trial, left]) / (db[trial, left + 1] - db[trial, left])
    counts = np.bincount(trial, minlength=len(db))
    rank = np.arange(len(trial)) - (counts.cumsum() - counts)[trial]
    found = np.full((max(at_least, counts.max()), len(db)), np.nan)
    found[rank, trial] = frequency_hz[left] + share * np.diff(frequency_hz)[left]
    return found.reshape(len(found), *shape)


def _nearest_first(errors: Floats) -> Floats:
    """Pair off ``errors[wanted, found, trial]``, the smallest first, into ``[wanted, trial]``."""
    trials = np.arange(errors.shape[2])
    paired = np.full((len(errors), len(trials)), np.nan)
    size = np.where(np.isnan(errors), np.inf, np.abs(errors))
    for _ in errors:
        wanted, found = np.divmod(size.reshape(-1, len(trials)).argmin(axis=0), errors.shape[1])
        left = np.isfinite(size[wanted, found, trials])
        paired[wanted[left], trials[left]] = errors[wanted, found, trials][left]
        size[wanted, :, trials] = size[:, found, trials] = np.inf
    return paired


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

    def margins(self, response: Curves) -> Floats:
        """The margin of each trial in the response."""
        return np.asarray(self.tolerance - np.abs(self._error(response)))

    def point_margins(self, response: Curves) -> Floats:
        return np.asarray(self.tolerance + self._error(response)[..., None] * np.array([-1, 1]))

    def _error(self, response: Curves) -> Floats:
        error_db = response.within(self.bands_hz[0]).db(self.route)[..., 0] - self.wanted_db
        return np.asarray(error_db if self.tolerance_unit == "dB" else 10 ** (error_db / 20) - 1)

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

    def margins(self, response: Curves) -> Floats:
        """The margin of each trial in the response, in dB."""
        db = response.within(self.band).db(self.route)
        if self.quantity == "gain spread":
            extremes = np.stack([db.min(axis=-1), db.max(axis=-1)], axis=-1)
        elif (self.quantity == "gain") == (self.bound == "at least"):
            extremes = db.min(axis=-1, keepdims=True)
        else:
            extremes = db.max(axis=-1, keepdims=True)
        return np.asarray(self._margins_at(extremes).min(axis=-1))

    def point_margins(self, response: Curves) -> Floats:
        db = response.within(self.band).db(self.route)
        if self.quantity != "gain spread" or self.bound == "at least":
            return self._margins_at(db)
        # Against the band's top, which moves from point to point, and against fixed points.
        tops = db[..., np.linspace(0, db.shape[-1] - 1, 11).astype(int), None]
        pairs = (self.limit_db - tops + db[..., None, :]).reshape(*db.shape[:-1], -1)
        return np.concatenate([self._margins_at(db), pairs], axis=-1)

    def read(self, evidence: Evidence) -> tuple[Reading, ...]:
        inside = evidence.survey.within(self.band)
        margins = self._margins_at(inside.db(self.route))
        margin, at_hz = float(margins.min()), float(inside.frequency_hz[margins.argmin()])
        value = self.limit_db + (margin if self.bound == "at least" else -margin)
        label = f"{self.quantity} {format_band(*self.band)}"
        limit = f"{'≥' if self.bound == 'at least' else '≤'} {format_quantity(self.limit_db, 'dB')}"
        return (Reading(label, value, "dB", limit, margin, "dB", at_hz),)

    def _margins_at(self, db: Floats) -> Floats:
        if self.quantity == "gain spread":
            db = db.max(axis=-1, keepdims=True) - db
        elif self.quantity != "gain":
            db = -db
        return db - self.limit_db if self.bound == "at least" else self.limit_db - db
