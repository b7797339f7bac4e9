"""From a transmitter to the level at an aerial's terminals, over flat and mirror-like ground."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rfamp.circuit.response import Floats
from rfamp.engines.noise import STANDARD_KELVIN

OHMS = 75.0
LIGHT_M_PER_S = 299_792_458.0
DIPOLE_DBI = 10 * math.log10(1.64)
_SPACE_OHMS = 120 * math.pi
_BOLTZMANN = 1.380649e-23
_DEEPEST_NULL = 1e-3  # a perfect null has no level in dB
_HEIGHTS = 4001


def field_dbuv_per_m(power_watts: float, gain_dbi: float, distance_m: float) -> float:
    """In free space, E = sqrt(P G Z0 / 4π) / d."""
    volts_per_m = math.sqrt(power_watts * _SPACE_OHMS / (4 * math.pi)) / distance_m
    return 20 * math.log10(volts_per_m) + 120 + gain_dbi


def aerial_dbuv(field: float, wavelength_m: float, gain_dbd: float = 0, stack: int = 1) -> float:
    """Across a matched 75 Ω, from a field in dBµV/m: V² / R = (E² / Z0) G λ² / 4π."""
    area_m2 = wavelength_m**2 / (4 * math.pi)
    return field + 10 * math.log10(OHMS * area_m2 * stack / _SPACE_OHMS) + DIPOLE_DBI + gain_dbd


def noise_dbuv(bandwidth_hz: float) -> float:
    """Thermal noise at 290 K across a matched 75 Ω: V² = k T B R."""
    return 10 * math.log10(_BOLTZMANN * STANDARD_KELVIN * bandwidth_hz * OHMS) + 120


@dataclass(frozen=True)
class Reflection:
    """The direct wave and the one from the ground, at an aerial that can move within `reach_m`."""

    wavelength_m: float
    distance_m: float
    transmitter_m: float
    aerial_m: float
    reach_m: tuple[float, float]

    def gain_db(self, height_m: Floats | float) -> Floats:
        """Over the direct wave alone: |1 + exp j(π + k Δd)| = 2 |sin(k Δd / 2)|."""
        direct = np.hypot(self.distance_m, self.transmitter_m - height_m)
        mirrored = np.hypot(self.distance_m, self.transmitter_m + height_m)
        detour_m = 4 * self.transmitter_m * height_m / (direct + mirrored)
        factor = 2 * np.abs(np.sin(np.pi * detour_m / self.wavelength_m))
        return np.asarray(20 * np.log10(np.maximum(factor, _DEEPEST_NULL)))


def best_height_m(reflections: Sequence[Reflection]) -> float | None:
    """Where the channel that the ground helps least is helped most; of equals, the lowest.

    None if no height is within every aerial's reach.
    """
    low = max(each.reach_m[0] for each in reflections)
    high = min(each.reach_m[1] for each in reflections)
    if low > high:
        return None
    heights_m = np.linspace(low, high, _HEIGHTS)
    least_db = np.min([each.gain_db(heights_m) for each in reflections], axis=0)
    is_peak = least_db >= np.append(least_db[1:], -np.inf)
    return float(heights_m[np.argmax(is_peak & (least_db >= least_db.max() - 0.01))])
