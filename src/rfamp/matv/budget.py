"""A building worked through: what every outlet gets, and the verdicts."""

from dataclasses import dataclass, field

import numpy as np

from rfamp.analysis.checks import Verdict
from rfamp.circuit.response import Floats
from rfamp.matv.levels import Needs, input_levels_dbuv, outlet_excess
from rfamp.matv.model import Building, Channel
from rfamp.matv.reception import best_height_m
from rfamp.matv.rules import Signals, judge, outlet_margins_db


@dataclass(frozen=True, eq=False)
class Outlet:
    """One socket. The arrays follow the budget's channels, and C/N is that in a fade."""

    name: str
    min_dbuv: float
    max_dbuv: float
    min_cn_db: float
    tilt_db: float  # a service's highest channel less its lowest; of several, the steepest
    margin_db: float  # to the nearer edge of the level window, on the worst channel
    faults: tuple[str, ...]  # the rules that it breaks
    levels_dbuv: Floats = field(repr=False)
    cn_db: Floats = field(repr=False)


@dataclass(frozen=True, eq=False)
class Budget:
    """The levels of a building, at every outlet and on every channel."""

    name: str
    title: str
    notes: str = field(repr=False)
    channels: tuple[Channel, ...] = field(repr=False)
    outlets: tuple[Outlet, ...] = field(repr=False)
    verdicts: tuple[Verdict, ...] = field(repr=False)
    building: Building = field(repr=False)
    signals: Signals = field(repr=False)

    @property
    def passed(self) -> bool:
        return all(verdict.passed for verdict in self.verdicts)

    @property
    def best_height_m(self) -> float | None:
        """One mast height for all the channels that have a ground reflection."""
        reflections = [channel.reflection for channel in self.channels if channel.reflection]
        return best_height_m(reflections) if reflections else None


def work_out(building: Building) -> Budget:
    tree, needs = building.tree, Needs.of(building.channels)
    inputs = input_levels_dbuv(tree, building.channels)
    levels = inputs[tree.outlets] - [tree.parts[node].loss_db(True) for node in tree.outlets]
    cn = needs.cn_db(levels, outlet_excess(tree, inputs, needs))
    tilts = np.zeros((len(levels), len(needs.tilts)))
    for column, (low, high, _) in enumerate(needs.tilts):
        tilts[:, column] = levels[:, high] - levels[:, low]
    signals = Signals(needs, inputs, levels, cn, tilts)
    verdicts = tuple(verdict for _, verdict in judge(building, signals))
    return Budget(
        building.name,
        building.title,
        building.notes,
        building.channels,
        _outlets(building, signals),
        verdicts,
        building,
        signals,
    )


def worst_first(budget: Budget) -> list[Outlet]:
    return sorted(budget.outlets, key=lambda outlet: (not outlet.faults, outlet.margin_db))


def _outlets(building: Building, signals: Signals) -> tuple[Outlet, ...]:
    levels, cn = signals.levels_dbuv, signals.cn_db
    margins = {
        rule: found.min(axis=1, initial=np.inf).tolist()
        for rule, found in outlet_margins_db(signals).items()
    }
    lows, highs, noises = levels.min(1).tolist(), levels.max(1).tolist(), cn.min(1).tolist()
    tilts = signals.tilts_db.tolist()
    return tuple(
        Outlet(
            name=building.tree.names[node],
            min_dbuv=lows[row],
            max_dbuv=highs[row],
            min_cn_db=noises[row],
            tilt_db=max(tilts[row], key=abs, default=0.0),
            margin_db=min(margins["min_level"][row], margins["max_level"][row]),
            faults=tuple(rule for rule, found in margins.items() if found[row] < 0),
            levels_dbuv=levels[row],
            cn_db=cn[row],
        )
        for row, node in enumerate(building.tree.outlets)
    )
