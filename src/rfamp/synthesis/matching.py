"""Two-part matches between unequal resistances."""

import math

from rfamp.circuit.ladder import Arm, Part, numbered
from rfamp.circuit.model import Kind
from rfamp.errors import InputError


def least_loss_pad(source_ohms: float, load_ohms: float) -> tuple[Arm, ...]:
    """A shunt resistor at the lower resistance, and a series one toward the higher."""
    low, high = _unequal(source_ohms, load_ohms)
    root = math.sqrt(1 - low / high)
    arms = [_arm(False, "R", low / root), _arm(True, "R", high * root)]
    return numbered(arms if source_ohms < load_ohms else arms[::-1])


def l_match(
    source_ohms: float, load_ohms: float, at_hz: float, is_lowpass: bool
) -> tuple[Arm, ...]:
    """With Q = sqrt(high / low - 1), the reactances are Q low in series and high / Q in shunt."""
    low, high = _unequal(source_ohms, load_ohms)
    q, omega = math.sqrt(high / low - 1), 2 * math.pi * at_hz
    if is_lowpass:
        arms = [_arm(True, "L", q * low / omega), _arm(False, "C", q / (omega * high))]
    else:
        arms = [_arm(True, "C", 1 / (omega * q * low)), _arm(False, "L", high / (q * omega))]
    return numbered(arms if source_ohms < load_ohms else arms[::-1])


def _unequal(source_ohms: float, load_ohms: float) -> tuple[float, float]:
    low, high = sorted((source_ohms, load_ohms))
    if not 0 < low < high < math.inf:
        raise InputError("a match joins two different resistances; give both", place="load")
    return low, high


def _arm(is_series: bool, kind: Kind, value: float) -> Arm:
    return Arm("series" if is_series else "shunt", "series", (Part(kind, "", (value,)),))
