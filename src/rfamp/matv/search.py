"""The best choice of parts, by dynamic programming on the tree.

A plan's score is its least level margin at any outlet; if it breaks another rule by more, that
rule's (negative) margin. Once the signal entering a subtree is known, its best score does not
depend on the rest. So every distinct signal that choices can bring to a part is carried down,
as one array, and the best score for each comes back up.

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
from rfamp.matv.choices import Outlooks, Side, choices
from rfamp.matv.levels import Needs, excess_factor
from rfamp.matv.model import Building, Part, Rule
from rfamp.matv.rules import amplifier_windows_dbuv

Indices = NDArray[np.intp]
_SLACK_DB = 4e-10  # less than the rules forgive
_FLOOR_STEP_DB = 0.5
# Bounds on memory and time, in numbers handled. Past them only the likeliest signals are kept.
_MOST_AT_ONCE = 6_000_000
_MOST_WORK = 300_000_000
_FEW_SIGNALS = 16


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


def search(
    building: Building,
    ignored: Collection[Rule] = (),
    lowest_db: float = -math.inf,
    any_will_do: bool = False,
) -> Found:
    """The best plan that scores at least `lowest_db`. `any_will_do` tries that floor alone."""
    state = _Search(building, ignored, _MOST_WORK // (10 if any_will_do else 1))
    floors = [lowest_db] if any_will_do else [f for f in state.floors_db() if f >= lowest_db]
    parts, score_db = None, -math.inf
    for index, floor_db in enumerate(floors):
        progress.report("Planning", index, len(floors))
        if (score_db := state.run(floor_db)) > -math.inf:
            parts = state.chosen()
            break
    progress.report("Planning", 1, 1)
    return Found(parts, score_db, state.is_exact and state.ahead.is_exact, state.work)


def _broken(margins_db: Floats) -> Floats:
    """For each row the worst margin if that is negative; a rule that holds limits no score."""
    least = margins_db.min(axis=1)
    return np.where(least >= -_SLACK_DB, np.inf, least)


class _Search:
    def __init__(self, building: Building, ignored: Collection[Rule], most_work: int) -> None:
        self.building, self.ignored, self.most_work = building, ignored, most_work
        self.needs = Needs.of(building.channels)
        self.options = choices(building)
        self.ahead = Outlooks(building, self.options, "isolation" not in ignored)
        self.start = _Signals(np.array([[channel.level_dbuv for channel in building.channels]]))
        self.hashes = np.random.default_rng(0).integers(2**62, size=(3, len(building.channels)))
        self.floor_db, self.work, self.is_exact = 0.0, 0, True
        # For each node and signal: the best choice, and which signal each child then gets.
        self.best: dict[int, tuple[Indices, dict[int, Indices]]] = {}

    def floors_db(self) -> Iterator[float]:
        half_window_db = (self.needs.max_dbuv - self.needs.min_dbuv).min() / 2
        top_db = float(min(half_window_db, self._bound_db(0, self.start.level_dbuv)[0]))
        yield from (n * _FLOOR_STEP_DB for n in range(int(top_db // _FLOOR_STEP_DB), -1, -1))
        yield from (min(top_db, 0) - _FLOOR_STEP_DB * 1.5**n for n in range(20))
        yield -1e300

    def run(self, floor_db: float) -> float:
        """`_visit` calls itself through this stack, as a long line would overflow Python's."""
        self.floor_db = floor_db - _SLACK_DB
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

    def _bound_db(self, node: int | None, level_dbuv: Floats) -> Floats:
        below = self.ahead.of[node]
        margins = np.minimum(level_dbuv - below.min_dbuv, below.max_dbuv - level_dbuv)
        return np.asarray(margins.min(axis=1))

    def _visit(
        self, node: int, signals: _Signals
    ) -> Generator[tuple[int, _Signals], Floats, Floats]:
        """The best score of each signal at this part's input; -inf if that is under the floor."""
        parts, sides, count = self.options[node], self.ahead.sides[node], len(signals.level_dbuv)
        rows = self._promising(node, signals)
        # A candidate is one signal with one choice of this part.
        signal, option = rows.repeat(len(parts)), np.tile(np.arange(len(parts)), len(rows))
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
                passed, same = self._distinct(passed, len(parts) > 1 and len(rows) > 1)
                below = (yield side.node, passed)[same]
                onward[side.node] = np.zeros(len(signal), np.intp)
                onward[side.node][alive] = same
            score[alive] = np.minimum(score[alive], below)
            alive = alive[below >= self.floor_db]
            if not len(alive) and self.ahead.of[sides[0].node].has_choice:
                sides.insert(0, sides.pop(sides.index(side)))  # it may well fail the next floor
        scores = np.full(count, -np.inf)
        if len(alive):
            score[score < self.floor_db] = -np.inf
            winners = score.round(9).reshape(len(rows), -1).argmax(1) + np.arange(len(rows)) * len(
                parts
            )
            scores[rows] = score[winners]
            picks = np.zeros(count, np.intp)
            picks[rows] = winners
            self.best[node] = option[picks], {child: to[picks] for child, to in onward.items()}
        return scores

    def _promising(self, node: int, signals: _Signals) -> Indices:
        bound = self._bound_db(node, signals.level_dbuv)
        rows = np.flatnonzero(bound >= self.floor_db)
        options = len(self.options[node])
        each = options * (signals.level_dbuv.shape[1] + 8)  # with its share of the indices
        most = _FEW_SIGNALS if self.work > self.most_work else max(_MOST_AT_ONCE // each, 1)
        if options > 1 and len(rows) > most:
            rows, self.is_exact = np.sort(np.argsort(-bound, kind="stable")[:most]), False
        self.work += len(rows) * each + 2000  # a visit costs about that much even when empty
        return rows

    def _pass(
        self, parts: tuple[Part, ...], side: Side, signals: _Signals, option: Indices
    ) -> _Signals:
        """What leaves by this side, for each candidate."""
        (level, excess, owed), below = signals, self.ahead.of[side.node]
        loss_db = side.loss_db[option] if len(parts) > 1 else side.loss_db
        if parts[0].amplifier and "noise" not in self.ignored:
            added = np.array(list(map(excess_factor, parts)))[option] * self.needs.thermal(level)
            excess = added if excess is None else excess + added
            if not below.has_amplifier:  # forget noise that no acceptable level could notice
                weakest_cn_db = self.needs.cn_db(
                    self.needs.min_dbuv + self.floor_db, excess.clip(0)
                )
                excess = np.where(weakest_cn_db >= self.needs.min_cn_db, 0, excess)
                excess = excess if excess.any() else None
        owed = None if owed is None or parts[0].amplifier else owed - loss_db
        if side.owed_db is not None:
            owed = side.owed_db[option] if owed is None else np.maximum(owed, side.owed_db[option])
        if owed is not None and below.nearest_db and (owed > below.nearest_db[0]).any():
            return _Signals(level - loss_db, excess, np.maximum(owed, below.nearest_db[0]))
        return _Signals(level - loss_db, excess)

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
            rule, sign, _ = same[0]
            if rule not in self.ignored:
                limits_dbuv = np.array([limit for _, _, limit in same])[option]
                score = np.minimum(score, _broken(sign * (level_dbuv - limits_dbuv)))
        return score

    def _socket_score(self, signals: _Signals) -> Floats:
        needs, (level, excess, owed) = self.needs, signals
        score = self._bound_db(None, level)
        rows = np.flatnonzero(score >= self.floor_db)
        level = level[rows]
        margins = [] if owed is None else [-owed[rows]]
        if "noise" not in self.ignored:
            margins.append(
                needs.cn_db(level, 0 if excess is None else excess[rows]) - needs.min_cn_db
            )
        if "pickup" not in self.ignored:
            margins.append(level - needs.over_pickup_dbuv)
        if "tilt" not in self.ignored:
            margins += [most - abs(level[:, [b]] - level[:, [a]]) for a, b, most in needs.tilts]
        if margins:
            score[rows] = np.minimum(score[rows], _broken(np.hstack(margins)))
        return score
