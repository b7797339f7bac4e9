"""What an active circuit has besides its response: bias, stability, noise and distortion."""

import logging
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from rfamp.analysis.amplifier_rules import NOISE_POINTS, OutputLimit, rating_readings
from rfamp.analysis.bench_rules import AgainstBench
from rfamp.analysis.bias import Corner, corners
from rfamp.analysis.cascade import Link, cascade
from rfamp.analysis.checks import Evidence
from rfamp.analysis.design import Design
from rfamp.analysis.distortion import Distortion, distortion
from rfamp.analysis.figures import HALF_POWER_DB, crossings_hz, figures
from rfamp.analysis.rules import BandLimit
from rfamp.analysis.stability import WATCHED_BAND, Stability, maximum_gain_db, stabilities, two_port
from rfamp.circuit.response import Band, Floats, Response, Route
from rfamp.engines.noise import noise_figure_db
from rfamp.engines.operating import Bias, HybridPi, hybrid_pi
from rfamp.units import format_band

Span = tuple[float, float]  # lowest and highest
CASCADED = (1, 2, 3, 4)
_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class InBand:
    """One route's figures over its working band."""

    route: Route = field(repr=False)
    source: str
    load: str
    band_hz: Band
    gain_db: Span
    median_gain_db: float
    maximum_gain_db: Span
    input_return_loss_db: float
    output_return_loss_db: float
    noise_figure_db: Span
    cascaded_bandwidths_hz: tuple[float, ...]  # the upper cutoff of each count in CASCADED
    distortion: tuple[Distortion, ...]
    cascade: tuple[Link, ...]
    noise_curve: tuple[Floats, Floats] = field(repr=False)  # Hz and dB


@dataclass(frozen=True, eq=False)
class Amplifier:
    """The first of `corners` is the nominal one, and the first of `stability` the whole circuit."""

    corners: tuple[Corner, ...]
    hybrid_pi: Mapping[str, HybridPi]
    stability: tuple[Stability, ...]
    bands: tuple[InBand, ...]

    @property
    def transistors(self) -> Mapping[str, Bias]:
        return self.corners[0].point.transistors if self.corners else {}

    @property
    def supply_amps(self) -> Mapping[str, float]:
        return self.corners[0].point.supply_amps if self.corners else {}


def examine(design: Design, evidence: Evidence, at_hz: Sequence[float] | None) -> Amplifier:
    """Distortion is left out if `at_hz` is None; if it is empty, the design's own are taken."""
    circuit = design.circuit
    found = corners(circuit) if circuit.is_biased else ()
    for reading in rating_readings(circuit, found):
        if not reading.holds:
            _log.warning("%s is broken: it must be %s", reading.label, reading.limit)
    biases = found[0].point.transistors if found else {}
    amplifying = [biases[d.name] for d in circuit.devices if d.model.coverage and d.name in biases]
    amplifying = amplifying or [bias for bias in biases.values() if bias.ic_amps > 1e-6]
    hybrids = dict(zip((b.name for b in amplifying), hybrid_pi(circuit, amplifying), strict=True))
    if evidence.survey.transfer != "power":
        return Amplifier(found, hybrids, (), ())
    stability = stabilities(circuit, evidence.engine, WATCHED_BAND)
    for each in stability:
        if each.unstable_hz:
            _log.warning(
                "%s may oscillate with some source or load: μ falls to %.3f, within %s",
                each.block or design.name,
                each.mu,
                format_band(*(float(f"{f:.3g}") for f in each.unstable_hz)),
            )
    bands = tuple(_in_band(design, evidence, route, at_hz) for route in design.routes)
    return Amplifier(found, hybrids, stability, bands)


def working_band(design: Design, survey: Response, route: Route) -> Band:
    """What the route's checks on gain or pass-band loss span; without any, its pass band."""
    rules = [check.rule for check in design.checks if check.rule.route == route]
    passing = (("gain", "at least"), ("loss", "at most"), ("gain spread", "at most"))
    bands = [r.band for r in rules if isinstance(r, BandLimit) and (r.quantity, r.bound) in passing]
    bands = bands or [r.band for r in rules if isinstance(r, AgainstBench) and r.band]
    if not bands:
        return figures(survey, route).pass_band_hz
    return min(low for low, _ in bands), max(high for _, high in bands)


def cascaded_bandwidth_hz(survey: Response, route: Route, stages: int) -> float:
    """The upper cutoff of this many such stages in a row, if they do not load each other.

    For a single pole at f it is f sqrt(2^(1/n) - 1).
    """
    f, db = survey.frequency_hz, survey.db(route)
    found = crossings_hz(f, db, db.max() - HALF_POWER_DB / stages)
    return float(next(iter(found[found > f[db.argmax()]]), math.nan))


def _in_band(
    design: Design, evidence: Evidence, route: Route, at_hz: Sequence[float] | None
) -> InBand:
    circuit, survey = design.circuit, evidence.survey
    band = working_band(design, survey, route)
    inside, grid = survey.within(band), np.unique(np.linspace(*band, NOISE_POINTS))
    noise_db = noise_figure_db(circuit, route, grid)
    middle_hz = float(f"{math.sqrt(band[0] * band[1]):.3g}")
    if at_hz is not None and len(design.routes) > 1:
        at_hz = [f for f in at_hz if band[0] <= f <= band[1]]
    if at_hz is not None and not at_hz:
        rules = [check.rule for check in design.checks if check.rule.route == route]
        at_hz = [f for r in rules if isinstance(r, OutputLimit) for f in r.at_hz] or [middle_hz]
    evenly = np.interp(np.linspace(*band, 101), survey.frequency_hz, survey.db(route))
    return InBand(
        route=route,
        source=circuit.ports[route[0]].name,
        load=circuit.ports[route[1]].name,
        band_hz=band,
        gain_db=_span(inside.db(route)),
        median_gain_db=float(np.median(evenly)),
        maximum_gain_db=_span(maximum_gain_db(two_port(inside, route))),
        input_return_loss_db=-float(inside.db((route[0], route[0])).max()),
        output_return_loss_db=-float(inside.db((route[1], route[1])).max()),
        noise_figure_db=_span(noise_db),
        cascaded_bandwidths_hz=tuple(cascaded_bandwidth_hz(survey, route, n) for n in CASCADED),
        distortion=tuple(distortion(circuit, route, f) for f in sorted(set(at_hz or ()))),
        cascade=cascade(circuit, route, middle_hz),
        noise_curve=(grid, noise_db),
    )


def _span(values: Floats) -> Span:
    return float(values.min()), float(values.max())
