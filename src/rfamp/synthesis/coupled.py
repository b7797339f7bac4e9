"""Resonators coupled through small capacitors, which keep a narrow filter's coils windable."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from rfamp.analysis.figures import cutoffs_hz
from rfamp.circuit.ladder import Arm, Part, ladder_circuit, numbered
from rfamp.circuit.response import Band
from rfamp.engines import linear
from rfamp.errors import SpecificationError

_HANDY_OHMS = 100.0  # a resonator's reactance
_HANDY_COUPLING_F = 1e-12
_LEAST_HENRIES = 5e-9


def coupled_resonators(
    values: Sequence[float], last: float, band: Band, source_ohms: float, load_ohms: float
) -> tuple[Arm, ...]:
    """Cohn's narrow-band design: equal shunt coils, and series capacitors as inverters.

    `values` are a low-pass prototype's, and `last` is its load as the last element sees it. The
    end capacitors match any source and load.
    """
    omega = 2 * math.pi * math.sqrt(band[0] * band[1])
    width = 2 * math.pi * (band[1] - band[0]) / omega
    couplings = [width / math.sqrt(a * b) for a, b in pairwise(values)]
    ends = ((values[0] / width, source_ohms), (values[-1] * last / width, load_ohms))
    reactance = min([_HANDY_OHMS, *(k / (omega * _HANDY_COUPLING_F) for k in couplings)])
    reactance = max(reactance, omega * _LEAST_HENRIES, *(2 * ohms / q for q, ohms in ends))
    total = 1 / (omega * reactance)
    series, loading = [], []
    for q, ohms in ends:
        step_up = math.sqrt(q * reactance / ohms - 1)
        series.append(1 / (omega * ohms * step_up))
        loading.append(series[-1] / (1 + step_up**-2))
    series[1:1] = loading[1:1] = [k * total for k in couplings]
    arms = [_series_capacitor(series[0])]
    for (before, after), farads in zip(pairwise(loading), series[1:], strict=True):
        if before + after >= total:
            raise _too_wide()
        parts = (Part("L", "", (reactance / omega,)), Part("C", "", (total - before - after,)))
        arms += [Arm("shunt", "parallel", parts), _series_capacitor(farads)]
    return numbered(arms)


def centred_resonators(
    values: Sequence[float],
    last: float,
    band: Band,
    half_power: Sequence[float],
    ohms: tuple[float, float],
) -> tuple[Arm, ...]:
    """As `coupled_resonators`, with the skew corrected so that the 3 dB points are as wanted."""
    low, high = band
    for _ in range(40):
        arms = coupled_resonators(values, last, (low, high), *ohms)
        if not half_power:
            return arms
        spread = half_power[1] / half_power[0]
        grid = np.geomspace(half_power[0] / spread, half_power[1] * spread, 601, dtype=float)
        found = cutoffs_hz(grid, linear.solve(ladder_circuit(arms, *ohms), grid).db((0, 1)))
        if len(found) != 2:
            break
        if np.abs(np.log(found / half_power)).max() < 2e-4 * math.log(spread):
            return arms
        centre = math.sqrt(low * high * math.prod(half_power) / found.prod())
        half = (high / low) ** (math.log(spread) / math.log(found[1] / found[0]) / 2)
        low, high = centre / half, centre * half
    raise _too_wide()


def coupled_trap(arm: Arm) -> Arm:
    """A shunt arm of series L and C as a capacitor in series with a tank, which has less L.

    The notch keeps its frequency and width; a little capacitance to ground comes with it.
    """
    henries, farads = (next(p.values[0] for p in arm.parts if p.kind == kind) for kind in "LC")
    step = max(1.5, (henries / farads) ** 0.25 / math.sqrt(_HANDY_OHMS))
    parts = (
        Part("C", "", (farads * step,)),
        Part("L", "", (henries / step**2,)),
        Part("C", "", (farads * step * (step - 1),)),
    )
    return Arm("shunt", "coupled", parts)


def _series_capacitor(farads: float) -> Arm:
    return Arm("series", "series", (Part("C", "", (farads,)),))


def _too_wide() -> SpecificationError:
    return SpecificationError(
        'the band is too wide for coupled resonators; use the topology "ladder"', place="topology"
    )
