"""The figures of a measured trace, which may be noisy."""

import logging
import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from rfamp.analysis.figures import HALF_POWER_DB, crossings_hz
from rfamp.analysis.measurement import Measurement, NoiseRow, route_name
from rfamp.analysis.stability import lowest
from rfamp.circuit.response import Floats, Route

if TYPE_CHECKING:
    import skrf

_QUIET_DB = 0.02  # the noise that smoothing aims for
_LEAST_POINTS = 20  # in the pass band, to tell noise from curvature
_MOST_POINTS = 5000
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Edges:
    peak_db: float
    peak_hz: float
    cutoffs_hz: tuple[float, ...]
    noise_db: float  # RMS, in the pass band


@dataclass(frozen=True, eq=False)
class Measured:
    """A measured file, and the figures of one of its traces. None means "not measured"."""

    name: str
    trace: str
    unit: str
    points: int
    start_hz: float
    stop_hz: float
    peak_db: float
    peak_hz: float
    loss_db: float | None
    cutoffs_hz: tuple[float, ...]
    noise_db: float
    best_return_loss_db: float | None
    best_match_hz: float | None
    least_k: float | None
    least_mu: float | None
    port_ohms: tuple[float, ...] | None
    noise_rows: tuple[NoiseRow, ...]
    measurement: Measurement = field(repr=False)
    route: Route = field(repr=False)

    @property
    def frequency_hz(self) -> Floats:
        return self.measurement.response.frequency_hz

    @property
    def db(self) -> Floats:
        return self.measurement.response.db(self.route)

    @property
    def network(self) -> "skrf.Network":
        """What was not measured is NaN."""
        return self.measurement.response.to_network()


def examine(measurement: Measurement, route: Route) -> Measured:
    response = measurement.response
    f, found = response.frequency_hz, edges(response.frequency_hz, response.db(route))
    is_transfer = route[0] != route[1]
    if found.noise_db > 1 and is_transfer:
        _log.warning("the readings scatter by %.1f dB, so the cutoffs are rough", found.noise_db)
    reflection = response.db((route[0], route[0]))
    has_match = not np.isnan(reflection).any()
    k = mu = None
    if len(measurement.routes) == 4 == response.s[0].size and measurement.has_phase:
        mu, k = (float(values.min()) for values in lowest(response))
    return Measured(
        name=measurement.name,
        trace=route_name(route) if measurement.unit == "dB" else "level",
        unit=measurement.unit,
        points=len(f),
        start_hz=float(f[0]),
        stop_hz=float(f[-1]),
        peak_db=found.peak_db,
        peak_hz=found.peak_hz,
        loss_db=-found.peak_db if is_transfer and measurement.unit == "dB" else None,
        cutoffs_hz=found.cutoffs_hz if is_transfer else (),
        noise_db=found.noise_db,
        best_return_loss_db=-float(reflection.min()) if has_match else None,
        best_match_hz=float(f[reflection.argmin()]) if has_match else None,
        least_k=k,
        least_mu=mu,
        port_ohms=tuple(p.ohms for p in response.ports) if measurement.states_ohms else None,
        noise_rows=measurement.noise,
        measurement=measurement,
        route=route,
    )


def edges(frequency_hz: Floats, db: Floats) -> Edges:
    """The peak and the cutoffs, after as much smoothing as the noise needs and no more.

    An edge counts once: the curve must get clear of -3 dB, by more than its noise, on both sides.
    """
    top = _top(db)
    noise_db = _noise_db(db, top)
    f, smooth, left_db = _smoothed(frequency_hz, db, noise_db, int(top.sum()))
    level_db = float(smooth.max()) - HALF_POWER_DB
    clear = np.abs(smooth - level_db) > 4 * left_db
    clear[[0, -1]] = True
    sure = np.flatnonzero(clear)
    turns = np.flatnonzero(np.diff(smooth[sure] >= level_db))
    spans = (slice(sure[turn], sure[turn + 1] + 1) for turn in turns[:100])
    cutoffs = tuple(float(np.median(crossings_hz(f[x], smooth[x], level_db))) for x in spans)
    return Edges(float(smooth.max()), float(f[smooth.argmax()]), cutoffs, noise_db)


def _top(db: Floats) -> np.ndarray:
    """Where the curve is near its highest. A lone spike does not set that level."""
    if len(db) < _LEAST_POINTS:
        return np.zeros(len(db), bool)
    steady = np.median(np.lib.stride_tricks.sliding_window_view(np.pad(db, 2, "edge"), 5), axis=1)
    return np.asarray(steady > steady.max() - 8)


def _noise_db(db: Floats, top: np.ndarray) -> float:
    """From fourth differences, in which a smooth curve leaves next to nothing."""
    if top.sum() < _LEAST_POINTS:
        return 0.0
    return float(1.48 * np.median(np.abs(np.diff(db, 4))[top[2:-2]]) / math.sqrt(70))


def _smoothed(f: Floats, db: Floats, noise_db: float, passing: int) -> tuple[Floats, Floats, float]:
    """A running parabola, which keeps a knee. Also the noise that is left."""
    width = int(min((noise_db / _QUIET_DB) ** 2, passing / 4))
    if width < 5:
        return f, db, noise_db
    from scipy.signal import savgol_filter

    block = 1 + min(len(f) // _MOST_POINTS, width // 25)  # keeps the time linear
    db = np.maximum(db, np.percentile(db[_top(db)], 50) - 20 - 3 * noise_db)  # notches would ring
    f, db = (x[: len(x) // block * block].reshape(-1, block).mean(axis=1) for x in (f, db))
    smooth = savgol_filter(db, width // block | 1, 2, mode="mirror")
    return f, smooth, noise_db * 1.5 / math.sqrt(width)
