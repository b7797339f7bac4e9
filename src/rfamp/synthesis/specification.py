"""What a classical filter is specified by, and which specifications make sense."""

import math
from dataclasses import dataclass
from typing import Literal

from rfamp.analysis.figures import HALF_POWER_DB
from rfamp.circuit.ladder import Position
from rfamp.errors import InputError, SpecificationError
from rfamp.synthesis import approximation, prototype
from rfamp.units import format_quantity

FilterKind = Literal["lowpass", "highpass", "bandpass", "bandstop"]
Family = Literal["butterworth", "chebyshev", "elliptic", "inverse-chebyshev", "bessel"]
Topology = Literal["ladder", "coupled"]
MAX_ORDER: dict[Family, int] = {
    "butterworth": 21,
    "chebyshev": 21,
    "elliptic": 11,
    "inverse-chebyshev": 11,
    "bessel": 15,
}
WITH_RIPPLE = ("chebyshev", "elliptic")
WITH_ZEROS = ("elliptic", "inverse-chebyshev")
MAX_RATIO = 1e6  # of the terminations
MAX_STOP_DB = 200
_STEEPEST = 1 + 1e-6  # stop edge over pass edge


@dataclass(frozen=True)
class FilterSpec:
    """`cutoffs_hz` are 3 dB points, or ripple edges. `first=None` takes whichever arm works.

    An inverse-Chebyshev filter's ripple is in its stop band, and so is its ripple edge.
    """

    kind: FilterKind
    family: Family
    order: int
    cutoffs_hz: tuple[float, ...]
    source_ohms: float
    load_ohms: float
    ripple_db: float | None = None
    edge: Literal["3db", "ripple"] = "3db"
    first: Position | None = None
    stop_db: float | None = None
    topology: Topology = "ladder"


def characteristic(spec: FilterSpec) -> approximation.Characteristic:
    """The response of a family with zeros, with its ripple edge at 1 rad/s."""
    assert spec.stop_db is not None
    if spec.ripple_db is None:
        return approximation.inverse_chebyshev(spec.order, spec.stop_db)
    return approximation.elliptic(spec.order, spec.ripple_db, spec.stop_db)


def validate(spec: FilterSpec) -> None:
    validate_order(spec.family, spec.order)
    wanted = 2 if spec.kind.startswith("band") else 1
    if len(spec.cutoffs_hz) != wanted:
        count = "two cutoffs, lower then upper" if wanted == 2 else "one cutoff"
        raise InputError(f"a {spec.kind} filter needs {count}", place="cutoff")
    if wanted == 2 and spec.cutoffs_hz[0] >= spec.cutoffs_hz[1]:
        raise InputError("the band's edges are swapped or equal; lower first", place="cutoff")
    _validate_ripple(spec)
    _validate_stop_loss(spec)
    if spec.topology == "coupled":
        _validate_coupled(spec)
    _validate_terminations(spec)


def validate_order(family: Family, order: int) -> None:
    if not 1 <= order <= MAX_ORDER[family]:
        raise InputError(f"{order} is out of range; choose 1 to {MAX_ORDER[family]}", place="order")
    if family in WITH_ZEROS and order % 2 == 0:
        raise SpecificationError(
            f"no LC ladder gives an even-order {family} response, whose loss stays finite at "
            f"infinite frequency; use an odd order, {order - 1} or {order + 1}",
            place="order",
        )


def _validate_ripple(spec: FilterSpec) -> None:
    if spec.family not in WITH_RIPPLE:
        if spec.ripple_db is not None or (spec.edge == "ripple" and spec.family not in WITH_ZEROS):
            raise InputError(
                f"{spec.family.title()} has none in its pass band; "
                "leave it out or use chebyshev or elliptic",
                place="ripple",
            )
    elif spec.ripple_db is None:
        name = "a Chebyshev" if spec.family == "chebyshev" else "an elliptic"
        raise InputError(f'{name} filter needs one, such as "0.1 dB"', place="ripple")
    elif not 1e-9 <= spec.ripple_db <= 60:
        raise InputError("it is out of range; choose 1e-9 to 60 dB", place="ripple")
    elif spec.ripple_db >= HALF_POWER_DB and spec.edge == "3db":
        raise SpecificationError(
            "with over 3.01 dB of it the pass band crosses -3 dB again and again; "
            'lower it, or set the edge to "ripple"',
            place="ripple",
        )


def _validate_stop_loss(spec: FilterSpec) -> None:
    if spec.family not in WITH_ZEROS:
        if spec.stop_db is not None:
            raise InputError(
                f"{spec.family.title()} loss rises without end; "
                "leave this out or use elliptic or inverse-chebyshev",
                place="stop_loss",
            )
        return
    if spec.stop_db is None:
        raise InputError(f'an {spec.family} filter needs one, such as "40 dB"', place="stop_loss")
    least = max(HALF_POWER_DB, spec.ripple_db or 0) + 0.5
    if not least <= spec.stop_db <= MAX_STOP_DB:
        raise InputError(
            f"it is out of range; choose {least:.3g} to {MAX_STOP_DB} dB", place="stop_loss"
        )
    if spec.family == "elliptic" and characteristic(spec).stop_edge < _STEEPEST:
        raise SpecificationError(
            "the skirt would be under a millionth of the cutoff wide; "
            "lower the order or the ripple, or raise the stop loss",
            place="stop_loss",
        )


def _validate_coupled(spec: FilterSpec) -> None:
    is_trap = spec.kind == "bandstop" and spec.order == 1
    if spec.family in WITH_ZEROS or not (spec.kind == "bandpass" or is_trap):
        raise InputError(
            "coupled resonators make a Butterworth, Chebyshev or Bessel bandpass filter, or a "
            'trap; use "ladder" for this',
            place="topology",
        )
    if {spec.source_ohms, spec.load_ohms} & {0, math.inf}:
        raise InputError("coupled resonators need a resistance at both ends", place="topology")
    if spec.first == ("series" if is_trap else "shunt"):
        raise InputError("coupled resonators have one form only; leave this out", place="first")


def _validate_terminations(spec: FilterSpec) -> None:
    low, high = sorted((spec.source_ohms, spec.load_ohms))
    ideal = [ohms in (0, math.inf) for ohms in (low, high)]
    if all(ideal):
        raise SpecificationError(
            "nothing damps a ladder between two ideal ends; give one of them a resistance"
        )
    if any(ideal):
        return
    if high / low > MAX_RATIO:
        raise InputError(
            f'source and load differ over {MAX_RATIO:,.0f} times; make one "open" or "short"'
        )
    if spec.ripple_db is None or spec.order % 2 or spec.topology == "coupled":
        return
    least = prototype.least_even_ratio(spec.ripple_db)
    if high / low < least * (1 - 1e-4):  # a ratio typed to five digits is close enough
        above, below = (format_quantity(spec.source_ohms * x, "ohm", 6) for x in (least, 1 / least))
        raise SpecificationError(
            f"an even-order Chebyshev filter is {spec.ripple_db:g} dB down at DC, which needs "
            f"terminations at least {least:.4f} times apart; use an odd order, such as "
            f"{spec.order + 1}, or a load of at least {above} or at most {below}",
            place="order",
        )
