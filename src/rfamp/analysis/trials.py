"""Monte Carlo trials: which parts each one has, and the margins that it keeps."""

import fnmatch
import math
import multiprocessing
import signal
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from rfamp.analysis.bias import USUAL_CELSIUS
from rfamp.analysis.checks import Evidence, Rule
from rfamp.analysis.margins import FastRule, values_of
from rfamp.analysis.survey import merged
from rfamp.circuit.model import Circuit, with_beta_scales, with_temperature, with_values
from rfamp.circuit.response import Floats, Route
from rfamp.engines import batch
from rfamp.engines.choice import NGSPICE
from rfamp.errors import InputError, SimulatorError, quoted, suggest

Distribution = Literal["uniform", "normal"]
BLOCK = 1024  # trials that share a random stream, so that any process can draw any of them
KEPT_TRIALS, KEPT_CURVES = 20_000, 300  # the first ones, for the ranking and the plot
_CHUNK_ENTRIES = 1 << 18


@dataclass(frozen=True, eq=False)
class Plan:
    """All that a worker needs. A trial's deviations, each from -1 to 1, have a column for each
    element, for each transistor of `beta_ranges`, and in an active circuit for the temperature."""

    circuit: Circuit
    rules: Sequence[Rule]
    grid_hz: Floats  # in runs that ngspice can sweep; neither sorted nor distinct
    routes: Sequence[Route]  # those that are plotted come first
    plotted: int
    tolerances: Floats
    beta_ranges: Mapping[str, tuple[float, float]]
    distribution: Distribution
    seed: int
    is_linear: bool
    _prepared: list[batch.Batch] = field(default_factory=list)

    @property
    def names(self) -> list[str]:
        names = [element.name for element in self.circuit.elements]
        names += [f"{name} hFE" for name in self.beta_ranges]
        return names + ["temperature"] * self.circuit.is_biased

    @property
    def frequency_hz(self) -> Floats:
        f = np.sort(self.grid_hz)
        return f[np.diff(f, prepend=0) > 1e-13 * f]

    @property
    def prepared(self) -> batch.Batch:
        if not self._prepared:
            self._prepared.append(batch.prepare(self.circuit, self.frequency_hz))
        return self._prepared[0]


@dataclass(frozen=True, eq=False)
class Tally:
    """What is kept of a run of trials. Its size does not grow with their number."""

    count: int
    passed: int
    crashed: tuple[int, ...]  # the trials' numbers
    failures: Floats  # for each rule
    least: Floats  # each rule's least margin
    least_deviations: Floats  # [rule, variable], where it was
    envelope: Floats  # [2, route, frequency]
    deviations: Floats  # [trial, variable] of the kept trials
    margins: Floats  # [trial, rule]
    curves: Floats  # [route, trial, frequency]


def element_tolerances(circuit: Circuit, wanted: Mapping[str, float]) -> Floats:
    """`wanted` goes by "" for all, by R, L or C, and by names with ``*``; the narrowest wins."""
    names = [element.name for element in circuit.elements]
    kinds = [element.kind for element in circuit.elements]
    found = np.zeros(len(names))
    for key in sorted(wanted, key=lambda k: (k in names, k.upper() not in "RLC", bool(k))):
        if key.upper() in ("", "R", "L", "C") and key not in names:
            found[[key.upper() in ("", kind) for kind in kinds]] = wanted[key]
        else:
            found[matching(key, names)] = wanted[key]
    return found


def matching(pattern: str, names: Sequence[str]) -> list[int]:
    """A name also stands for the parts in parallel under it: C1 for C1a and C1b."""
    for each in (pattern.replace("[", "[[]"), f"{pattern}[a-h]"):
        if found := [n for n, name in enumerate(names) if fnmatch.fnmatchcase(name, each)]:
            return found
    raise InputError(f"there is no part {quoted(pattern)}; {suggest(pattern, names)}")


def deviations(plan: Plan, start: int, stop: int) -> Floats:
    """Those of these trials. A normal tolerance is three standard deviations."""
    blocks, width, parts = [], len(plan.names), len(plan.tolerances)
    for block in range(start // BLOCK, (stop - 1) // BLOCK + 1):
        random = np.random.default_rng([plan.seed, block])
        blocks.append(2 * random.random((BLOCK, width)) - 1)
        if plan.distribution == "normal":
            blocks[-1][:, :parts] = random.standard_normal((BLOCK, parts)) / 3
    return np.concatenate(blocks)[start % BLOCK :][: stop - start]


def trial_values(plan: Plan, rows: Floats) -> Floats:
    factors = 1 + plan.tolerances * rows[..., : len(plan.tolerances)]
    return np.asarray(values_of(plan.circuit) * np.maximum(factors, 0.01))


def trial_circuit(plan: Plan, row: Floats) -> Circuit:
    names = [element.name for element in plan.circuit.elements]
    circuit = with_values(
        plan.circuit, dict(zip(names, trial_values(plan, row).tolist(), strict=True))
    )
    if not plan.circuit.is_biased:
        return circuit
    shares = ((row[len(names) :] + 1) / 2).tolist()
    spans = zip(plan.beta_ranges.items(), shares, strict=False)
    scales = {name: low * (high / low) ** share for (name, (low, high)), share in spans}
    celsius = USUAL_CELSIUS[0] + shares[-1] * (USUAL_CELSIUS[1] - USUAL_CELSIUS[0])
    return with_temperature(with_beta_scales(circuit, scales), celsius)


def evaluate(plan: Plan, rows: Floats) -> tuple[Floats, list[Floats]]:
    """``margins[trial, rule]``, -inf where there is no reading and NaN for a trial that ngspice
    did not survive; and ``db[trial, frequency]`` of each plotted route."""
    margins = np.full((len(rows), len(plan.rules)), np.nan)
    if plan.is_linear:
        gains = batch.gains(plan.prepared, trial_values(plan, rows), plan.routes, is_rough=True)
        for column, rule in enumerate(plan.rules):
            assert isinstance(rule, FastRule)
            margins[:, column] = rule.margins(gains)
        margins[np.isnan(margins)] = -np.inf
        return margins, [gains.db(route) for route in plan.routes[: plan.plotted]]
    curves = np.full((plan.plotted, len(rows), len(plan.frequency_hz)), np.nan)
    for trial, row in enumerate(rows):
        try:
            margins[trial], curves[:, trial] = in_ngspice(plan, trial_circuit(plan, row))
        except SimulatorError:
            continue
    return margins, list(curves)


def in_ngspice(plan: Plan, circuit: Circuit) -> tuple[Floats, Floats]:
    response = merged([NGSPICE.solve(circuit, plan.grid_hz)])
    evidence = Evidence(circuit, NGSPICE, response)
    margins = [np.min([each.margin for each in rule.read(evidence)]) for rule in plan.rules]
    curves = np.array([response.db(route) for route in plan.routes[: plan.plotted]])
    return np.nan_to_num(margins, nan=-math.inf), curves


def run(plan: Plan, start: int, stop: int) -> Tally:
    """These trials, in chunks that fit the cache."""
    if multiprocessing.parent_process() and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    rows = deviations(plan, start, stop)
    margins = np.empty((len(rows), len(plan.rules)))
    envelope = np.full((2, plan.plotted, len(plan.frequency_hz)), np.nan)
    kept = []
    step = max(64, _CHUNK_ENTRIES // envelope.shape[-1])
    for first in range(0, len(rows), step):
        margins[first : first + step], curves = evaluate(plan, rows[first : first + step])
        np.fmin(envelope[0], [np.fmin.reduce(db) for db in curves], out=envelope[0])
        np.fmax(envelope[1], [np.fmax.reduce(db) for db in curves], out=envelope[1])
        kept.append(np.array([db[: max(0, KEPT_CURVES - start - first)] for db in curves]))
    crashed = np.isnan(margins.sum(axis=1))
    sound = np.where(np.isnan(margins), np.inf, margins)
    early = np.flatnonzero(~crashed[: max(0, KEPT_TRIALS - start)])
    return Tally(
        count=len(rows),
        passed=int((margins >= 0).all(axis=1).sum()),
        crashed=tuple((start + 1 + np.flatnonzero(crashed)).tolist()),
        failures=(margins < 0).sum(axis=0),
        least=sound.min(axis=0),
        least_deviations=rows[sound.argmin(axis=0)],
        envelope=envelope,
        deviations=rows[early],
        margins=margins[early],
        curves=np.concatenate(kept, axis=1),
    )


def added(a: Tally, b: Tally) -> Tally:
    is_lower = b.least < a.least
    return Tally(
        count=a.count + b.count,
        passed=a.passed + b.passed,
        crashed=a.crashed + b.crashed,
        failures=a.failures + b.failures,
        least=np.minimum(a.least, b.least),
        least_deviations=np.where(is_lower[:, None], b.least_deviations, a.least_deviations),
        envelope=np.array(
            [np.fmin(a.envelope[0], b.envelope[0]), np.fmax(a.envelope[1], b.envelope[1])]
        ),
        deviations=np.concatenate([a.deviations, b.deviations])
        if len(b.deviations)
        else a.deviations,
        margins=np.concatenate([a.margins, b.margins]) if len(b.margins) else a.margins,
        curves=np.concatenate([a.curves, b.curves], axis=1) if b.curves.size else a.curves,
    )
