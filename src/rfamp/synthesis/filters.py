"""From a filter's specification to its ladder."""

import math
from dataclasses import dataclass
from typing import Literal

from rfamp.analysis.figures import HALF_POWER_DB
from rfamp.circuit.ladder import Arm, Joined, Part, Position, usual_joining
from rfamp.circuit.sweep import Sweep
from rfamp.errors import InputError, SpecificationError
from rfamp.synthesis import prototype
from rfamp.units import format_quantity

MAX_ORDER = 21
MAX_RATIO = 1e6  # of the terminations
FilterKind = Literal["lowpass", "highpass", "bandpass", "bandstop"]
Family = Literal["butterworth", "chebyshev"]


@dataclass(frozen=True)
class FilterSpec:
    """`cutoffs_hz` are 3 dB points, or ripple edges. `first=None` takes whichever arm works."""

    kind: FilterKind
    family: Family
    order: int
    cutoffs_hz: tuple[float, ...]
    source_ohms: float
    load_ohms: float
    ripple_db: float | None = None
    edge: Literal["3db", "ripple"] = "3db"
    first: Position | None = None


def synthesise(spec: FilterSpec) -> tuple[Arm, ...]:
    """The ladder, from source to load."""
    _validate(spec)
    first = _first_position(spec)
    positions = [first if k % 2 == 0 else _other(first) for k in range(spec.order)]
    # The prototype starts from a resistance, so behind an ideal source it is built backwards.
    backwards = spec.source_ohms in (0, math.inf)
    near, far = (spec.source_ohms, spec.load_ohms)[:: -1 if backwards else 1]
    ratio = far / near
    if positions[-1 if backwards else 0] == "shunt":
        ratio = 1 / ratio if ratio else math.inf
    values = _prototype(spec, ratio)[:: -1 if backwards else 1]
    return tuple(
        _arm(spec, number, position, g * near if position == "series" else g / near)
        for number, (position, g) in enumerate(zip(positions, values, strict=True), 1)
    )


def frequencies_hz(spec: FilterSpec, omega: float) -> tuple[float, ...]:
    """Where the filter does what its low-pass prototype does at `omega` times the cutoff."""
    scale = omega if spec.kind in ("lowpass", "bandpass") else 1 / omega
    if len(spec.cutoffs_hz) == 1:
        return (spec.cutoffs_hz[0] * scale,)
    low, high = spec.cutoffs_hz
    half = (high - low) * scale / 2
    upper = half + math.sqrt(half**2 + low * high)
    return (low * high / upper, upper)


def half_power_hz(spec: FilterSpec) -> tuple[float, ...]:
    """The 3 dB points that the filter will have; none are promised if its ripple reaches them."""
    if spec.edge == "3db" or spec.ripple_db is None:
        return spec.cutoffs_hz
    if spec.ripple_db >= HALF_POWER_DB:
        return ()
    return frequencies_hz(spec, prototype.half_power_ratio(spec.order, spec.ripple_db))


def suitable_sweep(spec: FilterSpec) -> Sweep:
    """A sweep that shows the skirts, and reaches the top of the pass band that cutoffs refer to."""
    edge = max(frequencies_hz(spec, 1) + half_power_hz(spec))
    top = {1: 1 / 300, 2: 1 / 20}.get(spec.order, 1 / 10)
    skirt = 4.0
    if spec.edge == "ripple" and spec.ripple_db and spec.ripple_db < HALF_POWER_DB:
        skirt *= prototype.half_power_ratio(spec.order, spec.ripple_db)
    if spec.kind == "lowpass":
        return Sweep(spec.cutoffs_hz[0] / 300, 4 * edge)
    ends = frequencies_hz(spec, skirt if spec.kind == "bandpass" else top)
    if spec.kind == "highpass":
        ends = (*frequencies_hz(spec, skirt), *ends)
    return Sweep(ends[0], ends[1], spacing="log" if ends[1] > 10 * ends[0] else "linear")


def _prototype(spec: FilterSpec, ratio: float) -> tuple[float, ...]:
    if spec.ripple_db is None:
        return prototype.butterworth(spec.order, ratio)
    scale = prototype.half_power_ratio(spec.order, spec.ripple_db) if spec.edge == "3db" else 1
    return tuple(g * scale for g in prototype.chebyshev(spec.order, ratio, spec.ripple_db))


def _arm(spec: FilterSpec, number: int, position: Position, value: float) -> Arm:
    """Transform one prototype element: an inductance in series, or a capacitance in shunt."""
    omegas = [2 * math.pi * f for f in spec.cutoffs_hz]
    width = omegas[0] if len(omegas) == 1 else omegas[1] - omegas[0]
    inverts = spec.kind in ("highpass", "bandstop")
    main = 1 / (value * width) if inverts else value / width
    partner = 1 / (omegas[0] * omegas[-1] * main)
    is_inductor = (position == "series") != inverts
    henries, farads = (main, partner) if is_inductor else (partner, main)
    parts = (Part("L", f"L{number}", (henries,)), Part("C", f"C{number}", (farads,)))
    if len(omegas) == 1:
        return Arm(position, usual_joining(position), (parts[0 if is_inductor else 1],))
    joined: Joined = "series" if is_inductor else "parallel"
    return Arm(position, joined, parts)


def _other(position: Position) -> Position:
    return "shunt" if position == "series" else "series"


def _first_position(spec: FilterSpec) -> Position:
    source, load = spec.source_ohms, spec.load_ohms
    needed: Position
    if source in (0, math.inf):
        needed = "shunt" if source else "series"
        why = f"an ideal {'current' if source else 'voltage'} source hides a {_other(needed)} arm"
    elif load in (0, math.inf):
        last: Position = "shunt" if load else "series"
        needed = last if spec.order % 2 else _other(last)
        why = f"{'an open' if load else 'a shorted'} load needs a {last} arm last"
    elif spec.order % 2 == 0 and source != load:
        needed = "series" if source < load else "shunt"
        why = "an even order has its series arm at the lower resistance"
    else:
        return spec.first or "series"
    if spec.first not in (None, needed):
        raise SpecificationError(f"{why}; start with a {needed} arm", place="first")
    return needed


def _validate(spec: FilterSpec) -> None:
    if not 1 <= spec.order <= MAX_ORDER:
        raise InputError(f"{spec.order} is out of range; choose 1 to {MAX_ORDER}", place="order")
    wanted = 2 if spec.kind.startswith("band") else 1
    if len(spec.cutoffs_hz) != wanted:
        count = "two cutoffs, lower then upper" if wanted == 2 else "one cutoff"
        raise InputError(f"a {spec.kind} filter needs {count}", place="cutoff")
    if wanted == 2 and spec.cutoffs_hz[0] >= spec.cutoffs_hz[1]:
        raise InputError("the band's edges are swapped or equal; lower first", place="cutoff")
    _validate_ripple(spec)
    _validate_terminations(spec)


def _validate_ripple(spec: FilterSpec) -> None:
    if spec.family == "butterworth":
        if spec.ripple_db is not None or spec.edge == "ripple":
            raise InputError("Butterworth has none; leave it out or use chebyshev", place="ripple")
    elif spec.ripple_db is None:
        raise InputError('a Chebyshev filter needs one, such as "0.1 dB"', place="ripple")
    elif not 1e-9 <= spec.ripple_db <= 60:
        raise InputError("it is out of range; choose 1e-9 to 60 dB", place="ripple")
    elif spec.ripple_db >= HALF_POWER_DB and spec.edge == "3db":
        raise SpecificationError(
            "with over 3.01 dB of it the pass band crosses -3 dB again and again; "
            'lower it, or set the edge to "ripple"',
            place="ripple",
        )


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
    if spec.ripple_db is None or spec.order % 2:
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
