"""CCIR channels, broadcast bands, and a catalogue figure that depends on frequency."""

import re
from dataclasses import dataclass

import numpy as np

from rfamp.circuit.response import Band, Floats
from rfamp.errors import InputError, quoted

BANDS_HZ: dict[str, Band] = {
    "I": (47e6, 68e6),
    "FM": (87.5e6, 108e6),
    "III": (174e6, 230e6),
    "VHF": (30e6, 300e6),
    "UHF": (300e6, 1e9),
}
# First and last number, the first one's lower edge, and the spacing.
_RASTERS = ((2, 4, 47e6, 7e6), (5, 12, 174e6, 7e6), (21, 69, 470e6, 8e6))


def ccir_channel(name: str) -> tuple[str, float]:
    """The usual name and the centre frequency of a channel such as "E21", "ch 21" or "21"."""
    match = re.fullmatch(r"(?:ch)? ?e? ?(\d{1,2})", name.strip().lower())
    number = int(match[1]) if match else 0
    for first, last, edge_hz, spacing_hz in _RASTERS:
        if first <= number <= last:
            return f"E{number}", edge_hz + (number - first + 0.5) * spacing_hz
    raise InputError(
        f"{quoted(name)} is no CCIR channel; choose from E2-E12 and E21-E69, or give a frequency"
    )


@dataclass(frozen=True)
class Curve:
    """Values over bands, of which the narrowest counts; or at points, joined straight in √f."""

    bands: tuple[tuple[Band, float], ...] = ()
    points: tuple[tuple[float, float], ...] = ()  # rising in frequency

    @classmethod
    def flat(cls, value: float) -> "Curve":
        return cls(bands=(((0, np.inf), value),))

    @property
    def values(self) -> list[float]:
        return [value for _, value in (*self.bands, *self.points)]

    def at(self, frequency_hz: Floats, skin_effect: bool = False) -> Floats:
        """NaN outside every band. Past the points it holds, or by skin effect goes on as √f."""
        if self.points:
            known_hz, values = np.array(self.points).T
            nearest_hz = np.clip(frequency_hz, known_hz[0], known_hz[-1])
            found = np.interp(np.sqrt(nearest_hz), np.sqrt(known_hz), values)
            return np.asarray(found * np.sqrt(frequency_hz / nearest_hz) if skin_effect else found)
        found = np.full(len(frequency_hz), np.nan)
        for (low, high), value in sorted(self.bands, key=lambda each: each[0][0] - each[0][1]):
            found[(frequency_hz >= low) & (frequency_hz <= high)] = value
        return found
