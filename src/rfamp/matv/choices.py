"""What a plan may fit at each place, and what can be known of a subtree before searching it."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations

import numpy as np

from rfamp.circuit.response import Floats
from rfamp.matv.levels import Needs, input_levels_dbuv
from rfamp.matv.model import Building, Part

TRIM_STEP_DB = 0.5  # of one channel's amplifier
LEVEL_STEP_DB = 1.0
SLOPES_DB = range(-4, 25, 2)


def choices(building: Building) -> list[tuple[Part, ...]]:
    """For each node. The fitted part is first, so that it stays unless another does better."""
    tree = building.tree
    inputs_dbuv = input_levels_dbuv(tree, building.channels)
    found = []
    for node, (part, step) in enumerate(zip(tree.parts, tree.steps, strict=True)):
        others = [each for each in step.choices if each.name != part.name]
        if part.amplifier and step.choices:
            others = [part.trimmed(each) for each in _trims_db(building, part, inputs_dbuv[node])]
        found.append((part, *others))
    return found


def _trims_db(building: Building, part: Part, input_dbuv: Floats) -> list[Floats]:
    """One knob for a broadband amplifier. Channel amplifiers are set to a level and a slope."""
    amplifier = part.amplifier
    assert amplifier
    most, carried = amplifier.max_trim_db, amplifier.carried
    if not amplifier.per_channel or carried.sum() == 1:
        trims = np.arange(0, most + 1e-9, LEVEL_STEP_DB)[:, None] * carried
    else:
        needs = Needs.of(building.channels)
        over_db = input_dbuv + amplifier.full_gain_db - (needs.min_dbuv + needs.max_dbuv) / 2
        root_f = np.sqrt([channel.frequency_hz for channel in building.channels])
        rise = (root_f - root_f[carried].min()) / (np.ptp(root_f[carried]) or 1)
        sloped = [over_db - slope * rise for slope in SLOPES_DB]
        wanted = [
            each - each[carried].min() + offset
            for each in sloped
            for offset in np.arange(-math.ceil(min(np.ptp(each[carried]), most)), most + 1e-9)
        ]
        trims = np.clip(np.round(np.array(wanted) / TRIM_STEP_DB) * TRIM_STEP_DB, 0, most) * carried
    return [each for each in np.unique(trims + 0, axis=0) if (each != amplifier.trim_db).any()]


def profile(level_db: Floats) -> Floats:
    """Each channel's level, then half its excess over the last channel's: both limit the margin.

    Two channels that differ by d leave at most (window - d) / 2, whatever their level.
    """
    return np.concatenate([level_db, (level_db - level_db[..., -1:]) / 2], axis=-1)


@dataclass(frozen=True, eq=False)
class Side:
    """One output of a part, with a row for each of the part's choices."""

    node: int | None  # None for an outlet's own socket
    on_branch: bool
    loss_db: Floats
    loss_profile: Floats
    owed_db: Floats | None = None  # the loss on to any socket that isolation calls for


@dataclass(frozen=True, eq=False)
class Outlook:
    """Bounds over every choice in a subtree, each channel taken alone."""

    low: Floats  # no margin there is wider than that of the input's `profile` to these two
    high: Floats
    nearest_db: tuple[Floats, Floats] | None  # least and most loss to its nearest socket
    has_choice: bool
    has_amplifier: bool


@lru_cache(maxsize=256)  # a repeated line has the same choices each time
def _losses(parts: tuple[Part, ...], to_branch: bool) -> tuple[Floats, Floats]:
    loss_db = np.array([part.loss_db(to_branch) for part in parts])
    return loss_db, profile(loss_db)


class Outlooks:
    """The `Outlook` and the `sides` of every node, worked out from the outlets up."""

    def __init__(self, building: Building, options: list[tuple[Part, ...]], isolate: bool) -> None:
        needs, tree = Needs.of(building.channels), building.tree
        zero = np.zeros(len(building.channels))
        self.least_isolation_db = building.limits.min_isolation_db if isolate else -math.inf
        self.is_exact = True
        self.sides: dict[int, list[Side]] = {}
        middle = profile((needs.min_dbuv + needs.max_dbuv) / 2)
        half = (needs.max_dbuv - needs.min_dbuv) / 2
        half = np.concatenate([half, (half + half[-1]) / 2])
        self.of: dict[int | None, Outlook] = {
            None: Outlook(middle - half, middle + half, (zero, zero), False, False)
        }
        for node in reversed(range(len(options))):
            parts = options[node]
            ends: list[tuple[int | None, bool]] = [(None, True)] * (parts[0].kind == "outlet")
            ends += [(c, tree.on_branch[c]) for c in tree.children[node] if c in self.of]
            sides = [Side(child, way, *_losses(parts, way)) for child, way in ends]
            if sides or parts[0].amplifier:  # nothing else can break a rule
                self.of[node] = self._outlook(parts, sides)
                sides = [self._shortcut(side, options) for side in self._isolated(parts, sides)]
                self.sides[node] = sorted(sides, key=self._cost)

    def _shortcut(self, side: Side, options: list[tuple[Part, ...]]) -> Side:
        """Straight past a part that is only a fixed loss, such as a cable."""
        if side.node is None or len(options[side.node]) > 1 or options[side.node][0].amplifier:
            return side
        if len(self.sides[side.node]) > 1:
            return side
        (past,) = self.sides[side.node]
        return Side(
            past.node,
            side.on_branch,
            side.loss_db + past.loss_db,
            side.loss_profile + past.loss_profile,
            None if side.owed_db is None else side.owed_db - past.loss_db,
        )

    def _cost(self, side: Side) -> tuple[bool, float]:
        """Sides that are quick or likely to rule a choice out come first."""
        below = self.of[side.node]
        return below.has_choice, float((below.high - below.low).min())

    def _outlook(self, parts: tuple[Part, ...], sides: list[Side]) -> Outlook:
        high = np.full((1, len(self.of[None].high)), np.inf)
        low = -high
        least = most = None
        for side in sides:
            below = self.of[side.node]
            low = np.maximum(low, below.low + side.loss_profile)
            high = np.minimum(high, below.high + side.loss_profile)
            if below.nearest_db and not parts[0].amplifier:
                near, far = (each + side.loss_db for each in below.nearest_db)
                least = near if least is None else np.minimum(least, near)
                most = far if most is None else np.minimum(most, far)
        return Outlook(
            low.min(axis=0),
            high.max(axis=0),
            None if least is None or most is None else (least.min(axis=0), most.max(axis=0)),
            len(parts) > 1 or any(self.of[side.node].has_choice for side in sides),
            bool(parts[0].amplifier) or any(self.of[side.node].has_amplifier for side in sides),
        )

    def _isolated(self, parts: tuple[Part, ...], sides: list[Side]) -> list[Side]:
        """Turn the isolation between two sides into a loss that each owes by itself.

        If either side is without choices nothing is lost by that. Otherwise they share it.
        """
        owed: dict[Side, Floats] = {}
        for one, other in combinations(sides, 2):
            first, second = self.of[one.node], self.of[other.node]
            if not first.nearest_db or not second.nearest_db:
                continue
            are_ways = one.on_branch and other.on_branch
            across = np.array([p.isolation_db if are_ways else p.directional_db for p in parts])
            total = self.least_isolation_db - across
            (least, most), (other_least, other_most) = first.nearest_db, second.nearest_db
            if (total <= least + other_least).all():
                continue
            self.is_exact &= not (first.has_choice and second.has_choice)
            share = np.clip(np.maximum(total / 2, total - other_most), least, most)
            share = np.minimum(share, total - other_least)
            for side, part in ((one, share), (other, total - share)):
                owed[side] = np.maximum(owed.get(side, part), part)
        return [replace(side, owed_db=owed[side]) if side in owed else side for side in sides]
