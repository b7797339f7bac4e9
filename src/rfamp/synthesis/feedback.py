"""Choose a common-emitter stage's feedback and damping for gain, match and stability.

The bare transistor's S-parameters come from ngspice once. Combinations of standard values are
then embedded around them (Z + what is in series, inverted, then Y + what is in shunt), and a
seeded search keeps the best and varies them.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from rfamp.analysis.stability import mu
from rfamp.circuit.preferred import values_between
from rfamp.circuit.response import Band, Complexes, Floats, Response, to_db
from rfamp.errors import SpecificationError
from rfamp.units import format_band

STABLE_BAND = (1e6, 2e9)
GAIN_TOLERANCE_DB = 1.5
_LEAST_MU = 1.02  # with room for what this estimate leaves out
_GOOD_RETURN_LOSS_DB = 12.0
_IN_BAND = 7
_ROUNDS, _POPULATION, _KEPT = 30, 600, 40


class Feedback(NamedTuple):
    """A value of 0 means that there is no such part."""

    shunt_ohms: float  # collector to base
    peaking_henries: float  # in series with that
    emitter_ohms: float
    damping_ohms: float  # across the choke
    stopper_ohms: float  # in series with the base
    input_farads: float  # across the input, for its match
    snubber_farads: float  # with `snubber_ohms`, from the collector to ground
    snubber_ohms: float


def frequencies_hz(band: Band) -> Floats:
    """Where `choose_feedback` needs the transistor's response: in the band, then far around it."""
    around = [np.geomspace(3e6, 2e8, 5), np.geomspace(2.8e8, 1e10, 32)]
    return np.concatenate([np.linspace(*band, _IN_BAND), *around])


def choose_feedback(
    device: Response,
    band: Band,
    ohms: float,
    gain_db: float | None,
    *,
    series: str,
    most_emitter_ohms: float,
    base_ohms: float,
) -> Feedback:
    """The best for `gain_db`; without one, for the most gain that is still flat and matched."""
    required = device.frequency_hz <= 1.15 * max(STABLE_BAND[1], band[1])
    coarse = "E6" if series == "E6" else "E12"
    axes = [
        values_between(1.5 * ohms, 40 * ohms, series),
        (0, *values_between(10e-9, 100e-9, coarse)),
        (0, *(r for r in values_between(1, ohms, series) if r <= most_emitter_ohms)),
        (0, *values_between(ohms, 20 * ohms, coarse)[::-1]),
        (0, *values_between(2, ohms, coarse)),
        (0, *values_between(1e-12, 10e-12, coarse)),
        (0, *values_between(0.47e-12, 4.7e-12, coarse)),
        values_between(10, ohms, "E6") or (10,),
    ]

    def judged(choices: Floats, wanted_db: float | None) -> tuple[Floats, Floats, Floats]:
        """Each choice's cost, its gains in band, and how far it is from stable."""
        s = _embedded(device, choices, ohms, base_ohms)
        gains, mus = to_db(s[:, :_IN_BAND, 1, 0]), mu(s)
        reflections = to_db(s[:, :_IN_BAND, [0, 1], [0, 1]]).max(axis=1)
        if wanted_db is None:
            cost = 1.5 * np.ptp(gains, axis=1) - 1.3 * gains.min(axis=1)
        else:
            error = np.abs(gains - wanted_db).max(axis=1)
            cost = 2 * error + 30 * np.maximum(error - GAIN_TOLERANCE_DB + 0.3, 0)
        cost += 0.55 * np.maximum(reflections + _GOOD_RETURN_LOSS_DB, 0).sum(axis=1)
        each = Feedback(*choices.T)
        cost += 0.2 * (choices > 0).sum(axis=1) + 0.4 * np.greater(each.snubber_farads, 0)
        cost += (
            5 * ohms * _inverse(each.damping_ohms) + 6 * each.stopper_ohms / ohms
        )  # power, noise
        short = np.maximum(_LEAST_MU - mus[:, required].min(axis=1), 0)
        return cost + 1.2 * (mus.min(axis=1) < 1.01) + 50 * (short > 0) + 500 * short, gains, short

    best = _search(axes, lambda choices: judged(choices, gain_db)[0])
    _, gains, short = judged(best[None], gain_db)
    if gain_db is not None and (short[0] or np.abs(gains - gain_db).max() > GAIN_TOLERANCE_DB):
        usual = judged(_search(axes, lambda choices: judged(choices, None)[0])[None], None)[1]
        raise SpecificationError(
            f"a stable stage cannot hold {gain_db:g} ± {GAIN_TOLERANCE_DB:g} dB over "
            f"{format_band(*band)}; ask for about {usual.mean():.0f} dB, narrow the band, or raise "
            "the current or the supply",
            place="gain",
        )
    if short[0]:
        raise SpecificationError("no feedback makes this stage stable; choose another bias or part")
    return Feedback(*best.tolist())


def _search(axes: Sequence[Sequence[float]], cost: Callable[[Floats], Floats]) -> Floats:
    """One value from each axis. The first is 0 on an axis that may be left out."""
    random, sizes = np.random.default_rng(0), np.array([len(axis) for axis in axes])

    def values(steps: Floats) -> Floats:
        return np.stack([np.take(a, steps[:, n].astype(int)) for n, a in enumerate(axes)], axis=1)

    steps = np.floor(sizes * random.random((8 * _POPULATION, len(axes))))
    steps[:, 1:] *= random.random((len(steps), len(axes) - 1)) < 0.65
    for _ in range(_ROUNDS):
        steps = np.unique(steps, axis=0)
        kept = steps[np.argsort(cost(values(steps)), kind="stable")[:_KEPT]]
        parents = kept[random.integers(len(kept), size=_POPULATION)]
        moves = np.round(random.standard_t(2, parents.shape)) * (random.random(parents.shape) < 0.5)
        steps = np.concatenate([kept, np.clip(parents + moves, 0, sizes - 1)])
    return np.asarray(values(kept)[0])


def _embedded(device: Response, choices: Floats, ohms: float, base_ohms: float) -> Complexes:
    """``s[choice, frequency]``. Matrices are written out, which is ten times as fast."""
    each = Feedback(*choices.T[:, :, None])
    one, jw = np.eye(2), 2j * np.pi * device.frequency_hz
    z = device.ports[0].ohms * np.linalg.solve(one - device.s, one + device.s)
    a, b, c, d = (z[:, row, column] + each.emitter_ohms for row, column in np.ndindex(2, 2))
    a = a + each.stopper_ohms
    scale = ohms / (a * d - b * c)
    across = ohms / (each.shunt_ohms + jw * each.peaking_henries)
    snubber = jw * each.snubber_farads / (1 + jw * each.snubber_farads * each.snubber_ohms)
    a, b, c, d = (
        1 + d * scale + across + ohms * (1 / base_ohms + jw * each.input_farads),
        -b * scale - across,
        -c * scale - across,
        1 + a * scale + across + ohms * (_inverse(each.damping_ohms) + snubber),
    )
    s = np.stack([d, -b, -c, a], axis=-1) * (2 / (a * d - b * c))[..., None]
    return np.asarray(s.reshape(*a.shape, 2, 2) - one)


def _inverse(ohms: Floats | float) -> Floats:
    return np.asarray(1 / np.where(np.equal(ohms, 0), np.inf, ohms))
