"""The figures that describe a frequency response, from its sampled points."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from rfamp.circuit.response import Band, Floats, Response, Route

HALF_POWER_DB = 10 * math.log10(2)
Shape = Literal["lowpass", "highpass", "bandpass", "bandstop", "flat", "multiband"]


@dataclass(frozen=True)
class Figures:
    """A cutoff is 3.01 dB below the sweep's highest point. None means "does not apply"."""

    shape: Shape
    peak_db: float
    peak_hz: float
    cutoffs_hz: tuple[float, ...]
    slopes_db_per_octave: tuple[float, ...]  # at each cutoff
    pass_band_hz: Band  # the one that holds the peak
    bandwidth_hz: float | None  # of the pass band; of the stop band for a band-stop
    centre_hz: float | None  # geometric
    ripple_db: float  # between the pass band's outermost peaks
    return_loss_db: float | None  # worst at the input, over the same span


def crossings_hz(frequency_hz: Floats, db: Floats, level_db: float) -> Floats:
    """Where the curve passes through `level_db`, by straight lines between points."""
    left = np.flatnonzero(np.diff(db >= level_db))
    share = (level_db - db[left]) / (db[left + 1] - db[left])
    return np.asarray(frequency_hz[left] + share * (frequency_hz[left + 1] - frequency_hz[left]))


def cutoffs_hz(frequency_hz: Floats, db: Floats) -> Floats:
    """Every point that is 3.01 dB below the highest one."""
    return crossings_hz(frequency_hz, db, db.max() - HALF_POWER_DB)


def figures(response: Response, route: Route) -> Figures:
    """The figures along one route; as exact as the response's points are dense."""
    f, db = response.frequency_hz, response.db(route)
    top = int(db.argmax())
    passing = db >= db[top] - HALF_POWER_DB
    cutoffs = tuple(cutoffs_hz(f, db).tolist())
    left = np.flatnonzero(np.diff(passing))
    slopes = (db[left + 1] - db[left]) / np.log2(f[left + 1] / f[left])
    edges = (float(f[0]), *cutoffs, float(f[-1]))
    band = next(pair for pair in pairwise(edges) if pair[0] <= f[top] <= pair[1])
    shape = _shape(len(cutoffs), bool(passing[0]))
    bandwidth_hz = centre_hz = None
    if len(cutoffs) == 2:
        bandwidth_hz, centre_hz = cutoffs[1] - cutoffs[0], math.sqrt(cutoffs[0] * cutoffs[1])
    elif shape == "lowpass":
        bandwidth_hz = cutoffs[0]
    flat = _between_peaks(response.within(band), route, (band[0] in cutoffs, band[1] in cutoffs))
    return_loss_db = -float(flat.db((route[0], route[0])).max())
    return Figures(
        shape=shape,
        peak_db=float(db[top]),
        peak_hz=float(f[top]),
        cutoffs_hz=cutoffs,
        slopes_db_per_octave=tuple(slopes.tolist()),
        pass_band_hz=band,
        bandwidth_hz=bandwidth_hz,
        centre_hz=centre_hz,
        ripple_db=float(np.ptp(flat.db(route))),
        return_loss_db=None if math.isnan(return_loss_db) else return_loss_db,
    )


def _shape(cutoffs: int, starts_passing: bool) -> Shape:
    shapes: dict[tuple[int, bool], Shape] = {
        (0, True): "flat",
        (1, True): "lowpass",
        (1, False): "highpass",
        (2, True): "bandstop",
        (2, False): "bandpass",
    }
    return shapes.get((cutoffs, starts_passing), "multiband")


def _between_peaks(band: Response, route: Route, has_skirt: tuple[bool, bool]) -> Response:
    """The pass band without its skirts, which would always count as 3 dB of ripple."""
    db = band.db(route)

    def first_peak(values: Floats) -> int:
        fallen = np.flatnonzero(np.maximum.accumulate(values) - values > 1e-6)
        return int(values[: fallen[0] if len(fallen) else None].argmax())

    first = first_peak(db) if has_skirt[0] else 0
    last = len(db) - 1 - (first_peak(db[::-1]) if has_skirt[1] else 0)
    return band.take(np.arange(min(first, last), max(first, last) + 1))
