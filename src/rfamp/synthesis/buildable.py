"""From ideal ladders to ones that meet their rules with lossy parts in values that can be had."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from rfamp.analysis.margins import FastRule, passive_terms, values_of
from rfamp.analysis.optimise import Problem, maximise, standardise
from rfamp.circuit.ladder import Arm, Part, ladder_circuit, multiplexer_circuit
from rfamp.circuit.model import IDEAL, UNIT_OF_KIND, Circuit, Kind, Parasitics
from rfamp.circuit.preferred import values_between
from rfamp.circuit.response import Band, Floats
from rfamp.units import format_quantity

Ladders = Mapping[str, tuple[Arm, ...]]  # a two-port's one, or a multiplexer's by port
ENOUGH = 0.01  # of margin, for what lies between the points that are looked at
_LEAST: Mapping[Kind, float] = {"L": 4e-9, "C": 0.5e-12, "R": 0}
_COIL_FARADS = 0.3e-12  # about a small coil's own
_HOPELESS = -0.6  # a margin that sharpening the search does not make up
_REACH = 5.0  # how far a value may move, as a ratio


@dataclass(frozen=True)
class Stock:
    """The parts to be had. `values` replace the series for their kind."""

    parasitics: Mapping[Kind, Parasitics] = field(default_factory=dict)
    series: str | None = None
    values: Mapping[Kind, tuple[float, ...]] = field(default_factory=dict)
    parallel: bool = False  # whether two capacitors may stand for one
    coils: Literal["bought", "wound"] | None = None  # None: bought, if the rules allow

    def choices(self, kind: Kind, near: float) -> dict[float, tuple[float, ...]]:
        """Each value around `near`, with the parts that make it; none if any value will do."""
        singles = self.values.get(kind) or (
            values_between(near / 100, near * _REACH, self.series) if self.series else ()
        )
        found: dict[float, tuple[float, ...]] = {value: (value,) for value in singles}
        if self.parallel and kind == "C":
            pairs = [(a, b) for a in singles for b in singles if max(a / 20, _LEAST["C"]) <= b <= a]
            for a, b in sorted(pairs, key=lambda pair: pair[1] / pair[0]):
                found.setdefault(float(f"{a + b:.6g}"), (a, b))
        return dict(sorted(found.items()))


@dataclass(frozen=True)
class Job:
    rules: Sequence[FastRule]
    span: Band
    ohms: tuple[float, float]
    stock: Stock
    working_hz: float  # the highest at which coils must behave

    def circuit(self, ladders: Ladders) -> Circuit:
        if len(ladders) > 1:
            return multiplexer_circuit(ladders, self.ohms[0])
        return ladder_circuit(next(iter(ladders.values())), *self.ohms)


@dataclass(frozen=True)
class Built:
    """`margin` is the least of the rules', each in its own unit."""

    ladders: Ladders
    margin: float
    is_adjusted: bool = False

    @property
    def parts(self) -> list[Part]:
        return list(_parts(self.ladders))

    @property
    def counts(self) -> tuple[int, int]:
        """Of inductors, and of all parts."""
        kinds = [part.kind for part in self.parts for _ in part.values]
        return kinds.count("L"), len(kinds)


def best_start(job: Job, starts: Sequence[Ladders]) -> Built:
    """Of ladders with one shape, the best as it is, given the stock's parasitics."""
    real = [_with_parasitics(each, job.stock) for each in starts]
    circuits = [job.circuit(each) for each in real]
    terms = passive_terms(circuits[0], job.rules, job.span)
    margins = terms(np.array([values_of(each) for each in circuits])).min(axis=1)
    return Built(real[int(margins.argmax())], float(margins.max()))


def optimised(job: Job, built: Built) -> Built:
    problem, values = _problem(job, built.ladders)
    values = maximise(problem, values, (3,), 10)
    if problem.least(values) > _HOPELESS:
        values = maximise(problem, values, (8, 30), 10)
    return Built(_revalued(built.ladders, _rounded(values, 5)), problem.least(values), True)


def from_stock(job: Job, built: Built) -> Built:
    """Capacitors first, with the coils making up for them; then the coils too, if that holds."""
    stock = job.stock
    problem, values = _problem(job, built.ladders)
    kinds = [part.kind for part in built.parts]
    menus = [stock.choices(kind, value) for kind, value in zip(kinds, values, strict=True)]
    must_buy = stock.coils == "bought" or (stock.coils is None and "L" in stock.values)
    found = built
    for buys in (True,) if must_buy else (False,) if stock.coils else (True, False):
        used = [
            menu if buys or kind != "L" else {} for kind, menu in zip(kinds, menus, strict=True)
        ]
        if not any(used):
            return built
        chosen = standardise(problem, values, [np.array(list(m)) if m else None for m in used])
        chosen = _fewer_pairs(problem, chosen, used)
        parts = [
            m[v] if m else _rounded(np.array([v]), 4)[0] for m, v in zip(used, chosen, strict=True)
        ]
        ladders = _revalued(built.ladders, parts)
        whole, real_values = _problem(job, ladders)  # a pair has two sets of parasitics
        found = Built(ladders, whole.least(real_values), True)
        if found.margin >= ENOUGH:
            break
    return found


def impractical(parts: Sequence[Part], working_hz: float) -> list[str]:
    """A clause for each part that can hardly be had or used."""
    clauses = []
    for part in parts:
        value = sum(part.values)
        name = f"{part.name} ({format_quantity(value, UNIT_OF_KIND[part.kind], 3)})"
        if value < _LEAST[part.kind] * 0.99:
            clauses.append(f"{name} is as small as a board's strays")
        elif part.kind == "L" and value * _COIL_FARADS * (4 * math.pi * working_hz) ** 2 > 1:
            clauses.append(f"{name} is near its self-resonance")
    return clauses


def _problem(job: Job, ladders: Ladders) -> tuple[Problem, Floats]:
    circuit = job.circuit(ladders)
    values = values_of(circuit)
    floor = np.array([_LEAST[element.kind] for element in circuit.elements])
    low = np.maximum(values / _REACH, np.minimum(values, floor))
    terms = passive_terms(circuit, job.rules, job.span)
    return Problem(terms, low, values * _REACH, np.ones(len(values), bool)), values


def _fewer_pairs(
    problem: Problem, values: Floats, menus: Sequence[Mapping[float, tuple[float, ...]]]
) -> Floats:
    """Put one capacitor for two wherever half the margin remains."""
    keep = problem.least(values) / 2
    for index, menu in enumerate(menus):
        if menu and len(menu[values[index]]) > 1:
            trial = values.copy()
            singles = np.array([value for value, parts in menu.items() if len(parts) == 1])
            trial[index] = singles[np.abs(np.log(singles / values[index])).argmin()]
            values = trial if problem.least(trial) >= max(keep, 3 * ENOUGH) else values
    return values


def _parts(ladders: Ladders) -> Iterator[Part]:
    return (part for arms in ladders.values() for arm in arms for part in arm.parts)


def _rounded(values: Floats, digits: int) -> list[tuple[float, ...]]:
    return [(float(f"{value:.{digits}g}"),) for value in values]


def _rebuilt(ladders: Ladders, parts: Iterator[Part]) -> Ladders:
    return {
        name: tuple(replace(arm, parts=tuple(next(parts) for _ in arm.parts)) for arm in arms)
        for name, arms in ladders.items()
    }


def _revalued(ladders: Ladders, values: Sequence[tuple[float, ...]]) -> Ladders:
    pairs = zip(_parts(ladders), values, strict=True)
    return _rebuilt(ladders, (replace(part, values=each) for part, each in pairs))


def _with_parasitics(ladders: Ladders, stock: Stock) -> Ladders:
    real = (replace(p, parasitics=stock.parasitics.get(p.kind, IDEAL)) for p in _parts(ladders))
    return _rebuilt(ladders, real)
