"""Make the least of many margins as large as it can be, and then end on standard values.

SciPy's optimisers ask for one point at a time. Here a whole Jacobian, or a whole line search, is
one batch, which is what the linear engine is quick at.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from rfamp import progress
from rfamp.analysis.margins import Terms
from rfamp.circuit.response import Floats

_DAMPINGS = np.array([0.01, 0.1, 0.4, 1, 4, 30])
_PULL = 0.01  # toward the start, so that values which matter little stay where they were


@dataclass(frozen=True, eq=False)
class Problem:
    """Only the values that `free` marks change, each between `low` and `high`."""

    terms: Terms
    low: Floats
    high: Floats
    free: NDArray[np.bool_]
    label: str = ""  # for a progress bar
    is_slow: bool = False  # each trial is a run of ngspice, with its rounding

    def least(self, values: Floats) -> float:
        return float(self.terms(values[None]).min())


def maximise(
    problem: Problem, values: Floats, sharpness: Sequence[float] = (2, 8, 30), steps: int = 14
) -> Floats:
    """Levenberg-Marquardt on a soft minimum, -log(sum(exp(-k m))) / k, for rising k."""
    free = np.flatnonzero(problem.free)
    if not len(free):
        return values
    low, high, start = (np.log(each[free]) for each in (problem.low, problem.high, values))

    def terms(logs: Floats) -> Floats:
        trials = np.tile(values, (len(logs), 1))
        trials[:, free] = np.exp(logs)
        return problem.terms(trials)

    nudge = 1e-3 if problem.is_slow else 1e-5  # for derivatives
    steps = min(steps, 7) if problem.is_slow else steps
    x, damping = np.clip(start, low, high), 10.0
    for stage, k in enumerate(sharpness):
        for step in range(steps):
            if problem.label:
                progress.report(problem.label, stage * steps + step, len(sharpness) * steps)
            found = terms(x + nudge * np.eye(len(x) + 1, len(x), -1))
            slopes = np.clip((found[1:] - found[0]).T / nudge, -1e5, 1e5)
            weights = np.exp(-k * (found[0] - found[0].min()))
            weights /= weights.sum()
            rise = weights @ slopes
            curvature = k * (slopes - rise).T * weights @ (slopes - rise)
            rise = rise - 2 * _PULL * (x - start)
            moving = ~(((x <= low) & (rise < 0)) | ((x >= high) & (rise > 0)))
            matrices = curvature * np.outer(moving, moving) + np.eye(len(x)) * (
                damping * _DAMPINGS[:, None, None] + 2 * _PULL
            )
            moves = np.linalg.solve(matrices, (rise * moving)[None, :, None])[..., 0]
            moves /= np.maximum(1, np.abs(moves).max(axis=1, keepdims=True) / 0.4)
            trials = np.clip(x + moves, low, high)
            scores = _soft_least(terms(trials), k) - _PULL * ((trials - start) ** 2).sum(axis=1)
            gain = scores.max() - _soft_least(found[0], k) + _PULL * ((x - start) ** 2).sum()
            if gain > 0:
                x, damping = trials[scores.argmax()], damping * _DAMPINGS[scores.argmax()]
            damping = float(np.clip(damping * (1 if gain > 0 else 300), 1e-3, 1e9))
            if 0 < gain < 0.01 / k:
                break
    if problem.label:
        progress.report(problem.label, 1, 1)
    result = values.copy()
    result[free] = np.exp(x)
    return result


def standardise(problem: Problem, values: Floats, choices: Sequence[Floats | None]) -> Floats:
    """Put each free value that has `choices` (rising) on one of them.

    The touchiest go first, and the others then make up for their rounding. Last, a seeded search
    steps several at a time to their neighbours.
    """
    listed = {i: grid for i, grid in enumerate(choices) if grid is not None and problem.free[i]}
    if not listed:
        return values
    grids = {
        i: _inside(grid, problem.low[i], problem.high[i], values[i]) for i, grid in listed.items()
    }
    values, free = values.copy(), problem.free.copy()
    sides = np.tile(values, (2 * len(grids), 1))
    for row, index in enumerate(grids):
        sides[2 * row : 2 * row + 2, index] *= (0.97, 1.03)
    touchiness = problem.terms(sides).min(axis=1).reshape(-1, 2).sum(axis=1)
    order = np.array(list(grids))[np.argsort(touchiness, kind="stable")]
    for group in np.array_split(order, min(3 if problem.is_slow else 5, len(order))):
        for index in group:
            values[index] = grids[index][np.abs(np.log(grids[index] / values[index])).argmin()]
        free[group] = False
        values = maximise(replace(problem, free=free, label=""), values, (10,), 4)
    values = _stepped(problem, values, grids)
    return maximise(replace(problem, free=free, label=""), values, (10, 40), 5)


def _stepped(problem: Problem, values: Floats, grids: dict[int, Floats]) -> Floats:
    random, columns = np.random.default_rng(0), list(grids)
    sizes = np.array([len(grid) for grid in grids.values()])
    kept = np.array([[np.abs(grid - values[i]).argmin() for i, grid in grids.items()]])
    best, idle, population = -np.inf, 0, 20 if problem.is_slow else 250
    for _ in range(12):
        parents = kept[random.integers(len(kept), size=population)]
        moves = random.choice((-1, 1), parents.shape) * (
            random.random(parents.shape) < 2.5 / len(sizes)
        )
        steps = np.unique(np.concatenate([kept, np.clip(parents + moves, 0, sizes - 1)]), axis=0)
        trials = np.tile(values, (len(steps), 1))
        trials[:, columns] = np.stack(
            [g[steps[:, n]] for n, g in enumerate(grids.values())], axis=1
        )
        scores = _soft_least(problem.terms(trials), 60)
        kept, values = steps[np.argsort(-scores, kind="stable")[:8]], trials[scores.argmax()]
        best, idle = max(best, scores.max()), 0 if scores.max() > best else idle + 1
        if idle == 3:
            break
    return values


def _inside(grid: Floats, low: float, high: float, value: float) -> Floats:
    inside = grid[(grid >= low * (1 - 1e-9)) & (grid <= high * (1 + 1e-9))]
    return inside if len(inside) else grid[[np.abs(np.log(grid / value)).argmin()]]


def _soft_least(terms: Floats, k: float) -> Floats:
    least = terms.min(axis=-1)
    return np.asarray(least - np.log(np.exp(-k * (terms - least[..., None])).sum(axis=-1)) / k)
