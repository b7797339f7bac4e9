"""Lay a measurement over a design."""

import logging
import math
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal

import numpy as np

from rfamp.analysis.design import Design
from rfamp.analysis.diagnosis import Diagnosis, Sweep, diagnose
from rfamp.analysis.faults import Suspect
from rfamp.analysis.measurement import Measurement, route_name
from rfamp.analysis.traces import edges
from rfamp.circuit.model import Circuit
from rfamp.circuit.response import Band, Floats, Response, Route
from rfamp.engines.choice import Engine
from rfamp.errors import InputError
from rfamp.units import format_band

Offset = float | Literal["auto"] | None  # added to the measurement; None is auto for a level
_RANGE_DB = 80.0  # below the peak, no bench sees anything
_ABOVE_FLOOR_DB = 12.0
_MOST_EXACT = 5001  # more points, or an active circuit's, are interpolated on a fine grid
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Shift:
    design_hz: float
    measured_hz: float  # NaN if the measurement has no such cutoff
    shift: float  # a fraction


@dataclass(frozen=True, eq=False)
class Overlay:
    """Measured less simulated, in dB, at the measured frequencies that `counted` marks."""

    file: str
    trace: str
    engine: str
    port_ohms: tuple[float, float]
    points: int
    offset_db: float
    floor_db: float | None
    rms_error_db: float
    worst_error_db: float
    worst_hz: float
    median_error_db: float
    cutoffs: tuple[Shift, ...]
    frequency_hz: Floats = field(repr=False)
    measured_db: Floats = field(repr=False)  # with the offset
    simulated_db: Floats = field(repr=False)
    counted: np.ndarray = field(repr=False)
    curve: tuple[Floats, Floats] = field(repr=False)  # the simulation, on a fine grid
    route: Route = field(repr=False)

    @property
    def residual_db(self) -> Floats:
        return self.measured_db - self.simulated_db


@dataclass(frozen=True, eq=False)
class Comparison(Overlay):
    """A measurement over a design. Errors are measured less simulated, in dB."""

    design: Design = field(repr=False)
    diagnosis: Diagnosis | None = None

    @property
    def suspects(self) -> tuple[Suspect, ...]:
        return self.diagnosis.suspects if self.diagnosis else ()


def as_measured(
    circuit: Circuit, route: Route, measured: Measurement
) -> tuple[Circuit, Route, Route]:
    """The circuit between the instrument's resistances, its route, and the measurement's route.

    Changing the circuit's terminations, and not the data's, also serves a forward-only instrument.
    """
    ports = measured.response.ports
    is_whole = len(ports) == len(circuit.ports) > 2
    seen = route if is_whole else measured.routes[0]
    ends = range(len(ports)) if is_whole else route[: len(ports)]
    if len(ports) > 2 and not is_whole:
        raise InputError(f"it has {len(ports)} ports and the design {len(circuit.ports)}")
    if measured.states_ohms:
        ohms = {index: port.ohms for index, port in zip(ends, ports, strict=True)}
        if any(not math.isclose(circuit.ports[i].ohms, r, rel_tol=1e-3) for i, r in ohms.items()):
            _log.warning(
                "%s was measured at %s ohm, so the design is simulated between those, not its own",
                measured.name,
                " and ".join(dict.fromkeys(f"{each:g}" for each in ohms.values())),
            )
        changed = (replace(p, ohms=ohms.get(i, p.ohms)) for i, p in enumerate(circuit.ports))
        circuit = replace(circuit, ports=tuple(changed))
    return circuit, route if is_whole else (route[seen[0]], route[seen[1]]), seen


def overlay(
    circuit: Circuit,
    engine: Engine,
    route: Route,
    measurement: Measurement,
    band: Band,
    offset: Offset = None,
) -> Overlay:
    circuit, route, seen = as_measured(circuit, route, measurement)
    inside = measurement.response.within(band)
    f, measured = inside.frequency_hz, inside.db(seen)
    if not len(f):
        whole = format_band(*measurement.response.frequency_hz[[0, -1]])
        raise InputError(
            f"{measurement.name} covers {whole}, and nothing of {format_band(*band)}; "
            "check its frequency unit, or name a band"
        )
    grid, curve = _curve(circuit, engine, route, (f[0], f[-1]))
    is_exact = len(f) <= _MOST_EXACT and not circuit.is_active
    simulated = engine.solve(circuit, f).db(route) if is_exact else np.interp(f, grid, curve)
    if offset == "auto" or (offset is None and measurement.unit != "dB"):
        passing = (simulated > simulated.max() - 6) & (measured > np.percentile(measured, 99) - 10)
        offset = float(np.median((simulated - measured)[passing if passing.any() else ...]))
    measured = measured + (offset or 0)
    floor_db = _floor_db(measured, simulated) if route[0] != route[1] else None
    least_db = measured.max() - _RANGE_DB if floor_db is None else floor_db + _ABOVE_FLOOR_DB
    counted = np.maximum(measured, simulated) > least_db
    error = (np.maximum(measured, least_db) - np.maximum(simulated, least_db))[counted]
    worst = np.abs(error).argmax()
    return Overlay(
        file=measurement.name,
        trace=route_name(route),
        engine=engine.name,
        port_ohms=(circuit.ports[route[0]].ohms, circuit.ports[route[1]].ohms),
        points=len(error),
        offset_db=offset or 0.0,
        floor_db=floor_db,
        rms_error_db=float(np.sqrt(np.mean(error**2))),
        worst_error_db=float(error[worst]),
        worst_hz=float(f[counted][worst]),
        median_error_db=float(np.median(error)),
        cutoffs=_shifts((grid, curve), (f, measured)) if route[0] != route[1] else (),
        frequency_hz=f,
        measured_db=measured,
        simulated_db=simulated,
        counted=counted,
        curve=(grid, curve),
        route=route,
    )


def diagnosis_of(
    circuit: Circuit, route: Route, measurement: Measurement, found: Overlay, is_level_known: bool
) -> Diagnosis:
    """From every trace; or if their level is in doubt, from the transfer alone."""
    circuit, _, seen = as_measured(circuit, route, measurement)
    inside = measurement.response.within((found.frequency_hz[0], found.frequency_hz[-1]))
    traces = [seen]
    if is_level_known and not found.offset_db:
        traces += [each for each in measurement.routes if each not in (seen, seen[::-1])]
    s = np.stack([inside.s[:, b, a] for a, b in traces], axis=1) * 10 ** (found.offset_db / 20)
    ports = route if len(inside.ports) <= 2 else range(len(inside.ports))
    routes = [(ports[a], ports[b]) for a, b in traces]
    s = s if measurement.has_phase else np.abs(s).astype(complex)
    return diagnose(
        circuit, Sweep(inside.frequency_hz, s, routes, measurement.has_phase, is_level_known)
    )


def bracket_hz(
    circuit: Circuit, engine: Engine, found: Overlay, cutoff_hz: float
) -> tuple[float, float]:
    """Where scattered readings allow this cutoff of the design to lie, with 95 % confidence.

    The simulated shape slides along the frequency axis, an octave each way, and at each place
    the median offset is removed. The bracket holds the places whose summed absolute residual S
    passes the likelihood-ratio test for Laplace scatter, 2 n ln(S / Smin) < 3.84.
    """
    step = 1 + len(found.frequency_hz) // 2000
    f, measured = found.frequency_hz[::step], found.measured_db[::step]
    grid, curve = _curve(circuit, engine, found.route, (f[0] / 2, f[-1] * 2))
    scales = np.geomspace(0.5, 2, 1001)
    residuals = measured - np.interp(f / scales[:, None], grid, curve)
    spread = np.abs(residuals - np.median(residuals, axis=1, keepdims=True)).sum(axis=1) + 1e-9
    allowed = scales[2 * len(f) * np.log(spread / spread.min()) < 3.84]
    return cutoff_hz * float(allowed[0]) / 1.0007, cutoff_hz * float(allowed[-1]) * 1.0007


def _curve(circuit: Circuit, engine: Engine, route: Route, band: Band) -> tuple[Floats, Floats]:
    response = _fine(circuit, engine, band)
    return response.frequency_hz, response.db(route)


@lru_cache(maxsize=8)  # a design may hold each of its routes against the same file
def _fine(circuit: Circuit, engine: Engine, band: Band) -> Response:
    count = 1 if band[0] == band[1] else 601 if circuit.is_active else 2001
    return engine.solve(circuit, np.geomspace(*band, count))


def _floor_db(measured: Floats, simulated: Floats) -> float | None:
    floor_db = _level_floor_db(measured, simulated)
    return _noise_floor_db(measured, simulated) if floor_db is None else floor_db


def _noise_floor_db(measured: Floats, simulated: Floats) -> float | None:
    """Noise shows as scatter in the stop band which the pass band does not have."""
    low, high = np.percentile(simulated, [15, 85])
    deep, top = measured[simulated <= low], measured[simulated >= high]
    if len(deep) < 10 or np.median(deep) > measured.max() - 20:
        return None
    if np.median(np.abs(np.diff(deep, 2))) < max(1, 5 * np.median(np.abs(np.diff(top, 2)))):
        return None
    # Of the noise's power, between a quarter and a half shows in the magnitude.
    sigma = 1.48 * np.median(np.abs(np.diff(10 ** (deep / 20), 2))) / math.sqrt(6)
    floor_db = 10 * math.log10(4 * sigma**2)
    return floor_db if floor_db < measured.max() - 20 else None


def _level_floor_db(measured: Floats, simulated: Floats) -> float | None:
    """Leakage shows where the readings stay level while the design goes on falling."""
    deep = (simulated < measured - 6) & (measured < measured.max() - 20)
    if deep.sum() < 5:
        return None
    deepest = simulated < np.percentile(simulated[deep], 80)  # noisy dips count too
    x, y = np.maximum(simulated[deepest], simulated.max() - 200), measured[deepest]
    if len(x) < 4 or np.ptp(x) < 3:
        return None
    slope, intercept = np.polyfit(x, y, 1)
    doubt = np.std(y - slope * x - intercept) / (np.std(x) * math.sqrt(len(x)))
    floor_db = float(10 * np.log10(np.median(10 ** (y / 10))))
    is_level = slope < 0.3 + min(2 * doubt, 0.3) and floor_db < measured.max() - 20
    return floor_db if is_level else None


def _shifts(simulated: tuple[Floats, Floats], measured: tuple[Floats, Floats]) -> tuple[Shift, ...]:
    wanted, found = edges(*simulated).cutoffs_hz, edges(*measured).cutoffs_hz
    if len(found) != len(wanted):

        def nearest(to_hz: float, among: tuple[float, ...]) -> float:
            return min(among, key=lambda f: abs(math.log(f / to_hz)), default=math.nan)

        pairs = [(f, nearest(f, found)) for f in wanted]
        found = tuple(got if found and nearest(got, wanted) == f else math.nan for f, got in pairs)
    return tuple(Shift(a, b, b / a - 1) for a, b in zip(wanted, found, strict=True))
