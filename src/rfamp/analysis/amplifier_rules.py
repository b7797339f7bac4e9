"""The rules for amplifiers: bias, ratings, stability, noise, maximum gain and distortion."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from rfamp.analysis import distortion
from rfamp.analysis.bias import Corner, corners
from rfamp.analysis.checks import Evidence, Mark, Reading
from rfamp.analysis.stability import maximum_gain_db, stabilities, two_port
from rfamp.circuit.model import Circuit
from rfamp.circuit.response import Band, Route
from rfamp.engines.noise import noise_figure_db
from rfamp.engines.operating import operating_point
from rfamp.units import format_band, format_quantity

NOISE_POINTS = 21
Span = tuple[float, float]  # of temperature


class _Unplotted:
    """A rule that needs nothing of the sweep, and leaves no mark on its plot."""

    @property
    def route(self) -> Route:
        return (0, 0)

    @property
    def bands_hz(self) -> tuple[Band, ...]:
        return ()

    def marks(self) -> tuple[Mark, ...]:
        return ()


@dataclass(frozen=True)
class BiasWindow(_Unplotted):
    """A transistor's Ic or Vce, nominally or at the worst corner of hFE and `celsius`."""

    device: str
    unit: Literal["A", "V"]
    wanted: float
    tolerance: float
    celsius: Span | None = None

    def read(self, evidence: Evidence) -> tuple[Reading, ...]:
        nominal = (Corner("", operating_point(evidence.circuit)),)
        values = []
        for corner in corners(evidence.circuit, self.celsius) if self.celsius else nominal:
            bias = corner.point.transistors[self.device]
            values.append((bias.ic_amps if self.unit == "A" else bias.vce_volts, corner.label))
        value, where = max(values, key=lambda pair: abs(pair[0] - self.wanted))
        label = f"{self.device} {'Ic' if self.unit == 'A' else 'Vce'}{where and f' ({where})'}"
        limit = (
            f"{format_quantity(self.wanted, self.unit)} ± {format_quantity(self.tolerance, '%')}"
        )
        margin = self.tolerance - abs(value / self.wanted - 1)
        return (Reading(label, value, self.unit, limit, margin, "%"),)


@dataclass(frozen=True)
class WithinRatings(_Unplotted):
    """Every transistor keeps its data sheet's limits at every corner of hFE and `celsius`."""

    celsius: Span

    def read(self, evidence: Evidence) -> tuple[Reading, ...]:
        return rating_readings(evidence.circuit, corners(evidence.circuit, self.celsius))


def rating_readings(circuit: Circuit, found: tuple[Corner, ...]) -> tuple[Reading, ...]:
    """For each transistor, the ratings that it breaks; or else the one that it comes nearest."""
    readings: list[Reading] = []
    for device in (each for each in circuit.devices if each.is_transistor):
        ratings, own = device.model.ratings, []
        for name, limit, unit, field in (
            ("VCEO", ratings.vceo_volts, "V", "vce_volts"),
            ("Ic max", ratings.ic_max_amps, "A", "ic_amps"),
            ("dissipation", ratings.power_watts, "W", "power_watts"),
        ):
            if limit:
                value = max(getattr(c.point.transistors[device.name], field) for c in found)
                label, text = f"{device.name} {name} rating", f"≤ {format_quantity(limit, unit)}"
                own.append(Reading(label, value, unit, text, 1 - value / limit, "%"))
        own.sort(key=lambda reading: reading.margin)
        readings += [reading for reading in own if not reading.holds] or own[:1]
    return tuple(readings)


@dataclass(frozen=True)
class Stable(_Unplotted):
    """μ or K stays at or above `limit`: between any two ports, and in each active block alone."""

    band: Band
    factor: Literal["mu", "k"] = "mu"
    limit: float = 1.0

    def read(self, evidence: Evidence) -> tuple[Reading, ...]:
        readings = []
        for each in stabilities(evidence.circuit, evidence.engine, self.band):
            value, at_hz = (each.mu, each.mu_hz) if self.factor == "mu" else (each.k, each.k_hz)
            label = f"{each.block} {'μ' if self.factor == 'mu' else 'K'} {format_band(*self.band)}"
            margin = value - self.limit
            readings.append(
                Reading(label.strip(), value, "", f"≥ {self.limit:g}", margin, "", at_hz)
            )
        return tuple(readings)


@dataclass(frozen=True)
class BandFigure:
    """A ceiling on the noise figure, or a floor under the maximum gain."""

    route: Route
    band: Band
    quantity: Literal["noise figure", "maximum gain"]
    limit_db: float

    @property
    def bands_hz(self) -> tuple[Band, ...]:
        return (self.band,)

    def marks(self) -> tuple[Mark, ...]:
        return ()

    def read(self, evidence: Evidence) -> tuple[Reading, ...]:
        if self.quantity == "noise figure":
            f = np.unique(np.linspace(*self.band, NOISE_POINTS))
            values = noise_figure_db(evidence.circuit, self.route, f)
            margins, sign = self.limit_db - values, "≤"
        else:
            inside = evidence.survey.within(self.band)
            f, values = inside.frequency_hz, maximum_gain_db(two_port(inside, self.route))
            margins, sign = values - self.limit_db, "≥"
        worst = margins.argmin()
        label = f"{self.quantity} {format_band(*self.band)}"
        limit = f"{sign} {format_quantity(self.limit_db, 'dB')}"
        value, margin, at_hz = (float(x[worst]) for x in (values, margins, f))
        return (Reading(label, value, "dB", limit, margin, "dB", at_hz),)


@dataclass(frozen=True)
class OutputLimit:
    """A floor under P1dB or OIP3 in dBm, or under the level for -60 dB intermodulation in dBµV."""

    route: Route
    at_hz: tuple[float, ...]
    quantity: Literal["P1dB", "OIP3", "din", "two-tone"]
    limit: float

    @property
    def bands_hz(self) -> tuple[Band, ...]:
        return tuple((f, f) for f in self.at_hz)

    def marks(self) -> tuple[Mark, ...]:
        return ()

    def read(self, evidence: Evidence) -> tuple[Reading, ...]:
        return tuple(self._read_at(evidence.circuit, f) for f in self.at_hz)

    def _read_at(self, circuit: Circuit, at_hz: float) -> Reading:
        name, unit = str(self.quantity), "dBm"
        if self.quantity == "P1dB":
            value = distortion.compression_dbm(circuit, self.route, at_hz)
        elif self.quantity == "OIP3":
            value = distortion.intermodulation(circuit, self.route, at_hz, "two-tone").intercept_dbm
        else:
            value = distortion.intermodulation(circuit, self.route, at_hz, self.quantity).level_dbuv
            name, unit = f"output ({'DIN 45004B' if name == 'din' else name})", "dBuV"
        label = f"{name} at {format_quantity(at_hz, 'Hz', 6)}"
        limit = f"≥ {format_quantity(self.limit, unit)}"
        return Reading(label, value, unit, limit, value - self.limit, "dB", at_hz)
