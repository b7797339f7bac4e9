"""Find the fewest faults that explain a measurement.

Each fault is scanned over its sizes and the likeliest are fitted, alone and then on top of the
best few found so far. One more is taken only if it explains far more than noise would. Cables
are never a fault: every trial first gets the delays that suit it best.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rfamp.analysis.faults import Fault, Suspect, bounded, suspect, with_faults
from rfamp.analysis.margins import values_of
from rfamp.circuit.model import Circuit
from rfamp.circuit.response import Complexes, Floats, Route
from rfamp.engines.batch import solve_batch
from rfamp.errors import InputError

MAX_PARTS = 60
_MOST_FAULTS, _BEAM, _FITTED, _MOST_POINTS = 4, 3, 5, 301
_EVIDENCE = 30.0  # of n ln(squares before / after); chance gives about 1
_ALIKE = 6.0
_LEAST_NOISE = 2e-4  # no instrument is better, and no simulation need be matched more closely
_TOLERATED = 0.025  # a value this near is within any part's tolerance
_LONGEST_S, _SHORTEST_S = 60e-9, 20e-12


@dataclass(frozen=True)
class Diagnosis:
    """Residuals are RMS, in linear S-parameters: of the design, and of it with its suspects."""

    suspects: tuple[Suspect, ...]
    delay_s: float  # through the cables; 0 if there is none to speak of
    residual_before: float
    residual_after: float
    noise: float
    words: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Sweep:
    """``s[frequency, trace]`` as measured. `has_level` is false if only the shape counts."""

    frequency_hz: Floats
    s: Complexes
    routes: Sequence[Route]  # the circuit's, for each trace
    has_phase: bool
    has_level: bool


@dataclass(frozen=True, eq=False)
class _Account:
    faults: tuple[Fault, ...]
    sizes: Floats
    squares: float


Residuals = Callable[[Sequence[Fault], Floats], Floats]  # sizes[trial, fault] to [trial, term]


def diagnose(circuit: Circuit, sweep: Sweep) -> Diagnosis:
    if circuit.is_active or circuit.data_blocks or len(circuit.elements) > MAX_PARTS:
        raise InputError(f"only a passive circuit of up to {MAX_PARTS} parts can be diagnosed")
    if len(sweep.frequency_hz) < 8:
        raise InputError("a diagnosis needs 8 or more points; measure more")
    kept = np.unique(np.linspace(0, len(sweep.s) - 1, _MOST_POINTS).round().astype(int))
    sweep = replace(sweep, frequency_hz=sweep.frequency_hz[kept], s=sweep.s[kept])
    weights = np.abs(sweep.s[:, 0]) ** 2 + 1e-30
    centre_hz = float(np.exp(np.average(np.log(sweep.frequency_hz), weights=weights)))
    board, faults = with_faults(circuit, centre_hz)

    def modelled(chosen: Sequence[Fault], sizes: Floats) -> tuple[Complexes, Floats]:
        values = np.tile(values_of(board), (len(sizes), 1))
        for fault, size in zip(chosen, sizes.T, strict=True):
            stays = values[:, fault.indices] * (fault.kind != "value")
            values[:, fault.indices] = stays + fault.scales * np.exp(size[:, None])
        s = solve_batch(board, values, sweep.frequency_hz).s
        return _aligned(np.stack([s[..., b, a] for a, b in sweep.routes], axis=1), sweep)

    def residuals(chosen: Sequence[Fault], sizes: Floats) -> Floats:
        error = (modelled(chosen, sizes)[0] - sweep.s.T).reshape(len(sizes), -1)
        return np.concatenate([error.real, error.imag], axis=1) if sweep.has_phase else error.real

    before = residuals((), np.empty((1, 0)))[0]
    best = _explain(residuals, faults, _Account((), np.empty(0), _squares(before)), len(before))
    after = residuals(best.faults, best.sizes[None])[0]
    found = []
    for index, (fault, size) in enumerate(zip(best.faults, best.sizes.tolist(), strict=True)):
        if fault.kind != "value" or abs(size) > _TOLERATED:
            twins = [(fault, size), *_twins(residuals, faults, best, index, len(before))]
            group = [suspect(*twin, circuit, centre_hz) for twin in twins]
            found.append(
                [replace(s, alike=tuple(o.part for o in group if o is not s)) for s in group]
            )
    delay_s = float(modelled(best.faults, best.sizes[None])[1][0, 0])
    delay_s = delay_s if delay_s > max(_SHORTEST_S, 0.003 / sweep.frequency_hz[-1]) else 0.0
    scale = math.sqrt(1 + sweep.has_phase)
    rms_before, rms_after = (scale * float(np.sqrt(np.mean(x**2))) for x in (before, after))
    noise = scale * _noise(after)
    words = _words(found, delay_s, rms_after > 2 * noise + 0.01, sweep)
    suspects = tuple(each for group in found for each in group)
    return Diagnosis(suspects, delay_s, rms_before, rms_after, noise, words)


def _aligned(s: Complexes, sweep: Sweep) -> tuple[Complexes, Floats]:
    """``s[trial, trace, frequency]`` with the delays, and if need be the level, that fit best."""
    measured, omega = sweep.s.T, 2 * np.pi * sweep.frequency_hz
    delays = np.zeros(s.shape[:2])
    if sweep.has_phase:
        longest = min(_LONGEST_S, 0.5 / np.median(np.diff(sweep.frequency_hz)))
        step = 0.125 / sweep.frequency_hz[-1]
        grid = step * np.arange(-1, min(longest / step, 800) + 1)
        product = measured * s.conj()
        scores = (product.reshape(-1, len(omega)) @ np.exp(1j * np.outer(omega, grid))).real
        delays = grid[scores.argmax(axis=1)].reshape(delays.shape)
        for _ in range(3):
            turned = product * np.exp(1j * omega * delays[..., None])
            slope, bend = turned.imag @ omega, turned.real @ omega**2
            delays -= np.clip(slope / np.maximum(bend, 1e-3), -step, step)
        s = s * np.exp(-1j * omega * delays[..., None])
    else:
        s = np.abs(s).astype(complex)
    if not sweep.has_level:
        first = s[:, 0]
        first *= ((first.conj() @ measured[0]).real / (np.abs(first) ** 2).sum(axis=1))[:, None]
    return s, delays


def _explain(residuals: Residuals, faults: list[Fault], start: _Account, count: int) -> _Account:
    best, beam = start, [start]
    for _ in range(_MOST_FAULTS):
        left = residuals(best.faults, best.sizes[None])[0]
        if best.squares < 1.1 * (_noise(left) ** 2 + _LEAST_NOISE**2) and best is not start:
            break
        found = [each for base in beam for each in _extended(residuals, faults, base, _FITTED)]
        distinct = {frozenset(a.faults): a for a in sorted(found, key=lambda a: -a.squares)}
        beam = sorted(distinct.values(), key=lambda account: account.squares)[:_BEAM]
        # Errors that are not noise, such as a calibration's, pass any test of significance.
        if not beam or beam[0].squares > best.squares * min(0.85, math.exp(-_EVIDENCE / count)):
            break
        best = beam[0]
    for fault in best.faults if len(best.faults) > 2 else ():  # an early guess may be redundant now
        fewer = _fitted(residuals, _without(best, best.faults.index(fault)))
        best = fewer if count * math.log(fewer.squares / best.squares) < _EVIDENCE else best
    return best


def _extended(
    residuals: Residuals, faults: list[Fault], base: _Account, most: int
) -> list[_Account]:
    """`base` with one more fault, for the `most` that look best."""
    scanned = []
    for fault in (each for each in faults if each not in base.faults):
        sizes = np.column_stack([np.tile(base.sizes, (len(fault.scan), 1)), fault.scan])
        squares = np.mean(residuals((*base.faults, fault), sizes) ** 2, axis=1)
        scanned.append(_Account((*base.faults, fault), sizes[squares.argmin()], squares.min()))
    scanned.sort(key=lambda account: account.squares)
    return [_fitted(residuals, account) for account in scanned[:most]]


def _fitted(residuals: Residuals, account: _Account) -> _Account:
    """Gauss-Newton, with each step's length chosen from a batch."""
    x, squares = account.sizes, math.inf
    for _ in range(12):
        found = residuals(account.faults, x + 1e-5 * np.eye(len(x) + 1, len(x), -1))
        slopes = (found[1:] - found[0]) / 1e-5
        step = -np.linalg.solve(slopes @ slopes.T + 1e-10 * np.eye(len(x)), slopes @ found[0])
        trials = bounded(x + np.outer([1, 0.4, 0.1, 0], np.clip(step, -2, 2)))
        scores = [_squares(row) for row in residuals(account.faults, trials)]
        x, before, squares = trials[np.argmin(scores)], _squares(found[0]), min(scores)
        if squares > before * 0.999:
            break
    return _Account(account.faults, x, squares)


def _twins(
    residuals: Residuals, faults: list[Fault], best: _Account, index: int, count: int
) -> list[tuple[Fault, float]]:
    """The faults that can stand in for one of the best account's."""
    others = [fault for fault in faults if fault is not best.faults[index]]
    swapped = _extended(residuals, others, _without(best, index), 4)
    alike = [each for each in swapped if count * math.log(each.squares / best.squares) < _ALIKE]
    return [(each.faults[-1], float(each.sizes[-1])) for each in alike]


def _without(account: _Account, index: int) -> _Account:
    faults = account.faults[:index] + account.faults[index + 1 :]
    return _Account(faults, np.delete(account.sizes, index), math.inf)


def _squares(residual: Floats) -> float:
    return float(np.mean(residual**2)) + _LEAST_NOISE**2


def _noise(residual: Floats) -> float:
    """What is left after differencing, which removes a smooth misfit."""
    return float(1.48 * np.median(np.abs(np.diff(residual, 2))) / math.sqrt(6))


def _words(
    groups: list[list[Suspect]], delay_s: float, is_poor: bool, sweep: Sweep
) -> tuple[str, ...]:
    words = []
    for group in groups:
        words.append(". Or ".join(each.words for each in group) + ".")
        if len(group) > 1:
            is_full = sweep.has_phase and len(sweep.routes) > 1
            cure = "measure the parts" if is_full else "measure S11 with its phase as well"
            words.append(f"This data cannot tell {' from '.join(s.part for s in group)}; {cure}.")
    if is_poor:
        words.append("That does not explain all of it: check the calibration, and the wiring.")
    elif not groups:
        words.append("No part is to blame: the board is as designed.")
    if delay_s:
        words.append(f"The cables add {delay_s * 1e9:.2f} ns, which was allowed for.")
    return tuple(words)
