"""The best choice of parts, by dynamic programming on the tree.

A plan's score is its least level margin at any outlet; if it breaks another rule by more, that
rule's (negative) margin. Overload counts many times over, so that where nothing works, the weak
outlets are left to fail and the rest are not overdriven for their sake.

Once the signal entering a subtree is known, its best score does not depend on the rest. So every
distinct signal that choices can bring to a part is carried down, as one array, and the best score
for each comes back up.

Signals that cannot score a given floor are dropped on the way. The floor starts at an upper bound
and is lowered until something is left, and that is then the optimum.
"""

import math
from collections.abc import Collection, Generator, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rfamp import progress
from rfamp.circuit.response import Floats
from rfamp.matv.choices import Outlooks, Side, choices, profile
from rfamp.matv.levels import Needs, excess_factor
from rfamp.matv.model import Building, Part, Rule
from rfamp.matv.rules import amplifier_windows_dbuv

Indices = NDArray[np.intp]
_SLACK_DB = 4e-10  # less than the rules forgive
_FLOOR_STEP_DB = 0.25
_OVERLOAD_WEIGHT = 100
# Bounds on memory and time, in numbers handled. Past them only the likeliest signals are kept.
_MOST_AT_ONCE = 10_000_000
_MOST_WORK = 250_000_000
_QUICK_WORK = 15_000_000  # for one floor, when exactness is lost or not needed
_FEW = 500
_INDEX_COST, _VISIT_COST = 8, 2000  # what else is handled, for each signal and for each visit


@dataclass(frozen=True, eq=False)
class Found:
    parts: tuple[Part, ...] | None  # None if nothing reaches the lowest floor
    score_db: float
    is_exact: bool
    work: int


class _Signals(NamedTuple):
    """Each is ``[signal, channel]``. The last two are None wherever they cannot matter."""

    level_dbuv: Floats
    excess: Floats | None = None  # noise, as `Needs.cn_db` takes it
    owed_db: Floats | None = None

    def take(self, rows: Indices) -> "_Signals":
        level, excess, owed = self
        return _Signals(
            level[rows],
            None if excess is None else excess[rows],
            None if owed is None else owed[rows],
        )


_Visit = Generator[tuple[int, _Signals], Floats, Floats]


def search(building: Building, ignored: Collection[Rule] = (), must_pass: bool = False) -> Found:
    """The best plan. If none passes, one that comes close, unless it `must_pass`."""
    state = _Search(building, ignored)
    floors, parts, score_db, is_exact = list(state.floors_db()), None, -math.inf, True
    for index, floor_db in enumerate(floors):
        if floor_db < 0 and must_pass:
            break
        progress.report("Planning", index, len(floors))
        score_db = state.run(floor_db, is_quick=floor_db < 0)
        is_exact = state.is_exact if floor_db >= 0 else is_exact
        if score_db > -math.inf:
            parts = state.chosen()
            break
    progress.report("Planning", 1, 1)
    return Found(parts, score_db, is_exact and state.ahead.is_exact, state.work)


def try_quickly(building: Building, ignored: Collection[Rule]) -> Found:
    """Any plan that passes. It may overlook one."""
    state = _Search(building, ignored)
    score_db = state.run(0, is_quick=True)
    return Found(state.chosen() if score_db > -math.inf else None, score_db, False, state.work)


def _overload(margins_db: Floats) -> Floats:
    return np.where(margins_db < -_SLACK_DB, margins_db * _OVERLOAD_WEIGHT, margins_db)


def _broken(margins_db: Floats) -> Floats:
    """For each row the worst margin if that is negative; a rule that holds limits no score."""
    least = margins_db.min(axis=1)
    return np.where(least >= -_SLACK_DB, np.inf, least)


class _Search:
    def __init__(self, building: Building, ignored: Collection[Rule]) -> None:
        self.building, self.ignored = building, ignored
        self.needs = Needs.of(building.channels)
        self.least_dbuv = np.full(len(building.channels), -np.inf)  # for other reasons than level
        if "noise" not in ignored:
            self.least_dbuv = self.needs.noise_dbuv + self.needs.min_cn_db + self.needs.fading_db
        if "pickup" not in ignored:
            self.least_dbuv = np.maximum(self.least_dbuv, self.needs.over_pickup_dbuv)
        self.options = choices(building)
        self.ahead = Outlooks(building, self.options, "isolation" not in ignored)
        self.start = _Signals(np.array([[channel.level_dbuv for channel in building.channels]]))
        self.hashes = np.random.default_rng(0).integers(2**62, size=(3, len(building.channels)))
        self.floor_db, self.work, self.is_exact, self.is_quick = 0.0, 0, True, False
        each = len(building.channels) + _INDEX_COST
        places = sum(len(parts) > 1 for parts in self.options) or 1
        self.many, self.few = _MOST_AT_ONCE // each, max(_QUICK_WORK // each // places, _FEW)
        # For each node and signal: the best choice, and which signal each child then gets.
        self.best: dict[int, tuple[Indices, dict[int, Indices]]] = {}

    def floors_db(self) -> Iterator[float]:
        root = self.ahead.of[0]
        top_db = float(self._bound_db(0, profile(self.start.level_dbuv))[0])
        top_db = min(top_db, float((root.high - root.low).min()) / 2)
        yield from (n * _FLOOR_STEP_DB for n in range(int(top_db // _FLOOR_STEP_DB), -1, -1))
        yield from (min(top_db, 0) - _FLOOR_STEP_DB * 1.5**n for n in range(30))
        yield -1e300

    def run(self, floor_db: float, is_quick: bool) -> float:
        """`_visit` calls itself through this stack, as a long line would overflow Python's."""
        self.floor_db, self.is_quick, self.is_exact = floor_db - _SLACK_DB, is_quick, True
        stack, scores = [self._visit(0, self.start)], None
        while stack:
            try:
                call = next(stack[-1]) if scores is None else stack[-1].send(scores)
                stack.append(self._visit(*call))
                scores = None
            except StopIteration as done:
                stack.pop()
                scores = done.value
        assert scores is not None
        return float(scores[0])

    def chosen(self) -> tuple[Part, ...]:
        parts, pending = list(self.building.tree.parts), [(0, 0)]
        while pending:
            node, signal = pending.pop()
            option, onward = self.best[node]
            parts[node] = self.options[node][option[signal]]
            pending += [(child, rows[signal]) for child, rows in onward.items()]
        return tuple(parts)

    def _bound_db(self, node: int, profiles: Floats) -> Floats:
        below = self.ahead.of[node]
        return np.asarray(np.minimum(profiles - below.low, below.high - profiles).min(axis=1))

    def _visit(self, node: int, signals: _Signals) -> _Visit:
        """The best score of each signal at this part's input; -inf if that is under the floor."""
        parts, sides = self.options[node], self.ahead.sides[node]
        signal, option = self._candidates(node, signals.level_dbuv)
        self.work += len(signal) * (signals.level_dbuv.shape[1] + _INDEX_COST) + _VISIT_COST
        score = np.full(len(signal), np.inf)
        if parts[0].amplifier:
            score = self._amplifier_score(parts, signals.level_dbuv[signal], option)
        alive, onward = np.flatnonzero(score >= self.floor_db), {}
        for side in list(sides):
            if not len(alive):
                break
            passed = self._pass(parts, side, signals.take(signal[alive]), option[alive])
            if side.node is None:
                below = self._socket_score(passed)
            else:
                may_recur = len(parts) > 1 and self.ahead.of[side.node].has_choice
                passed, same = self._distinct(passed, may_recur)
                below = (yield side.node, passed)[same]
                onward[side.node] = np.zeros(len(signal), np.intp)
                onward[side.node][alive] = same
            score[alive] = np.minimum(score[alive], below)
            alive = alive[below >= self.floor_db]
            if not len(alive) and self.ahead.of[sides[0].node].has_choice:
                sides.insert(0, sides.pop(sides.index(side)))  # it may well fail the next floor
        scores = np.full(len(signals.level_dbuv), -np.inf)
        if len(parts) > 1:  # of each signal's candidates the best; of equals, the first
            alive = alive[np.lexsort((-score[alive].round(9), signal[alive]))]
            alive = alive[np.diff(signal[alive], prepend=-1) > 0]
        if len(alive):
            picks = np.zeros(len(scores), np.intp)
            scores[signal[alive]], picks[signal[alive]] = score[alive], alive
            self.best[node] = option[picks], {child: to[picks] for child, to in onward.items()}
        return scores

    def _candidates(self, node: int, level_dbuv: Floats) -> tuple[Indices, Indices]:
        """Each signal with each choice of this part, less those that the bounds rule out."""
        count, channels = level_dbuv.shape
        if len(self.options[node]) == 1:
            return np.arange(count), np.zeros(count, np.intp)
        profiles = profile(level_dbuv)
        bound = self._bound_db(node, profiles)
        rows = np.flatnonzero(bound >= self.floor_db)
        rows = rows[self._likeliest(bound[rows], _MOST_AT_ONCE // len(self.options[node]))]
        bounds = np.repeat(bound[rows, None], len(self.options[node]), axis=1)
        for side in self.ahead.sides[node]:
            below = self.ahead.of[side.node]
            for column in {0, channels - 1, channels}:  # the ends of the band tell the most
                there = profiles[rows, column, None] - side.loss_profile[:, column]
                room = below.high[column] - there
                room = _overload(room) if self.floor_db < -_SLACK_DB and column < channels else room
                bounds = np.minimum(bounds, np.minimum(there - below.low[column], room))
        row, option = np.nonzero(bounds >= self.floor_db)
        most = min(self.few, self.many) if self.is_quick or self.work > _MOST_WORK else self.many
        kept = self._likeliest(bounds[row, option], most)
        return rows[row[kept]], option[kept]

    def _likeliest(self, bound_db: Floats, most: int) -> Indices:
        if len(bound_db) <= most:
            return np.arange(len(bound_db))
        self.is_exact = False
        return np.sort(np.argsort(-bound_db, kind="stable")[:most])

    def _pass(
        self, parts: tuple[Part, ...], side: Side, signals: _Signals, option: Indices
    ) -> _Signals:
        """What leaves by this side, for each candidate."""
        (level, excess, owed), below = signals, self.ahead.of[side.node]
        loss_db = side.loss_db[option] if len(parts) > 1 else side.loss_db
        if parts[0].amplifier and "noise" not in self.ignored:
            added = np.array(list(map(excess_factor, parts)))[option] * self.needs.thermal(level)
            excess = added if excess is None else excess + added
            if not below.has_amplifier:
                excess = self._noticeable(excess)
        owed = None if owed is None or parts[0].amplifier else owed - loss_db
        if side.owed_db is not None:
            owed = side.owed_db[option] if owed is None else np.maximum(owed, side.owed_db[option])
        if owed is not None and below.nearest_db and (owed > below.nearest_db[0]).any():
            return _Signals(level - loss_db, excess, np.maximum(owed, below.nearest_db[0]))
        return _Signals(level - loss_db, excess)

    def _noticeable(self, excess: Floats) -> Floats | None:
        """Forget noise that passes even at the least level allowed, so that more signals merge."""
        needs = self.needs
        room = 10 ** (-(needs.min_cn_db + needs.fading_db) / 10)
        room = room - needs.thermal(needs.min_dbuv + self.floor_db)
        is_noticeable = np.maximum(excess, 0) > room
        return np.where(is_noticeable, excess, 0) if is_noticeable.any() else None

    def _distinct(self, signals: _Signals, may_recur: bool) -> tuple[_Signals, Indices]:
        """Many orders of the same taps give the same signal: each once, and where each went."""
        if not may_recur:
            return signals, np.arange(len(signals.level_dbuv))
        level, excess, owed = signals
        columns = (level, None if excess is None else np.arcsinh(excess * 1e12), owed)
        keys = np.zeros(len(level), np.int64)
        for values, hashes in zip(columns, self.hashes, strict=True):
            if values is not None:
                keys += np.rint(values * 1e9).astype(np.int64) @ hashes
        _, first, same = np.unique(keys, return_index=True, return_inverse=True)
        return signals.take(first), same

    def _amplifier_score(
        self, parts: tuple[Part, ...], level_dbuv: Floats, option: Indices
    ) -> Floats:
        back_off_db = self.building.limits.back_off_db
        windows = [amplifier_windows_dbuv(p.amplifier, back_off_db) for p in parts if p.amplifier]
        score = np.full(len(option), np.inf)
        for same in zip(*windows, strict=True):
            rule, sign, first_dbuv = same[0]
            if rule not in self.ignored and np.isfinite(first_dbuv).any():
                limits_dbuv = np.array([limit for _, _, limit in same])[option]
                score = np.minimum(score, _broken(sign * (level_dbuv - limits_dbuv)))
        return _overload(score)

    def _socket_score(self, signals: _Signals) -> Floats:
        needs, (level, excess, owed) = self.needs, signals
        score = _overload((needs.max_dbuv - level).min(axis=1))
        score = np.minimum(score, (level - needs.min_dbuv).min(axis=1))
        margins = [] if owed is None else [-owed]
        if excess is not None:
            margins.append(needs.cn_db(level, excess) - needs.min_cn_db)
        if (self.least_dbuv > needs.min_dbuv).any():
            margins.append(level - self.least_dbuv)
        if "tilt" not in self.ignored:
            margins += [most - abs(level[:, [b]] - level[:, [a]]) for a, b, most in needs.tilts]
        for each in margins:
            score = np.minimum(score, _broken(each))
        return np.asarray(score)
