"""Run a design: its sweep, its figures and the verdict of each check."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from rfamp.analysis.amplifier import Amplifier, examine
from rfamp.analysis.bench_rules import AgainstBench
from rfamp.analysis.bias import review
from rfamp.analysis.checks import Cost, Evidence, Verdict, judge
from rfamp.analysis.comparison import Overlay
from rfamp.analysis.design import Design
from rfamp.analysis.figures import Figures, figures
from rfamp.analysis.survey import survey
from rfamp.circuit.response import Floats, Response, Route
from rfamp.engines.choice import NGSPICE, Engine

if TYPE_CHECKING:
    import skrf

_DELAY_STEP = 1e-7  # relative; the delay is a local derivative, so a coarse sweep cannot alias it


@dataclass(frozen=True, eq=False)
class RouteResult:
    """What happens between one input and one output. Arrays follow the sweep's frequencies."""

    route: Route
    source: str
    load: str
    figures: Figures
    gain_db: Floats = field(repr=False)
    group_delay_s: Floats = field(repr=False)
    centre_delay_s: float  # in the middle of the pass band


@dataclass(frozen=True, eq=False)
class Bench:
    """A check's measured file over the simulation."""

    name: str
    overlay: Overlay
    is_as_drawn: bool  # whether its levels are absolute, and its pads set as in the design


@dataclass(frozen=True, eq=False)
class Result:
    """A simulated design."""

    design: Design = field(repr=False)
    engine: str
    routes: tuple[RouteResult, ...]
    verdicts: tuple[Verdict, ...]
    response: Response = field(repr=False)  # at the sweep's frequencies
    survey: Response = field(repr=False)  # wherever figures and checks needed it
    amplifier: Amplifier | None = field(default=None, repr=False)  # of an active circuit
    bench: tuple[Bench, ...] = field(default=(), repr=False)

    @property
    def passed(self) -> bool:
        return all(verdict.passed for verdict in self.verdicts)

    @property
    def figures(self) -> Figures:
        """The figures of the first route, which is the only one of a two-port."""
        return self.routes[0].figures

    @property
    def cutoffs_hz(self) -> tuple[float, ...]:
        return self.figures.cutoffs_hz

    @property
    def frequency_hz(self) -> Floats:
        return self.response.frequency_hz

    @property
    def gain_db(self) -> Floats:
        return self.routes[0].gain_db

    @property
    def network(self) -> "skrf.Network":
        """The sweep's S-parameters, at the circuit's own port impedances."""
        return self.response.to_network()


def gather(design: Design, engine: Engine) -> Evidence:
    """Survey the design for its checks."""
    if design.circuit.is_biased and engine is NGSPICE:
        review(design.circuit, design.sweep.band)
    bands = [band for check in design.checks for band in check.rule.bands_hz]
    response = survey(design.circuit, engine, design.sweep.band, bands, design.routes)
    return Evidence(design.circuit, engine, response, design)


def verdicts(
    design: Design, evidence: Evidence, without: Sequence[Cost] = ()
) -> tuple[Verdict, ...]:
    return tuple(judge(check, evidence) for check in design.checks if check.cost not in without)


def run(design: Design, engine: Engine, distortion_hz: Sequence[float] | None = None) -> Result:
    """`distortion_hz` is as `examine` takes it."""
    evidence = gather(design, engine)
    found = [figures(evidence.survey, route) for route in design.routes]
    centres_hz = [_middle_hz(each) for each in found]
    count = design.sweep.points
    frequency_hz = np.concatenate([design.sweep.frequencies_hz(), centres_hz])
    here = engine.solve(design.circuit, frequency_hz)
    beside = engine.solve(design.circuit, frequency_hz * (1 - _DELAY_STEP))
    routes = []
    for index, (source, load) in enumerate(design.routes):
        turn = np.angle(beside.s[:, load, source] * here.s[:, load, source].conj())
        # Across a transmission zero the phase jumps, and that is no delay.
        delay_s = np.where(np.abs(turn) < 1, turn, np.nan) / (
            2 * np.pi * frequency_hz * _DELAY_STEP
        )
        routes.append(
            RouteResult(
                route=(source, load),
                source=design.circuit.ports[source].name,
                load=design.circuit.ports[load].name,
                figures=found[index],
                gain_db=here.db((source, load))[:count],
                group_delay_s=delay_s[:count],
                centre_delay_s=float(delay_s[count + index]),
            )
        )
    response = here.take(np.arange(count))
    amplifier = examine(design, evidence, distortion_hz) if design.circuit.is_active else None
    slow: list[Cost] = ["yield", "distortion"] if distortion_hz is None else ["yield"]
    judged = verdicts(design, evidence, slow)
    bench = tuple(
        Bench(
            check.name or "bench", rule.overlay(evidence), not rule.values and rule.offset != "auto"
        )
        for check in design.checks
        if isinstance(rule := check.rule, AgainstBench)
    )
    return Result(
        design, engine.name, tuple(routes), judged, response, evidence.survey, amplifier, bench
    )


def _middle_hz(found: Figures) -> float:
    low, high = found.pass_band_hz
    return float(np.sqrt(low * high)) if found.shape == "bandpass" else (low + high) / 2
