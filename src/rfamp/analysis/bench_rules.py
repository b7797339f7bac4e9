"""The rule that holds a design against a measured file."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from rfamp.analysis.checks import Evidence, Mark, Reading
from rfamp.analysis.comparison import Offset, Overlay, as_measured, bracket_hz, overlay
from rfamp.analysis.figures import figures
from rfamp.analysis.measurement import Measurement
from rfamp.circuit.model import Circuit, with_values
from rfamp.circuit.response import Band, Route
from rfamp.errors import InputError
from rfamp.units import format_band, format_quantity


@dataclass(frozen=True)
class AgainstBench:
    """Any of several limits. `values` are those of parts that were set otherwise on the bench."""

    route: Route
    measurement: Measurement
    band: Band | None = None
    offset: Offset = None
    values: tuple[tuple[str, float], ...] = ()
    max_rms_db: float | None = None
    max_error_db: float | None = None
    max_shift: float | None = None
    quartiles: bool = False
    bracket: Literal["lower", "upper"] | None = None

    @property
    def bands_hz(self) -> tuple[Band, ...]:
        return (self.band,) if self.band else ()

    def marks(self) -> tuple[Mark, ...]:
        return ()

    def circuit(self, evidence: Evidence) -> Circuit:
        return with_values(evidence.circuit, dict(self.values)) if self.values else evidence.circuit

    def overlay(self, evidence: Evidence, band: Band | None = None) -> Overlay:
        """Over the whole sweep, unless a band is named."""
        return _overlay(self, evidence, band or tuple(evidence.survey.frequency_hz[[0, -1]]))

    def read(self, evidence: Evidence) -> tuple[Reading, ...]:
        found = self.overlay(evidence, None if self.quartiles else self.band)
        readings = []
        for label, value, limit_db, at_hz in (
            ("RMS difference", found.rms_error_db, self.max_rms_db, None),
            ("worst difference", abs(found.worst_error_db), self.max_error_db, found.worst_hz),
        ):
            if limit_db is not None:
                limit = f"≤ {format_quantity(limit_db, 'dB')}"
                readings.append(Reading(label, value, "dB", limit, limit_db - value, "dB", at_hz))
        if self.max_shift is not None:
            limit = f"0 ± {format_quantity(self.max_shift, '%')}"
            for shift in [each.shift for each in found.cutoffs] or [math.nan]:
                margin = self.max_shift - abs(shift)
                readings.append(Reading("cutoff shift", shift, "%", limit, margin, "%"))
        if self.quartiles:
            readings.append(self._between_quartiles(found))
        if self.bracket:
            readings.append(self._in_bracket(evidence, found))
        return tuple(readings)

    def _between_quartiles(self, found: Overlay) -> Reading:
        f = found.frequency_hz
        low_hz, high_hz = self.band or (f[0], f[-1])
        readings_db = found.measured_db[(f >= low_hz) & (f <= high_hz)]
        if not len(readings_db):
            raise InputError(f"{found.file} has no reading in {format_band(low_hz, high_hz)}")
        low, high = np.percentile(readings_db, [25, 75]).tolist()
        median = float(np.median(np.interp(np.linspace(low_hz, high_hz, 101), *found.curve)))
        label, limit = f"median gain {format_band(low_hz, high_hz)}", f"{low:.1f} to {high:.1f} dB"
        return Reading(label, median, "dB", limit, min(median - low, high - median), "dB")

    def _in_bracket(self, evidence: Evidence, found: Overlay) -> Reading:
        cutoff_hz = figures(evidence.survey, self.route).pass_band_hz[self.bracket == "upper"]
        circuit = as_measured(self.circuit(evidence), self.route, self.measurement)[0]
        low, high = bracket_hz(circuit, evidence.engine, found, cutoff_hz)
        limit = format_band(float(f"{low:.3g}"), float(f"{high:.3g}"))
        margin = min(cutoff_hz / low - 1, 1 - cutoff_hz / high)
        return Reading(f"{self.bracket} cutoff", cutoff_hz, "Hz", limit, margin, "%")


@lru_cache(maxsize=16)  # a verdict and the plot need the same
def _overlay(rule: AgainstBench, evidence: Evidence, band: Band) -> Overlay:
    circuit = rule.circuit(evidence)
    return overlay(circuit, evidence.engine, rule.route, rule.measurement, band, rule.offset)
