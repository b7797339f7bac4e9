"""From a filter's specification to its ladder."""

import math
from dataclasses import replace

from rfamp.analysis.figures import HALF_POWER_DB
from rfamp.circuit.ladder import Arm, Joined, Part, Position, numbered, usual_joining
from rfamp.circuit.sweep import Sweep
from rfamp.errors import SpecificationError
from rfamp.synthesis import approximation, prototype
from rfamp.synthesis.coupled import centred_resonators, coupled_trap
from rfamp.synthesis.darlington import Rung, all_pole_ladder, zero_ladder
from rfamp.synthesis.specification import MAX_STOP_DB, WITH_ZEROS, characteristic, validate
from rfamp.synthesis.specification import FilterSpec as FilterSpec


def synthesise(spec: FilterSpec) -> tuple[Arm, ...]:
    """The ladder, from source to load."""
    validate(spec)
    if spec.topology == "coupled":
        return _coupled(spec)
    first = _first_position(spec)
    positions = [first if k % 2 == 0 else _other(first) for k in range(spec.order)]
    # The prototype starts from a resistance, so behind an ideal source it is built backwards.
    backwards = spec.source_ohms in (0, math.inf)
    near, far = (spec.source_ohms, spec.load_ohms)[:: -1 if backwards else 1]
    ratio = far / near
    if positions[-1 if backwards else 0] == "shunt":
        ratio = 1 / ratio if ratio else math.inf
    rungs = prototype_rungs(spec, ratio)[:: -1 if backwards else 1]
    arms: list[Arm] = []
    for position, rung in zip(positions, rungs, strict=True):
        value = rung.value * near if position == "series" else rung.value / near
        if math.isinf(rung.zero):
            arms.append(_arm(spec, position, value))
        else:
            arms += _trap_arms(spec, position, value, rung.zero)
    return numbered(arms)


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
    if spec.edge == "3db":
        return spec.cutoffs_hz
    if (spec.ripple_db or 0) >= HALF_POWER_DB:
        return ()
    return frequencies_hz(spec, _half_power(spec))


def ripple_edge(spec: FilterSpec) -> float:
    """Where the equal ripple ends, as an `omega` for `frequencies_hz`."""
    return 1 / _half_power(spec) if spec.edge == "3db" else 1


def stop_edge(spec: FilterSpec) -> float:
    """Where a family with zeros first reaches its stop loss, as an `omega`."""
    return characteristic(spec).stop_edge * ripple_edge(spec)


def suitable_sweep(spec: FilterSpec) -> Sweep:
    """A sweep that shows the skirts, and reaches the top of the pass band that cutoffs refer to."""
    has_cutoff = spec.edge == "ripple" and (spec.ripple_db or 0) < HALF_POWER_DB
    knee = _half_power(spec) if has_cutoff else 1
    top = {1: 1 / 300, 2: 1 / 20}.get(spec.order, 1 / 10) * min(1, knee)
    if spec.family == "bessel":  # its pass band droops from the start
        top = min(top, 1 / 100)
    skirt = max(4 * knee, 2 * stop_edge(spec) if spec.family in WITH_ZEROS else 0)
    if spec.kind == "lowpass":
        return Sweep(spec.cutoffs_hz[0] * min(1, knee) / 300, spec.cutoffs_hz[0] * skirt)
    ends = frequencies_hz(spec, skirt if spec.kind == "bandpass" else top)
    if spec.kind == "highpass":
        ends = (*frequencies_hz(spec, skirt), *ends)
    return Sweep(ends[0], ends[1], spacing="log" if ends[1] > 10 * ends[0] else "linear")


def prototype_rungs(spec: FilterSpec, ratio: float) -> tuple[Rung, ...]:
    """The low-pass prototype from 1 ohm to `ratio`, series L first, with its cutoff at 1 rad/s."""
    rungs: tuple[Rung, ...] | None
    if spec.family in WITH_ZEROS:
        rungs = zero_ladder(characteristic(spec), ratio)
    elif spec.family == "bessel":
        rungs = all_pole_ladder(approximation.bessel(spec.order), ratio)
    elif spec.ripple_db is None:
        rungs = tuple(map(Rung, prototype.butterworth(spec.order, ratio)))
    else:
        rungs = tuple(map(Rung, prototype.chebyshev(spec.order, ratio, spec.ripple_db)))
    if rungs is None:
        raise _unrealisable(spec, ratio)
    scale = 1 / ripple_edge(spec)
    return tuple(Rung(rung.value * scale, rung.zero / scale) for rung in rungs)


def coupling_prototype(spec: FilterSpec) -> tuple[list[float], float]:
    """The matched prototype's values and its load, as `coupled_resonators` takes them."""
    ratio = 1.0
    if spec.ripple_db and spec.order % 2 == 0:
        ratio = prototype.least_even_ratio(spec.ripple_db)
    return [rung.value for rung in prototype_rungs(spec, ratio)], ratio


def _half_power(spec: FilterSpec) -> float:
    """The 3 dB point of the family's prototype as it comes."""
    if spec.family in WITH_ZEROS:
        return characteristic(spec).half_power()
    if spec.family == "bessel":
        return approximation.bessel_half_power(spec.order)
    return prototype.half_power_ratio(spec.order, spec.ripple_db) if spec.ripple_db else 1


def _unrealisable(spec: FilterSpec, ratio: float) -> SpecificationError:
    if spec.stop_db is None:
        cause = "an even order has its series arm at the lower resistance"
        return SpecificationError(f"{cause}; start with the other arm", place="first")

    def works(stop_db: float) -> bool:
        return zero_ladder(characteristic(replace(spec, stop_db=stop_db)), ratio) is not None

    low, high = math.floor(spec.stop_db), MAX_STOP_DB
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if works(middle) else (middle, high)
    cures = [f"raise the stop loss to {high} dB"] if works(high) else []
    cures += ["allow more ripple" if spec.ripple_db else "use elliptic", "lower the order"]
    return SpecificationError(
        f"this ladder would need a negative element; {', or '.join(cures)}", place="stop_loss"
    )


def _coupled(spec: FilterSpec) -> tuple[Arm, ...]:
    if spec.kind == "bandstop":
        (plain,) = synthesise(replace(spec, topology="ladder", first="shunt"))
        return numbered([coupled_trap(plain)])
    band = (spec.cutoffs_hz[0], spec.cutoffs_hz[1])
    ohms = (spec.source_ohms, spec.load_ohms)
    return centred_resonators(*coupling_prototype(spec), band, half_power_hz(spec), ohms)


def _trap_arms(spec: FilterSpec, position: Position, value: float, zero: float) -> list[Arm]:
    """Transform a resonant prototype arm into one trap, or one on each side of a band.

    The partner is the C of a tank in series, or the L of a series pair in shunt.
    """
    omegas = [2 * math.pi * f for f in spec.cutoffs_hz]
    partner = 1 / value if spec.kind in ("highpass", "bandstop") else 1 / (zero**2 * value)
    arms = []
    for notch in (2 * math.pi * f for f in frequencies_hz(spec, zero)):
        if len(omegas) == 1:
            main = partner / omegas[0]
        else:
            main = partner * (1 + omegas[0] * omegas[1] / notch**2) / (omegas[1] - omegas[0])
        henries, farads = (main, 1 / (notch**2 * main))[:: 1 if position == "shunt" else -1]
        parts = (Part("L", "", (henries,)), Part("C", "", (farads,)))
        arms.append(Arm(position, usual_joining(_other(position)), parts))
    return arms


def _arm(spec: FilterSpec, position: Position, value: float) -> Arm:
    """Transform one prototype element: an inductance in series, or a capacitance in shunt."""
    omegas = [2 * math.pi * f for f in spec.cutoffs_hz]
    width = omegas[0] if len(omegas) == 1 else omegas[1] - omegas[0]
    inverts = spec.kind in ("highpass", "bandstop")
    main = 1 / (value * width) if inverts else value / width
    partner = 1 / (omegas[0] * omegas[-1] * main)
    is_inductor = (position == "series") != inverts
    henries, farads = (main, partner) if is_inductor else (partner, main)
    parts = (Part("L", "", (henries,)), Part("C", "", (farads,)))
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
        if spec.family == "bessel" and spec.first:  # a mild mismatch allows either
            return spec.first
        needed = "series" if source < load else "shunt"
        why = "an even order has its series arm at the lower resistance"
    else:
        spares_coils = spec.family in WITH_ZEROS and spec.kind == "lowpass"
        return spec.first or ("shunt" if spares_coils else "series")
    if spec.first not in (None, needed):
        raise SpecificationError(f"{why}; start with a {needed} arm", place="first")
    return needed
