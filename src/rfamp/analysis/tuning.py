"""Move a design's values to where its checks have the most margin, or the most yield."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rfamp.analysis.amplifier_rules import NOISE_POINTS, BandFigure, Stable
from rfamp.analysis.bench_rules import AgainstBench
from rfamp.analysis.checks import Check, Evidence, Rule
from rfamp.analysis.design import Design
from rfamp.analysis.margins import (
    Terms,
    fast_rules,
    grids_hz,
    passive_terms,
    scaled_terms,
    values_of,
)
from rfamp.analysis.optimise import Problem, maximise, standardise
from rfamp.analysis.stability import active_blocks, lowest
from rfamp.analysis.survey import merged
from rfamp.circuit.model import Circuit, with_values
from rfamp.circuit.response import Floats
from rfamp.engines.choice import NGSPICE
from rfamp.engines.ngspice import log_grid
from rfamp.engines.noise import noise_figure_db
from rfamp.errors import InputError, SimulatorError

_UNITS = {"%": 0.04, "dB": 0.5}  # of the rules that `margins.unit` does not know
_HOPELESS, _COMFORTABLE = -1000.0, 0.5


def aims(checks: Sequence[Check]) -> list[Check]:
    """What the design is meant to do, known misses too. Other checks describe one built before."""
    wanted = [
        c for c in checks if c.cost == "small signal" and not isinstance(c.rule, AgainstBench)
    ]
    found = [check for check in wanted if check.basis in ("aim", "data sheet")] or wanted
    if not found:
        raise InputError("there is nothing to tune for; add a check, such as a pass band")
    return found


def problem_of(design: Design, low: Floats, high: Floats) -> Problem:
    """A value whose bounds are equal stays as it is."""
    rules = [check.rule for check in aims(design.checks)]
    fast = fast_rules(rules)
    if len(fast) == len(rules) and not design.circuit.is_active:
        return Problem(
            passive_terms(design.circuit, fast, design.sweep.band, 61), low, high, low < high
        )
    return Problem(_ngspice_terms(design, rules), low, high, low < high, "Tuning", is_slow=True)


def tuned(
    problem: Problem,
    circuit: Circuit,
    menus: Sequence[Sequence[Floats | None]],
    sigmas: Floats | None,
) -> Floats:
    """`menus` are tried in turn until one holds. With each value's relative standard deviation in
    `sigmas`, a margin counts by how many of its own it is wide, which centres the design."""
    values = maximise(problem, values_of(circuit))
    if problem.least(values) < _COMFORTABLE and not problem.is_slow:
        others = (maximise(problem, start) for start in _other_starts(problem, circuit))
        values = max([values, *others], key=problem.least)
    if sigmas is not None:
        plain = problem
        for _ in range(1 if problem.is_slow else 2):
            problem = _in_sigmas(plain, values, sigmas)
            values = maximise(problem, values, (2, 5))
    results = []
    for menu in menus:
        results.append(standardise(problem, values, menu))
        if problem.least(results[-1]) > max(0.01, problem.least(values) / 2):
            break
    return max(results, key=problem.least)


def _other_starts(problem: Problem, circuit: Circuit) -> Floats:
    """A far start may lie in a wrong valley. Scale it in frequency and impedance, and shake it."""
    kinds = np.array([element.kind for element in circuit.elements])
    directions = np.array([kinds != "R", np.where(kinds == "C", -1, 1)], float)
    random = np.random.default_rng(0)
    logs = random.uniform(-0.8, 0.8, (3000, 2)) @ directions
    logs += random.normal(size=logs.shape) * random.choice((0, 0.1, 0.3), (len(logs), 1))
    trials = np.clip(values_of(circuit) * np.exp(logs), problem.low, problem.high)
    best = np.argsort(-problem.terms(trials).min(axis=1), kind="stable")[:8]
    return np.asarray(trials[best])


def _in_sigmas(problem: Problem, values: Floats, sigmas: Floats) -> Problem:
    found = problem.terms(values * (1 + np.eye(len(values) + 1, len(values), -1) * sigmas / 3))
    spread = 3 * np.sqrt(((found[1:] - found[0]) ** 2).sum(axis=0))
    # At a ripple's top or in a notch, the first derivative says nothing of the true spread.
    spread = np.clip(
        spread,
        np.median(spread) / 3 + 1e-3,
        np.maximum(np.abs(found[0]) / 3, np.percentile(spread, 90)) + 1e-3,
    )
    return replace(problem, terms=lambda trials: problem.terms(trials) / spread)


def _ngspice_terms(design: Design, rules: Sequence[Rule]) -> Terms:
    fast = fast_rules(rules)
    bands = dict.fromkeys(band for rule in rules for band in rule.bands_hz)
    grids = [np.linspace(low, high, 15 if high > low else 1) for low, high in bands]
    grids += [grid for grid in grids_hz(fast, design.sweep.band, 2) if len(grid) > 2]
    grid_hz = np.concatenate(grids or [np.array([design.sweep.start_hz])])
    names = [element.name for element in design.circuit.elements]

    def one(values: Floats) -> Floats:
        circuit = with_values(design.circuit, dict(zip(names, values.tolist(), strict=True)))
        evidence = Evidence(circuit, NGSPICE, merged([NGSPICE.solve(circuit, grid_hz)]))
        terms = [scaled_terms(fast, evidence.survey)] if fast else []
        return np.concatenate(terms + [_slow_terms(r, evidence) for r in rules if r not in fast])

    size = len(one(np.array([element.value for element in design.circuit.elements])))

    def terms(trials: Floats) -> Floats:
        found = np.full((len(trials), size), _HOPELESS)
        for row, values in zip(found, trials, strict=True):
            try:
                row[:] = np.nan_to_num(one(values), nan=_HOPELESS)
            except SimulatorError:
                continue
        return found

    return terms


def _slow_terms(rule: Rule, evidence: Evidence) -> Floats:
    circuit = evidence.circuit
    if isinstance(rule, BandFigure) and rule.quantity == "noise figure":
        f = np.unique(np.linspace(*rule.band, NOISE_POINTS // 3))
        return (rule.limit_db - noise_figure_db(circuit, rule.route, f)) / _UNITS["dB"]
    if isinstance(rule, Stable):
        f = log_grid(rule.band, 18)
        blocks = [inner for _, inner in active_blocks(circuit)]
        factors = [lowest(NGSPICE.solve(each, f)) for each in blocks or [circuit]]
        # At a reactive port μ is all but 1, stable or not. K has the same sign, and room to steer.
        index = int(rule.factor == "k" or rule.limit == 1)
        least = np.minimum(np.concatenate([each[index] for each in factors]), 3)
        return np.asarray(20 * (least - rule.limit))
    return np.array([min(r.margin / _UNITS.get(r.margin_unit, 1) for r in rule.read(evidence))])
