"""The linear engine for thousands of trials: one circuit with many sets of values.

A lumped circuit's response is a ratio of polynomials in j w. A circuit with n coils and
capacitors is therefore solved at only n / 2 + 1 frequencies, and a matrix product carries each
polynomial to all the others. That is exact but for rounding, which is bounded for each trial.
A trial over the bound is eliminated at every frequency, and one that meets an exact lossless
resonance goes to the dense solver, as do circuits with measured blocks.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from rfamp.circuit.model import Circuit, with_values
from rfamp.circuit.response import Band, Complexes, Floats, Response, Route, to_db
from rfamp.engines import linear, mesh

_CACHE_ENTRIES = 1 << 15  # of an array of floats, so that a few fit the second-level cache
_MESH_ENTRIES = 1 << 12  # the elimination keeps a complex array for every branch
_LEAST_POWER = 1e-37  # about the least of a single-precision float
_MOST_AMPLIFICATION = 1e6  # of rounding errors, which then stay near 1e-9


@dataclass(frozen=True, eq=False)
class Gains:
    """``decibels[route][trial, frequency]`` at rising frequencies: a `Response` without phase."""

    frequency_hz: Floats
    decibels: Mapping[Route, Floats]

    def db(self, route: Route) -> Floats:
        return self.decibels[route]

    def within(self, band: Band) -> "Gains":
        """The points inside the band, its edges included. Nothing is copied."""
        edges = band[0] * (1 - 1e-12), band[1] * (1 + 1e-12)
        inside = slice(*self.frequency_hz.searchsorted(edges))
        return Gains(self.frequency_hz[inside], {r: x[:, inside] for r, x in self.decibels.items()})


@dataclass(frozen=True, eq=False)
class _Interpolation:
    """From polynomials at `sample_hz`, times `weight`, to their weighted values everywhere."""

    sample_hz: Floats
    weight: Floats
    real: Floats  # [sample, frequency]
    imaginary: Floats
    amplification: float


@dataclass(frozen=True, eq=False)
class Batch:
    """A passive circuit, prepared for trials whose values lie around its own."""

    mesh: mesh.Mesh
    frequency_hz: Floats
    interpolation: _Interpolation | None


def prepare(circuit: Circuit, frequency_hz: Floats) -> Batch:
    """Do once what all trials share. The frequencies must rise."""
    linear.require_passive(circuit)
    plan = mesh.plan(circuit)
    return Batch(plan, frequency_hz, _interpolation(plan, frequency_hz))


def gains(batch: Batch, values: Floats, routes: Sequence[Route], is_rough: bool = False) -> Gains:
    """The gain along each route for each row of `values`, which has a column for each element.

    Rough gains have seven digits, too few for a derivative, and faster logarithms.
    """
    db = np.empty((len(routes), len(values), len(batch.frequency_hz)), "f" if is_rough else "d")
    doubtful = np.ones(len(values), bool)
    if batch.interpolation:
        for rows in _chunks(len(values), _MESH_ENTRIES // len(batch.interpolation.sample_hz)):
            doubtful[rows] = _fill(db[:, rows], batch, batch.interpolation, values[rows], routes)
    again = np.flatnonzero(doubtful)
    for rows in _chunks(len(again), _MESH_ENTRIES // len(batch.frequency_hz)):
        s = _solved(batch.mesh, values[again[rows]], batch.frequency_hz, routes)
        db[:, again[rows]] = to_db(s)
    return Gains(batch.frequency_hz, dict(zip(routes, db, strict=True)))


def solve_batch(circuit: Circuit, values: Floats, frequency_hz: Floats) -> Response:
    """The whole response, ``s[trial, frequency, out, in]``, for ``values[trial, element]``."""
    linear.require_passive(circuit)
    plan, size = mesh.plan(circuit), len(circuit.ports)
    routes = [(i, o) for i, o in product(range(size), repeat=2) if np.isfinite(plan.scale[o, i])]
    sources, loads = zip(*routes, strict=True)
    s = np.full((len(values), len(frequency_hz), size, size), np.nan, complex)
    for rows in _chunks(len(values), _MESH_ENTRIES // len(frequency_hz)):
        solved = _solved(plan, values[rows], frequency_hz, routes)
        s[rows, :, loads, sources] = np.moveaxis(solved, 0, -1)
    return Response(frequency_hz, s, circuit.ports)


def _chunks(count: int, size: int) -> Iterator[slice]:
    size = max(size, 1)
    return (slice(start, start + size) for start in range(0, count, size))


def _solved(
    plan: mesh.Mesh, values: Floats, frequency_hz: Floats, routes: Sequence[Route]
) -> Complexes:
    """``s[route, trial, frequency]``, without interpolation."""
    circuit = plan.circuit
    if circuit.data_blocks:
        s = np.full((len(routes), len(values), len(frequency_hz)), np.nan, complex)
    else:
        s = mesh.eliminate(plan, values, frequency_hz, routes)[0].swapaxes(1, 2)
    missing = ~np.isfinite(s).all(axis=0)
    for trial in np.flatnonzero(missing.any(axis=1)):
        named = {e.name: float(v) for e, v in zip(circuit.elements, values[trial], strict=True)}
        dense = linear.solve(with_values(circuit, named), frequency_hz[missing[trial]]).s
        s[:, trial, missing[trial]] = [dense[:, load, source] for source, load in routes]
    return s


def _fill(
    db: Floats, batch: Batch, how: _Interpolation, values: Floats, routes: Sequence[Route]
) -> NDArray[np.bool_]:
    """Write interpolated gains into `db`, and say which trials they cannot be trusted for."""
    s, denominator = mesh.eliminate(batch.mesh, values, how.sample_hz, routes)
    points = len(batch.frequency_hz)
    step = max(1, _CACHE_ENTRIES // points // 2)
    below, above, spare = np.empty((3, min(step, len(values)), points))
    least = np.empty(len(values))
    with np.errstate(all="ignore"):
        denominator *= how.weight[:, None]
        polynomials = np.concatenate([denominator[None], s * denominator]).swapaxes(1, 2)
        real, imaginary = polynomials.real.copy(), polynomials.imag.copy()

        def power(index: int, rows: slice, out: Floats) -> Floats:
            size = len(real[index, rows])
            x = np.matmul(real[index, rows], how.real, out=out[:size])
            y = np.matmul(imaginary[index, rows], how.imaginary, out=spare[:size])
            x *= x
            y *= y
            x += y
            return x

        for rows in _chunks(len(values), step):
            divisor = power(0, rows, below)
            divisor.min(axis=1, out=least[rows])
            for index in range(len(routes)):
                ratio = power(index + 1, rows, above)
                ratio /= divisor
                out = db[index, rows]
                out[:] = ratio
                out += _LEAST_POWER
                np.log(out, out=out)
                out *= 10 / math.log(10)
        error = how.amplification * np.abs(polynomials).max(axis=(0, 2))
        return np.asarray(~(error < _MOST_AMPLIFICATION * np.sqrt(least)))


def _interpolation(plan: mesh.Mesh, frequency_hz: Floats) -> _Interpolation | None:
    """Lagrange's formula in w squared, for the even and the odd part of each polynomial.

    Values are divided by the size of the nominal denominator, which keeps all of them near 1.
    """
    count = plan.degree // 2 + 1
    if plan.circuit.data_blocks or 2 * count > len(frequency_hz):
        return None
    nominal = np.array([[element.value for element in plan.circuit.elements]])
    size = np.abs(mesh.eliminate(plan, nominal, frequency_hz * (1 + 1e-7), [])[1][:, 0])
    if not np.all((size > 1e-250) & (size < 1e250)):
        return None
    f, log_weight = frequency_hz / frequency_hz[-1], -np.log(size)
    chosen = _spread_out(f, log_weight + np.log(f) / 2, count)
    gaps = (f - f[chosen, None]) * (f + f[chosen, None])
    gaps[range(count), chosen] = 1
    logs, signs = np.log(np.abs(gaps)), np.sign(gaps)
    logs, signs = logs.sum(axis=0) + log_weight - logs, signs.prod(axis=0) * signs
    own = (np.arange(count), chosen)
    with np.errstate(over="ignore"):
        real = signs * signs[own][:, None] * np.exp(logs - logs[own][:, None])
    real[:, chosen] = np.eye(count)
    imaginary = real * f / f[chosen, None]
    amplification = float((np.abs(real) + np.abs(imaginary)).sum(axis=0).max())
    return _Interpolation(frequency_hz[chosen], 1 / size[chosen], real, imaginary, amplification)


def _spread_out(f: Floats, log_weight: Floats, count: int) -> NDArray[np.intp]:
    """Weighted Fekete points, from which interpolation amplifies errors least: each point in
    turn moves to where the product of its weight and its distances to the others is largest."""
    chosen = np.zeros(count, np.intp)
    distances = np.zeros((count, len(f)))
    score = log_weight.copy()
    for index in list(range(count)) * 4:
        score -= distances[index]
        chosen[index] = score.argmax()
        gap = np.abs((f - f[chosen[index]]) * (f + f[chosen[index]]))
        distances[index] = np.log(gap, out=np.full_like(gap, -1e6), where=gap > 0)
        score += distances[index]
    return chosen
