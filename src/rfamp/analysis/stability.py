"""Stability factors and maximum gain, of ``s[..., out, in]`` between two ports."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from rfamp.analysis.survey import merged
from rfamp.circuit.model import Circuit
from rfamp.circuit.response import Band, Complexes, Floats, Response, Route
from rfamp.engines.choice import Engine
from rfamp.engines.ngspice import log_grid

WATCHED_BAND = (1e6, 1e10)  # `sim` warns of instability anywhere in it
_POINTS_PER_DECADE = 40
# Behind a lossless filter's stop band K and μ are 0/0. A loss of 1e-7 dB settles them.
_TRACE_OF_LOSS = 1 - 1e-8


@dataclass(frozen=True)
class Stability:
    """The worst of a band. μ > 1 means that no passive source and load make it oscillate."""

    block: str  # empty for the circuit itself
    band_hz: Band
    mu: float
    mu_hz: float
    k: float
    k_hz: float
    unstable_hz: Band | None  # from the first to the last point where μ < 1
    response: Response = field(repr=False, compare=False)


def two_port(response: Response, route: Route) -> Complexes:
    """The two-port along a route, with every other port terminated."""
    ends = list(route)
    return response.s[..., ends, :][..., ends]


def rollett_k(s: Complexes) -> Floats:
    """K = (1 - |S11|² - |S22|² + |Δ|²) / 2 |S12 S21|."""
    s11, s22, loop, delta = _terms(s)
    return _ratio(1 - abs(s11) ** 2 - abs(s22) ** 2 + abs(delta) ** 2, 2 * loop)


def mu(s: Complexes) -> Floats:
    """Edwards and Sinsky's μ = (1 - |S11|²) / (|S22 - Δ S11*| + |S12 S21|)."""
    s11, s22, loop, delta = _terms(s)
    return _ratio(1 - abs(s11) ** 2, abs(s22 - delta * s11.conj()) + loop)


def maximum_gain_db(s: Complexes) -> Floats:
    """The gain with both ports matched where K ≥ 1, and otherwise the maximum stable gain."""
    s11, s22, loop, delta = _terms(s)
    # K |S12 S21|, so that a unilateral two-port needs no case of its own
    half = np.maximum((1 - abs(s11) ** 2 - abs(s22) ** 2 + abs(delta) ** 2) / 2, loop)
    gain = _ratio(abs(s[..., 1, 0]) ** 2, half + np.sqrt(half**2 - loop**2))
    return np.asarray(10 * np.log10(np.maximum(gain, 1e-40)))


def load_circle(s: Complexes) -> tuple[complex, float]:
    """Centre and radius of the loads that make |Γin| = 1. Swap the ports for the sources."""
    s11, s22, loop, delta = _terms(s)
    scale = float(abs(s22) ** 2 - abs(delta) ** 2) or 1e-30
    return complex(np.conj(s22 - delta * np.conj(s11))) / scale, float(loop) / abs(scale)


def stabilities(circuit: Circuit, engine: Engine, band: Band) -> tuple[Stability, ...]:
    """The circuit, between any two ports; then each active block by itself."""
    named = [("", circuit), *active_blocks(circuit)]
    return tuple(_stability(name, each, engine, band) for name, each in named)


@lru_cache(maxsize=32)  # a block may be used many times
def scan(circuit: Circuit, engine: Engine, band: Band) -> Response:
    """The response on a log grid, with more points in the deepest dips of μ."""
    coarse = engine.solve(circuit, log_grid(band, _POINTS_PER_DECADE))
    f, values = coarse.frequency_hz, lowest(coarse)[0]
    inner = values[1:-1]
    dips = 1 + np.flatnonzero((inner < np.minimum(values[:-2], values[2:]) - 1e-6) & (inner < 1.2))
    spans = [np.linspace(f[i - 1], f[i + 1], 17) for i in dips[np.argsort(values[dips])][:3]]
    return merged([coarse, engine.solve(circuit, np.concatenate(spans))]) if spans else coarse


def _stability(name: str, circuit: Circuit, engine: Engine, band: Band) -> Stability:
    response = scan(circuit, engine, band)
    f = response.frequency_hz
    mus, ks = lowest(response)
    below = f[mus < 1].tolist()
    return Stability(
        block=name,
        band_hz=band,
        mu=float(mus.min()),
        mu_hz=float(f[mus.argmin()]),
        k=float(ks.min()),
        k_hz=float(f[ks.argmin()]),
        unstable_hz=(below[0], below[-1]) if below else None,
        response=response,
    )


def lowest(response: Response) -> tuple[Floats, Floats]:
    """μ and K at each frequency, of the pair of ports that is worst there."""
    routes = combinations(range(len(response.ports)), 2)
    s = np.stack([two_port(response, each) for each in routes])
    return mu(s).min(axis=0), rollett_k(s).min(axis=0)


def active_blocks(circuit: Circuit, prefix: str = "") -> Iterator[tuple[str, Circuit]]:
    for block in circuit.blocks:
        inner = block.circuit
        if inner.is_active and all(0 < port.ohms < math.inf for port in inner.ports):
            yield prefix + block.name, inner
        yield from active_blocks(inner, f"{prefix}{block.name}.")


def _terms(s: Complexes) -> tuple[Complexes, Complexes, Floats, Complexes]:
    """S11, S22, |S12 S21| and the determinant Δ."""
    s = s * _TRACE_OF_LOSS
    s11, s22, through = s[..., 0, 0], s[..., 1, 1], s[..., 0, 1] * s[..., 1, 0]
    return s11, s22, np.abs(through), s11 * s22 - through


def _ratio(top: ArrayLike, bottom: Floats) -> Floats:
    return np.asarray(np.divide(top, np.maximum(bottom, 1e-30)))
