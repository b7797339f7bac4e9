"""Ladders for responses that have no closed form, by Darlington's insertion-loss method.

With S21 = P / E and S11 = F / E, the input impedance is (E + F) / (E - F), and the elements are
taken out of it one by one. That loses a digit or more for each, so the polynomials (lowest power
first) hold 80-digit decimals, and E and F are factored to that precision.
"""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal, localcontext
from functools import reduce
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rfamp.synthesis.approximation import Characteristic

Polynomial = NDArray[Any]
_DIGITS = 80
_SETTLED = Decimal("1e-50")
_MATCHED = 1e-7  # a reflection that is taken for none


class Rung(NamedTuple):
    """A prototype's element, and the frequency at which a partner resonates it, if one does."""

    value: float
    zero: float = math.inf


def zero_ladder(response: Characteristic, ratio: float) -> tuple[Rung, ...] | None:
    """Rungs from a 1 ohm source to a load of `ratio`, series L first; None if one is negative."""
    with localcontext(prec=_DIGITS):
        numerator = _product([_quadratic(zero) for zero in response.zeros])
        matched = _product([_poly(0, response.gain), *map(_quadratic, response.nulls)])
        squared = _add(_power(numerator), _power(matched))
        poles = _hurwitz(squared)
        for reflected in _reflections(poles, _power(numerator), ratio, matched):
            impedance = poles + reflected, (poles - reflected)[:-1]
            if rungs := _shift_zeros(*impedance, _nested(response.zeros)):
                return rungs
    return None


def all_pole_ladder(denominator: Sequence[int], ratio: float) -> tuple[Rung, ...] | None:
    """As `zero_ladder`, for a response that falls steadily from DC."""
    with localcontext(prec=_DIGITS):
        poles = _poly(*denominator)
        for reflected in _reflections(poles, _power(poles[:1]), ratio, None):
            above, below = poles + reflected, (poles - reflected)[:-1]
            values = []
            while len(below):
                values.append(above[-1] / below[-1])
                above, below = below, (above - values[-1] * _times_s(below))[:-2]
            if min(values) > 0:
                return tuple(Rung(float(value)) for value in values)
    return None


def _reflections(
    poles: Polynomial, passed: Polynomial, ratio: float, matched: Polynomial | None
) -> Iterator[Polynomial]:
    """Each F that gives the load at DC. Its roots may lie on either side of the axis."""
    if ratio in (0, math.inf):
        yield _mirror(poles) * (-1) ** (len(poles) - 1)
        return
    at_dc = (Decimal(ratio) - 1) / (Decimal(ratio) + 1)
    if abs(at_dc) < _MATCHED:
        rest = _add(_power(poles), -passed)
        yield _times_s(_hurwitz(-rest[2:])) if matched is None else matched
        return
    squared = _add(_power(poles), (at_dc**2 - 1) * passed)
    left = _hurwitz(squared)
    factors = _real_factors(np.roots(left[::-1].astype(float)))
    for sides in product((1, -1) if at_dc > 0 else (-1, 1), repeat=len(factors)):
        chosen = [
            factor if side > 0 else _mirror(factor) * (-1) ** (len(factor) - 1)
            for factor, side in zip(factors, sides, strict=True)
        ]
        start = _product(chosen) * left[-1]
        if start[0] * at_dc > 0 and (found := _refined(start, squared)) is not None:
            yield found


def _nested(zeros: Sequence[float]) -> list[float]:
    """The usual order, with the zeros nearest the pass band in the middle of the ladder."""
    falling = sorted(zeros, reverse=True)
    return falling[::2] + falling[1::2][::-1]


def _shift_zeros(
    above: Polynomial, below: Polynomial, zeros: list[float]
) -> tuple[Rung, ...] | None:
    """Take out just enough series L to move a zero into place, then the trap that makes it."""
    if not zeros:
        last = above[1] / below[0]
        return (Rung(float(last)),) if last > 0 else None
    for index, zero in enumerate(zeros):
        series, rest_above = _take(above, below, zero)
        residue, rest_below = _take(below, rest_above, zero)
        if series > 0 and residue > 0:
            others = zeros[:index] + zeros[index + 1 :]
            if rest := _shift_zeros(rest_above, rest_below, others):
                return (Rung(float(series)), Rung(float(residue) / zero**2, zero), *rest)
    return None


def _take(above: Polynomial, below: Polynomial, omega: float) -> tuple[Decimal, Polynomial]:
    """The x for which above - x s below vanishes at j omega, and that over (s^2 + omega^2)."""
    square = Decimal(omega) ** 2
    (a, b), (c, d) = _divided(above, square)[1], _divided(below, square)[1]
    x = (b * c - a * d) / (c * c + square * d * d)
    return x, _divided(_add(above, -x * _times_s(below)), square)[0]


def _divided(poly: Polynomial, square: Decimal) -> tuple[Polynomial, Polynomial]:
    """Quotient and remainder by s^2 + square."""
    work = _add(poly, _poly(0, 0))
    for power in range(len(work) - 1, 1, -1):
        work[power - 2] -= square * work[power]
    return work[2:], work[:2]


def _hurwitz(squared: Polynomial) -> Polynomial:
    """The H with H(s) H(-s) = `squared` whose roots are all on the left."""
    roots = np.sqrt(np.roots(squared[::2][::-1].astype(float)).astype(complex))
    damped = -np.maximum(roots.real, 1e-4 * np.abs(roots)) + 1j * roots.imag
    found = _refined(_product(_real_factors(damped)) * abs(squared[-1]).sqrt(), squared)
    assert found is not None  # the iteration converges from any start with its roots on the left
    return found


def _refined(start: Polynomial, squared: Polynomial) -> Polynomial | None:
    """Newton's method on H(s) H(-s) = `squared` (Wilson, 1969)."""
    size, poly = len(start), start
    for _ in range(100):
        matrix = np.full((size, size + 1), Decimal(0))
        for row, column in product(range(size), repeat=2):
            if 0 <= 2 * row - column < size:
                matrix[row, column] = 2 * (-1) ** column * poly[2 * row - column]
        matrix[:, -1] = (squared - _power(poly))[::2]
        step = _solved(matrix)
        poly = poly + step
        if all(abs(a) <= _SETTLED * abs(b) for a, b in zip(step, poly, strict=True)):
            return poly
    return None


def _solved(matrix: Polynomial) -> Polynomial:
    """Gauss-Jordan elimination of an augmented matrix; LAPACK has no decimals."""
    for k in range(len(matrix)):
        pivot = k + int(np.argmax(abs(matrix[k:, k])))
        matrix[[k, pivot]] = matrix[[pivot, k]]
        row = matrix[k, k:] / matrix[k, k]
        matrix[:, k:] -= np.outer(matrix[:, k], row)
        matrix[k, k:] = row
    return matrix[:, -1]


def _real_factors(roots: NDArray[Any]) -> list[Polynomial]:
    """A linear factor for each real root, and a quadratic for each pair."""
    ordered = sorted(roots, key=lambda root: -abs(root.imag))
    paired = sum(abs(root.imag) > 1e-12 * abs(root) for root in roots) // 2 * 2
    pairs = [_poly(abs(root) ** 2, -2 * root.real, 1) for root in ordered[:paired:2]]
    return pairs + [_poly(-root.real, 1) for root in ordered[paired:]]


def _poly(*terms: float) -> Polynomial:
    return np.array([Decimal(term) for term in terms])


def _quadratic(omega: float) -> Polynomial:
    return _poly(omega, 0, 1) ** 2


def _product(factors: Sequence[Polynomial]) -> Polynomial:
    return reduce(np.convolve, factors, _poly(1))


def _add(a: Polynomial, b: Polynomial) -> Polynomial:
    total = np.full(max(len(a), len(b)), Decimal(0))
    total[: len(a)] += a
    total[: len(b)] += b
    return total


def _times_s(poly: Polynomial) -> Polynomial:
    return np.concatenate([_poly(0), poly])


def _mirror(poly: Polynomial) -> Polynomial:
    """H(-s)."""
    return np.array([-term if power % 2 else term for power, term in enumerate(poly)])


def _power(poly: Polynomial) -> Polynomial:
    """H(s) H(-s), which is |H|^2 on the frequency axis."""
    return np.convolve(poly, _mirror(poly))
