"""The share of boards that will pass, which checks the rest fail, and which parts decide that."""

import contextlib
import logging
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from rfamp import progress
from rfamp.analysis import trials as mc
from rfamp.analysis.amplifier_rules import BandFigure, Stable
from rfamp.analysis.bias import beta_scale_ranges
from rfamp.analysis.checks import Check, Evidence, Mark, Reading, judge
from rfamp.analysis.design import Design
from rfamp.analysis.margins import FastRule, unit
from rfamp.analysis.survey import merged
from rfamp.analysis.workers import tallies
from rfamp.circuit.response import Band, Floats, Route
from rfamp.engines.choice import LINEAR, NGSPICE, Engine
from rfamp.engines.locate import find_library
from rfamp.engines.ngspice import log_grid
from rfamp.errors import InputError
from rfamp.units import format_quantity

_MOST_EXHAUSTIVE = 12  # parts, whose every corner is tried
_LEAST_IN_BAND = 15
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Spread:
    """`tolerances` are fractions, by the keys that `element_tolerances` takes."""

    tolerances: tuple[tuple[str, float], ...]
    distribution: mc.Distribution
    trials: int
    points: int
    seed: int


@dataclass(frozen=True)
class CheckYield:
    """Margins are in `margin_unit`, where "%" means a fraction. `corner` is 1 for a part at the
    top of its tolerance, and -1 at the bottom."""

    name: str
    failures: int
    margin_unit: str
    nominal_margin: float
    least_margin: float
    corner_margin: float
    corner: Mapping[str, int]


@dataclass(frozen=True)
class Influence:
    part: str
    share: float  # of the variance in a board's least margin


@dataclass(frozen=True)
class Worst:
    """The trial with the least margin, and that margin again from ngspice; NaN if it is missing."""

    check: str
    margin: float
    ngspice_margin: float
    margin_unit: str
    values: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Yield:
    """A Monte Carlo run. `interval` is Wilson's, at 95 % confidence."""

    engine: str
    trials: int
    passed: int
    fraction: float
    interval: tuple[float, float]
    interrupted: bool
    crashed: tuple[int, ...]
    checks: tuple[CheckYield, ...]
    influences: tuple[Influence, ...]
    worst: Worst
    spread: Spread = field(repr=False)
    design: Design = field(repr=False)
    frequency_hz: Floats = field(repr=False)
    nominal_db: Floats = field(repr=False)  # [route, frequency]
    tally: mc.Tally = field(repr=False)


@dataclass(frozen=True)
class MinYield:
    """The rule on the yield of a design's other checks."""

    spread: Spread
    limit: float
    route: Route = (0, 0)
    bands_hz: tuple[Band, ...] = ()

    def marks(self) -> tuple[Mark, ...]:
        return ()

    def read(self, evidence: Evidence) -> tuple[Reading, ...]:
        assert evidence.design is not None
        found = estimate(evidence.design, self.spread, None, with_corners=False)
        if found.interrupted:
            raise KeyboardInterrupt
        return (self.reading(found),)

    def reading(self, found: Yield) -> Reading:
        label, limit = f"yield of {found.trials} trials", f"≥ {format_quantity(self.limit, '%')}"
        return Reading(label, found.fraction, "%", limit, found.fraction - self.limit, "%")


def counted(checks: Sequence[Check]) -> list[Check]:
    """The small-signal checks. Those on bias and ratings bring their own corners."""
    kinds = FastRule | BandFigure | Stable
    return [check for check in checks if isinstance(check.rule, kinds) and not check.known_miss]


def estimate(
    design: Design,
    spread: Spread,
    engine: Engine | None,
    jobs: int | None = None,
    scheduler: str | None = None,
    with_corners: bool = True,
) -> Yield:
    checks = counted(design.checks)
    if not checks:
        raise InputError("a yield needs a check on the response that is no known miss; add one")
    is_fast = not design.circuit.is_active and all(isinstance(c.rule, FastRule) for c in checks)
    engine = engine or (LINEAR if is_fast else NGSPICE)
    if engine is LINEAR and not is_fast:
        raise InputError("this design's circuit or checks need ngspice; leave the engine open")
    plan = _plan(design, checks, spread, engine is LINEAR)
    nominal = Evidence(design.circuit, engine, merged([engine.solve(design.circuit, plan.grid_hz)]))
    verdicts = [judge(check, nominal) for check in checks]
    tally = _run(plan, spread.trials, jobs, scheduler)
    interrupted, names = tally.count < spread.trials, plan.names
    corners, corner_margins = _corners(plan, tally, skip=interrupted or not with_corners)
    worst = int(_scaled(plan, tally.least).argmin())
    board, again = mc.trial_circuit(plan, tally.least_deviations[worst]), float(tally.least[worst])
    if plan.is_linear:
        can_confirm = find_library() and not design.circuit.data_blocks
        again = float(mc.in_ngspice(plan, board)[0][worst]) if can_confirm else math.nan
    labels = [
        ": ".join(filter(None, [check.name, verdict.readings[0].label]))
        for check, verdict in zip(checks, verdicts, strict=True)
    ]
    units = [verdict.readings[0].margin_unit for verdict in verdicts]
    return Yield(
        engine=engine.name,
        trials=tally.count,
        passed=tally.passed,
        fraction=tally.passed / tally.count,
        interval=wilson(tally.passed, tally.count),
        interrupted=interrupted,
        crashed=tally.crashed,
        checks=tuple(
            CheckYield(
                labels[n],
                int(tally.failures[n]),
                units[n],
                min(reading.margin for reading in verdict.readings),
                float(tally.least[n]),
                float(corner_margins[n]),
                {name: int(sign) for name, sign in zip(names, corners[n], strict=True) if sign},
            )
            for n, verdict in enumerate(verdicts)
        ),
        influences=_influences(plan, tally),
        worst=Worst(
            labels[worst],
            float(tally.least[worst]),
            again,
            units[worst],
            {e.name: e.value for e in board.elements},
        ),
        spread=spread,
        design=design,
        frequency_hz=plan.frequency_hz,
        nominal_db=np.array([nominal.survey.db(route) for route in design.routes]),
        tally=tally,
    )


def wilson(passed: int, trials: int) -> tuple[float, float]:
    z = 1.959964
    half = z * math.sqrt(passed * (trials - passed) / trials + z**2 / 4)
    low, high = ((passed + z**2 / 2 + each) / (trials + z**2) for each in (-half, half))
    return max(low, 0), min(high, 1)


def _plan(design: Design, checks: Sequence[Check], spread: Spread, is_linear: bool) -> mc.Plan:
    circuit, rules = design.circuit, [check.rule for check in checks]
    grids = [replace(design.sweep, points=spread.points).frequencies_hz()]
    if circuit.is_active and design.sweep.spacing == "log":
        decades = math.log10(design.sweep.stop_hz / design.sweep.start_hz)
        grids = [log_grid(design.sweep.band, math.ceil((spread.points - 1) / decades))]
    for low, high in dict.fromkeys(band for rule in rules for band in rule.bands_hz):
        is_sparse = ((grids[0] >= low) & (grids[0] <= high)).sum() < _LEAST_IN_BAND
        count = 1 if low == high else _LEAST_IN_BAND if is_sparse or circuit.is_active else 2
        grids.append(np.linspace(low, high, count))
    return mc.Plan(
        circuit=circuit,
        rules=rules,
        grid_hz=np.concatenate(grids),
        routes=list(
            dict.fromkeys([*design.routes, *(r.route for r in rules if isinstance(r, FastRule))])
        ),
        plotted=len(design.routes),
        tolerances=mc.element_tolerances(circuit, dict(spread.tolerances)),
        beta_ranges=beta_scale_ranges(circuit) if circuit.is_biased else {},
        distribution=spread.distribution,
        seed=spread.seed,
        is_linear=is_linear,
    )


def _run(plan: mc.Plan, trials: int, jobs: int | None, scheduler: str | None) -> mc.Tally:
    total = None
    progress.report("Trials", 0, trials)
    try:
        with contextlib.closing(tallies(plan, trials, jobs, scheduler)) as results:
            for tally in results:
                total = mc.added(total, tally) if total else tally
                progress.report("Trials", total.count, trials)
    except KeyboardInterrupt:
        if total is None:
            raise
        _log.warning("interrupted after %d of %d trials", total.count, trials)
    assert total is not None
    if total.crashed:
        listed = ", ".join(map(str, total.crashed[:10]))
        _log.warning(
            "ngspice failed in %d trials, which count as failed: %s", len(total.crashed), listed
        )
    return total


def _scaled(plan: mc.Plan, margins: Floats) -> Floats:
    """Comparable margins. A μ of 1.000 at a reactive port is no near miss: only failures count."""
    scales = [unit(rule) if isinstance(rule, FastRule) else 1 for rule in plan.rules]
    is_stability = np.array([isinstance(rule, Stable) for rule in plan.rules])
    return np.asarray(margins / scales + 20 * (is_stability & (margins >= 0)))


def _varies(plan: mc.Plan) -> Floats:
    return np.concatenate([plan.tolerances > 0, np.ones(len(plan.names) - len(plan.tolerances))])


def _corners(plan: mc.Plan, tally: mc.Tally, skip: bool) -> tuple[Floats, Floats]:
    """Each rule's worst corner, and its margin there.

    All corners of a small passive circuit are tried. Otherwise the trend of the trials and the
    worst trial each suggest one, and the linear engine goes on by turning one part at a time.
    """
    varies, rules = _varies(plan), np.arange(len(plan.rules))
    if skip or not len(tally.margins):
        return np.zeros((len(rules), len(varies))), np.full(len(rules), np.nan)
    if plan.is_linear and varies.sum() <= _MOST_EXHAUSTIVE:
        rows = np.array(list(product(*[(-1, 1) if each else (0,) for each in varies])), float)
    else:
        margins = np.clip(tally.margins, -1e3, 1e3)
        slopes = np.linalg.lstsq(tally.deviations, margins - margins.mean(axis=0))[0].T
        rows = np.sign(np.concatenate([-slopes, tally.least_deviations])) * varies
    for _ in range(len(varies) if plan.is_linear and len(rows) == 2 * len(rules) else 1):
        progress.report("Corners", 0, 1)
        found = np.nan_to_num(mc.evaluate(plan, rows)[0], nan=np.inf, neginf=-np.inf)
        best, least = rows[found.argmin(axis=0)], found.min(axis=0)
        turned = (best[:, None] * (1 - 2 * np.eye(len(varies)))).reshape(-1, len(varies))
        if np.array_equal(best, rows[: len(best)]):
            break
        rows = np.concatenate([best, turned])
    progress.report("Corners", 1, 1)
    return best, least


def _influences(plan: mc.Plan, tally: mc.Tally) -> tuple[Influence, ...]:
    """By how the margin goes with each deviation, and with its square: a window has two ends."""
    margin = np.clip(_scaled(plan, tally.margins).min(axis=1), -20, 20)
    if len(margin) < 3 or not margin.std():
        return ()
    margin = (margin - margin.mean()) / margin.std()
    shares = np.zeros(len(plan.names))
    for x in (tally.deviations, tally.deviations**2):
        shares += (margin @ (x - x.mean(axis=0)) / (len(x) * x.std(axis=0))) ** 2 - 1 / len(x)
    ranked = sorted(zip(np.maximum(shares, 0).tolist(), plan.names, _varies(plan), strict=True))
    return tuple(Influence(name, share) for share, name, varies in ranked[::-1] if varies)
