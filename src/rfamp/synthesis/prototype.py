"""Butterworth and Chebyshev low-pass prototypes between any two terminations, in closed form.

These are Takahasi's formulas. With the poles on an ellipse of half-width x and the reflection
zeros on one of half-width y, and a_k = sin((2k - 1) pi / 2n):

    g_1 = 2 a_1 / (x - y)        g_k g_(k+1) = 4 a_k a_(k+1) / b_k
    b_k = x^2 + y^2 - 2 x y cos(k pi / n) + sin^2(k pi / n)

Butterworth has x = 1 and no sine term. Nothing is subtracted or divided that would lose digits
at high order, as a continued fraction does.
"""

import math


def ripple_factor(ripple_db: float) -> float:
    """Epsilon, where the pass band dips to 1 / (1 + epsilon^2)."""
    return math.sqrt(math.expm1(ripple_db * math.log(10) / 10))


def half_power_ratio(order: int, ripple_db: float) -> float:
    """A Chebyshev filter's 3 dB frequency over its ripple edge."""
    return math.cosh(math.acosh(1 / ripple_factor(ripple_db)) / order)


def least_even_ratio(ripple_db: float) -> float:
    """The terminations' ratio whose mismatch is one ripple deep, as an even order is at DC."""
    epsilon = ripple_factor(ripple_db)
    return (epsilon + math.hypot(1, epsilon)) ** 2


def butterworth(order: int, ratio: float) -> tuple[float, ...]:
    """Values for a 1 ohm source, series L first, a load of `ratio`, and 3 dB at 1 rad/s.

    `ratio` may be 0 or infinite. An even order needs a ratio of 1 or more.
    """
    reflection = _reflection(ratio)
    return _values(order, 1, math.copysign(abs(reflection) ** (1 / order), reflection), ratio, 0)


def chebyshev(order: int, ratio: float, ripple_db: float) -> tuple[float, ...]:
    """As `butterworth`, with the ripple edge at 1 rad/s. An even order needs `least_even_ratio`."""
    epsilon, reflection = ripple_factor(ripple_db), _reflection(ratio)
    peak_gain = (1 - reflection**2) * (1 if order % 2 else 1 + epsilon**2)
    x = math.sinh(math.asinh(1 / epsilon) / order)
    y = math.sinh(math.asinh(math.sqrt(max(0, 1 - peak_gain)) / epsilon) / order)
    return _values(order, x, math.copysign(y, reflection), ratio, 1)


def _reflection(ratio: float) -> float:
    return 1.0 if math.isinf(ratio) else (ratio - 1) / (ratio + 1)


def _values(order: int, x: float, y: float, ratio: float, sine: int) -> tuple[float, ...]:
    if ratio in (0, math.inf):
        y = -x  # the solution that stays finite
    elif order % 2 == 0:
        y = -abs(y)  # either sign gives the response; this is the one in the printed tables
    a = [math.sin((2 * k + 1) * math.pi / (2 * order)) for k in range(order)]
    values = [2 * a[0] / (x - y)]
    for k in range(1, order):
        angle = k * math.pi / order
        b = x * x + y * y - 2 * x * y * math.cos(angle) + sine * math.sin(angle) ** 2
        values.append(4 * a[k - 1] * a[k] / (b * values[-1]))
    return tuple(values)
