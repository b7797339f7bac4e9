"""The elliptic, inverse-Chebyshev and Bessel low-pass responses, as frequencies in rad/s."""

import math
from dataclasses import dataclass

from rfamp.synthesis.prototype import ripple_factor


@dataclass(frozen=True)
class Characteristic:
    """A response of odd order with |S21|^2 = 1 / (1 + K^2), where

    K(w) = gain * w * product((w^2 - null^2) / (w^2 - zero^2))
    """

    gain: float
    nulls: tuple[float, ...]  # of reflection, besides the one at DC
    zeros: tuple[float, ...]  # of transmission
    stop_edge: float

    def at(self, omega: float) -> float:
        pairs = zip(self.nulls, self.zeros, strict=True)
        ratios = ((omega**2 - null**2) / (omega**2 - zero**2) for null, zero in pairs)
        return abs(self.gain * omega * math.prod(ratios))

    def half_power(self) -> float:
        """The 3 dB point on the skirt."""
        low, high = max(self.nulls, default=0.0), self.stop_edge
        for _ in range(100):
            middle = (low + high) / 2
            low, high = (middle, high) if self.at(middle) < 1 else (low, middle)
        return high


def elliptic(order: int, ripple_db: float, stop_db: float) -> Characteristic:
    """Equal ripple in both bands, with the pass band's edge at 1 rad/s.

    The degree equation makes the nome of the selectivity k the order'th root of the nome of the
    discrimination. The nulls are sn(2 i K / order), and the zeros 1 / (k null).
    """
    discrimination = ripple_factor(ripple_db) / ripple_factor(stop_db)
    q = math.pow(nome(discrimination), 1 / order)
    root_k = _theta_ratio(math.pi / 2, q)
    angles = (math.pi * i / order for i in range(1, order // 2 + 1))
    nulls = tuple(_theta_ratio(angle, q) / root_k for angle in angles)
    zeros = tuple(1 / (root_k**2 * null) for null in nulls)
    return _through(nulls, zeros, 1 / root_k**2, ripple_db)


def nome(modulus: float) -> float:
    """exp(-pi K' / K)."""
    return math.exp(-math.pi * _mean(1, math.sqrt(1 - modulus**2)) / _mean(1, modulus))


def inverse_chebyshev(order: int, stop_db: float) -> Characteristic:
    """A flat pass band, and equal ripple in the stop band, whose edge is at 1 rad/s."""
    zeros = tuple(1 / math.cos((2 * i + 1) * math.pi / (2 * order)) for i in range(order // 2))
    return _through((0.0,) * len(zeros), zeros, 1, stop_db)


def bessel(order: int) -> tuple[int, ...]:
    """The denominator for a delay of 1 s, lowest power first."""
    return tuple(
        math.factorial(2 * order - k)
        // (2 ** (order - k) * math.factorial(k) * math.factorial(order - k))
        for k in range(order + 1)
    )


def bessel_half_power(order: int) -> float:
    """The 3 dB point of `bessel`."""
    terms = bessel(order)
    low, high = 0.0, order + 1.0
    for _ in range(60):
        middle = (low + high) / 2
        size = abs(sum(term / terms[0] * (1j * middle) ** k for k, term in enumerate(terms)))
        low, high = (middle, high) if size < math.sqrt(2) else (low, middle)
    return high


def _through(
    nulls: tuple[float, ...], zeros: tuple[float, ...], stop_edge: float, loss_db: float
) -> Characteristic:
    """The characteristic that loses `loss_db` at 1 rad/s."""
    if min(zeros, default=2) <= 1:  # too steep for floating point; the caller looks at stop_edge
        return Characteristic(1, nulls, zeros, 1)
    unscaled = Characteristic(1, nulls, zeros, stop_edge).at(1)
    return Characteristic(ripple_factor(loss_db) / (unscaled or 1), nulls, zeros, stop_edge)


def _mean(a: float, b: float) -> float:
    """The arithmetic-geometric mean, which gives the complete elliptic integrals."""
    for _ in range(16):
        a, b = (a + b) / 2, math.sqrt(a * b)
    return a


def _theta_ratio(angle: float, nome: float) -> float:
    """Jacobi's theta_1 / theta_4, which is sqrt(k) sn(2 K angle / pi), as a product."""
    cosine = math.cos(2 * angle)

    def factor(power: int) -> float:
        return 1 - 2 * nome**power * cosine + nome ** (2 * power)

    product = math.prod(factor(2 * m) / factor(2 * m - 1) for m in range(1, 200))
    return 2 * math.pow(nome, 0.25) * math.sin(angle) * product
