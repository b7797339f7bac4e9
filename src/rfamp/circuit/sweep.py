"""The frequencies at which results are wanted."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from rfamp.circuit.response import Band, Floats

MAX_POINTS = 100_001


@dataclass(frozen=True)
class Sweep:
    """`points` frequencies from `start_hz` to `stop_hz`, both included."""

    start_hz: float
    stop_hz: float
    points: int = 1001
    spacing: Literal["linear", "log"] = "linear"

    @property
    def band(self) -> Band:
        return self.start_hz, self.stop_hz

    def frequencies_hz(self) -> Floats:
        if self.spacing == "log":
            return np.geomspace(self.start_hz, self.stop_hz, self.points, dtype=np.float64)
        return np.linspace(self.start_hz, self.stop_hz, self.points, dtype=np.float64)
