"""Compression and third-order intermodulation, from ngspice's transient analysis.

Every tone is a multiple of one spacing, and the record is two of its periods under a Hann window,
so each product falls on a bin of its own. The tones are set for equal gain to the output. A run
lasts some hundred cycles: a bias loop, or a large capacitor, has no time to follow.
"""

import logging
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from rfamp import progress
from rfamp.circuit.model import Circuit
from rfamp.circuit.response import Floats, Route
from rfamp.engines import ngspice
from rfamp.engines.transient import waveform
from rfamp.errors import InputError
from rfamp.units import format_quantity

Method = Literal["din", "two-tone"]
RATIO_DB = 60.0  # by which the product lies below the reference tone
SLOPE_TOLERANCE = 0.3
# The tones, as steps from the centre with their levels in dB, and the product's steps.
_TESTS: Mapping[Method, tuple[Mapping[int, float], tuple[int, ...]]] = {
    "two-tone": ({0: 0, 1: 0}, (-1, 2)),
    "din": ({-1: 0, 1: -6, 2: -6}, (-2,)),  # fp + fq - fr
}
_STEPS_PER_CYCLE = 32
_FIRST_DBUV, _HIGHEST_DBUV = 100.0, 170.0  # beyond 300 V the circuit counts as linear
_MOST_RUNS = 12
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Intermodulation:
    """`level_dbuv` is the reference tone's RMS voltage at the load when the product is 60 dB down.

    `slope` is the product's rise for each dB of the tones, where `intercept_dbm` was taken.
    """

    level_dbuv: float
    intercept_dbm: float
    slope: float


@dataclass(frozen=True)
class Distortion:
    """Output levels at one frequency. They are infinite for a circuit that does not distort."""

    frequency_hz: float
    p1db_dbm: float
    oip3_dbm: float
    two_tone_dbuv: float
    din_dbuv: float
    slope: float


def distortion(circuit: Circuit, route: Route, frequency_hz: float) -> Distortion:
    two_tone = intermodulation(circuit, route, frequency_hz, "two-tone")
    din = intermodulation(circuit, route, frequency_hz, "din")
    p1db = compression_dbm(circuit, route, frequency_hz)
    return Distortion(
        frequency_hz,
        p1db,
        two_tone.intercept_dbm,
        two_tone.level_dbuv,
        din.level_dbuv,
        two_tone.slope,
    )


@lru_cache(maxsize=64)  # a check and the summary ask for the same
def intermodulation(
    circuit: Circuit, route: Route, frequency_hz: float, method: Method
) -> Intermodulation:
    tones, products = _TESTS[method]
    label = f"Intermodulation ({method}) at {format_quantity(frequency_hz, 'Hz')}"
    spectrum = _spectrum(circuit, route, frequency_hz, tones)
    runs: list[tuple[float, float]] = []  # the reference tone and the product, in dBµV

    def ratio_db(dbuv: float) -> float:
        progress.report(label, len(runs), max(len(runs) + 1, 4))
        levels = spectrum(dbuv)
        runs.append((levels(next(iter(tones))), max(map(levels, products))))
        return runs[-1][0] - runs[-1][1]

    dbuv = _level_where(lambda level: RATIO_DB - ratio_db(level), lambda over: -over / 2, 0.3)
    if math.isinf(dbuv):
        progress.report(label, 1, 1)
        return Intermodulation(dbuv, dbuv, math.nan)
    level_dbuv = runs[-1][0] + (runs[-1][0] - runs[-1][1] - RATIO_DB) / 2
    for back_off in (4, 8, 12):  # until fifth-order terms have faded
        ratio_db(dbuv - back_off)
        (high, high_product), (low, low_product) = runs[-2:]
        slope = (high_product - low_product) / (high - low)
        if abs(slope - 3) <= SLOPE_TOLERANCE:
            break
    else:
        _log.warning("%s rises %.1f dB for each dB, not 3; it has no true intercept", label, slope)
    progress.report(label, 1, 1)
    linear = dbuv - back_off  # the line of the tone, before it is compressed
    intercept_dbm = _dbm(linear + (linear - low_product) / 2, circuit, route)
    return Intermodulation(level_dbuv, intercept_dbm, slope)


@lru_cache(maxsize=64)
def compression_dbm(circuit: Circuit, route: Route, frequency_hz: float) -> float:
    """The output power at which the gain has fallen by 1 dB."""
    label = f"Compression at {format_quantity(frequency_hz, 'Hz')}"
    spectrum = _spectrum(circuit, route, frequency_hz, {0: 0})
    offset_db = spectrum(_FIRST_DBUV - 60)(0) - (_FIRST_DBUV - 60)  # the time step's own error
    runs: list[float] = []

    def excess_db(dbuv: float) -> float:
        progress.report(label, len(runs), max(len(runs) + 1, 8))
        runs.append(dbuv + offset_db - spectrum(dbuv)(0))
        return runs[-1] - 1

    def step_db(over: float) -> float:  # compression is about in proportion to power
        return float(np.clip(-10 * math.log10(max(over + 1, 1e-9)), -10, 20))

    dbuv = _level_where(excess_db, step_db, 0.01)
    progress.report(label, 1, 1)
    return _dbm(dbuv - 1, circuit, route)


def _level_where(
    excess: Callable[[float], float], step_db: Callable[[float], float], tolerance: float
) -> float:
    """The level at which a rising `excess` is zero. The last one tried is the one returned."""
    dbuv = _FIRST_DBUV
    ends: dict[bool, tuple[float, float]] = {}  # the nearest level and excess on either side
    for run in range(1, 3 * _MOST_RUNS):
        over = excess(dbuv)
        if abs(over) <= tolerance or (len(ends) == 2 and run >= _MOST_RUNS):
            return dbuv
        ends[over > 0] = dbuv, over
        if len(ends) == 2:
            (low, under), (high, above) = ends[False], ends[True]
            share = float(np.clip(under / (under - above), 0.05, 0.95))
            guess = dbuv + step_db(over)
            dbuv = guess if low < guess < high and run < 4 else low + share * (high - low)
        else:
            dbuv += float(np.clip(step_db(over), -20, 20))
        if not 0 < dbuv < _HIGHEST_DBUV:
            break
    return math.inf if dbuv > _FIRST_DBUV else -math.inf


def _spectrum(
    circuit: Circuit, route: Route, frequency_hz: float, tones: Mapping[int, float]
) -> Callable[[float], Callable[[int], float]]:
    """From the reference tone's undistorted output level, to the dBµV at each step."""
    source, load = (circuit.ports[index].ohms for index in route)
    if not all(0 < port.ohms < math.inf for port in circuit.ports):
        raise InputError("distortion needs a resistance at every port; give each one")
    for cycles in (40, 80, 160, 320, 640):  # closer tones for a narrower band
        spacing_hz = frequency_hz / cycles
        around = frequency_hz + spacing_hz * np.arange(-2, 3)
        gains = np.abs(ngspice.solve(circuit, around).s[:, route[1], route[0]])
        if gains.min() > 0.85 * gains.max():
            break
    if gains.min() < 1e-6:
        at = format_quantity(frequency_hz, "Hz")
        raise InputError(f"next to nothing passes at {at}; choose a frequency in the pass band")
    count = 2 * cycles * _STEPS_PER_CYCLE
    step_s = 2 / spacing_hz / count

    def run(dbuv: float) -> Callable[[int], float]:
        emf = 2e-6 * math.sqrt(2 * source / load)
        drive = {
            float(around[step + 2]): emf * 10 ** ((dbuv + db) / 20) / float(gains[step + 2])
            for step, db in tones.items()
        }
        times, volts = waveform(
            circuit, route, drive, step_s=step_s, ramp_s=0.7 / spacing_hz, stop_s=3.5 / spacing_hz
        )
        window = 1 - np.cos(2 * np.pi * np.arange(count) / count)
        bins = np.abs(np.fft.rfft(window * _last_samples(times, volts, step_s, count))) / count
        return lambda step: 20 * math.log10(max(bins[2 * (cycles + step)], 1e-30) * 2**0.5) + 120

    return run


def _last_samples(times: Floats, volts: Floats, step_s: float, count: int) -> Floats:
    """`count` equally spaced samples from the end, where ngspice shortens its last steps."""
    times, volts = times[:-4], volts[:-4]
    if len(times) > count and np.allclose(np.diff(times[-count:]), step_s, rtol=1e-5, atol=0):
        return volts[-count:]
    from scipy.interpolate import make_interp_spline

    wanted = times[-1] - step_s * np.arange(count)[::-1]
    return np.asarray(make_interp_spline(times, volts, 5)(wanted))


def _dbm(dbuv: float, circuit: Circuit, route: Route) -> float:
    return dbuv - 90 - 10 * math.log10(circuit.ports[route[1]].ohms)
