"""Decide which row each node is in.

The signal's path is the main row, and the paths of further ports lie below it. What is left,
such as bias and decoupling, is stacked outward by its distance from those.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from itertools import count, pairwise
from statistics import fmean

from rfamp.circuit.model import GROUND, Circuit, DataBlock, Device
from rfamp.report.schematic.branches import Branch, gather, side_by_side, size
from rfamp.report.schematic.connect import connect
from rfamp.report.schematic.plan import BASE, COLLECTOR, EMITTER, Plan, Row, Stop, Tap, Through
from rfamp.report.schematic.symbols import Part, is_transistor

_PASSIVE_ROW_PX, _ACTIVE_ROW_PX = 1100, 1500  # a longer path goes on in another row
_MOST_STACKED = 6  # nodes in one row of what is left
_BRANCH_COST = 10
# The signal goes through a transistor rather than through the feedback around it.
_WAYS = {(BASE, COLLECTOR): 1, (BASE, EMITTER): 4, (EMITTER, COLLECTOR): 5, (COLLECTOR, EMITTER): 6}


@dataclass(frozen=True, eq=False)
class _Step:
    start: str
    stop: str
    by: Branch | Device
    pins: tuple[int, int] = (0, 0)


_Path = list[_Step]


def arrange(circuit: Circuit, inputs: Collection[int]) -> Plan:
    """Every part in a row or loose. The ports numbered in `inputs` are on the left."""
    return _Arranger(circuit).plan(inputs)


class _Arranger:
    """Takes branches and transistors from what is pending as it puts them in rows."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        self.rails = {GROUND, *(supply.node for supply in circuit.supplies)}
        self.ports = {port.node for port in circuit.ports}
        parts: list[Part] = [*circuit.elements, *circuit.devices, *circuit.data_blocks]
        two_pin = [part for part in parts if len(set(part.nodes)) == len(part.nodes) == 2]
        boxed: list[Device | DataBlock] = [*circuit.devices, *circuit.data_blocks]
        self.others = [part for part in boxed if part not in two_pin]
        self.pins = [node for part in self.others for node in part.nodes]
        self.pending = gather(two_pin, {*self.rails, *self.ports, *self.pins})
        self.collectors = {d.nodes[COLLECTOR] for d in circuit.devices if is_transistor(d)}
        self.placed: set[str] = set()

    def plan(self, inputs: Collection[int]) -> Plan:
        seeds, sides = self._signal_rows(inputs)
        rows: list[Row] = []
        while seed := seeds.pop(0) if seeds else self._leftover_row():
            strip = [seed]
            while side := self._side_row(strip[-1], sides):
                strip.append(side)
            if not sides or not any(self._has(row, node) for row in seeds for _, node in sides):
                seeds += [row for row, _ in sides]
                sides = []
            below = self._next_row(strip[-1], up=False, by_branch=False)
            while above := self._next_row(strip[0], up=True):
                strip.insert(0, above)
            strip += [below] if below else []
            while below := self._next_row(strip[-1], up=False):
                strip.append(below)
            rows += strip
        return connect(self.circuit, inputs, rows, self.pending, self.others)

    def _signal_rows(self, inputs: Collection[int]) -> tuple[list[Row], list[tuple[Row, str]]]:
        """The rows that stand alone, and those that join another, each with the node where."""
        nodes = [port.node for port in self.circuit.ports]
        if len(inputs) >= len(nodes):
            return [], []
        first = min(inputs)
        last = next(index for index in range(len(nodes)) if index not in inputs)
        self.placed |= {nodes[first]}
        main = self._path([nodes[first]], nodes[last].__eq__) or []
        main = main if self.circuit.is_active else self._with_detours(main)
        seeds = self._rows(main) if main else [Row([Stop(nodes[first])])]
        sides = []
        for index, node in enumerate(nodes):
            if node in self.placed or node in self.rails:
                continue
            if index in inputs and (path := self._path([node], self.placed.__contains__)):
                *rest, near = self._rows(path)
                sides.append((near, path[-1].stop))
            elif path := self._path(sorted(self.placed), node.__eq__):
                near, *rest = self._rows(path)
                sides.append((near, path[0].start))
            else:
                continue
            seeds += rest
        return seeds, sides

    def _side_row(self, above: Row, sides: list[tuple[Row, str]]) -> Row | None:
        """The next row to join `above`, which hands down the junctions of those still to come."""
        along = {stop.node: index for index, stop in enumerate(above.stops)}
        joining = [(row, node) for row, node in sides if node in along]
        if not joining:
            return None
        # Nearest the ports first, so that the wires to the later rows pass outside it.
        joining.sort(key=lambda s: along[s[1]] * (-1 if s[0].stops[0].node == s[1] else 1))
        row, junction = joining[0]
        sides.remove(joining[0])
        for node in dict.fromkeys(node for _, node in joining if not self._has(row, node)):
            if along[node] > along[junction] and row.stops[-1].node not in self.ports:
                row.stops, row.spans = [*row.stops, Stop(node)], [*row.spans, None]
            elif along[node] < along[junction] and row.stops[0].node not in self.ports:
                row.stops, row.spans = [Stop(node), *row.stops], [None, *row.spans]
        return row

    def _next_row(self, row: Row, up: bool, by_branch: bool = True) -> Row | None:
        """The nodes not yet placed that touch this side of `row`, in the order that they do."""
        touches: dict[str, list[float]] = defaultdict(list)
        for stop, along in row.facing(up).items():
            if stop not in row.stops:
                touches[stop.node].append(along)
            elif by_branch and stop.node not in self.rails:
                for branch in self._at(stop.node):
                    touches[branch.other(stop.node)].append(along)
        free = [node for node in touches if node not in self.placed and node not in self.rails]
        nodes = sorted(free, key=lambda node: fmean(touches[node]))[:_MOST_STACKED]
        if not nodes:
            return None
        self.placed |= set(nodes)
        new = Row([Stop(nodes[0])])
        for a, b in pairwise(nodes):
            path = self._path([a], b.__eq__, ways=[(EMITTER, COLLECTOR), (COLLECTOR, EMITTER)])
            if path and (len(path) == 1 or any(isinstance(step.by, Device) for step in path)):
                self._extend(new, path, base_up=up)
            else:
                new.stops.append(Stop(b))
                new.spans.append(None)
        return new

    def _leftover_row(self) -> Row | None:
        nodes = (node for branch in self.pending for node in branch.nodes)
        node = next((n for n in nodes if n not in self.placed and n not in self.rails), None)
        if node is None:
            return None
        self.placed.add(node)
        return Row([Stop(node)])

    def _rows(self, path: _Path) -> list[Row]:
        """The path as rows of about equal width."""
        widths = [self._width(step) for step in path]
        most = _ACTIVE_ROW_PX if self.circuit.is_active else _PASSIVE_ROW_PX
        share = sum(widths) / math.ceil(sum(widths) / most)
        rows: list[Row] = []
        so_far = 0
        self.placed |= {step.stop for step in path} | {path[0].start}
        for step, width in zip(path, widths, strict=True):
            if so_far + width / 2 >= share * len(rows):
                rows.append(Row([Stop(step.start)]))
            self._extend(rows[-1], [step], base_up=False)
            so_far += width
        return rows

    def _width(self, step: _Step) -> int:
        shunts = [b.network for b in self._at(step.stop) if b.other(step.stop) == GROUND]
        hanging = [size(each, True).after + 20 for n in shunts for each in side_by_side(n)]
        own = size(step.by.network, False).length if isinstance(step.by, Branch) else 200
        return own + 24 + sum(hanging[:-1])

    def _extend(self, row: Row, path: _Path, base_up: bool) -> None:
        for step in path:
            self.placed.add(step.stop)
            row.stops.append(Stop(step.stop))
            if isinstance(step.by, Branch):
                self.pending.remove(step.by)
                row.spans.append(step.by.leaving(step.start))
            else:
                self.others.remove(step.by)
                pin = 3 - sum(step.pins)
                up = base_up if pin == BASE else pin == COLLECTOR
                third = self._third(step.by.nodes[pin], up)
                row.spans.append(Through(step.by, *step.pins, third, up))

    def _third(self, node: str, up: bool) -> Stop:
        """A pin that leads only to a rail, as an emitter mostly does, carries its branch itself."""
        branches = self._at(node)
        is_private = self.pins.count(node) == 1 and node not in self.ports | self.rails
        if is_private and len(branches) == 1 and branches[0].other(node) in self.rails:
            self.pending.remove(branches[0])
            self.placed.add(node)
            return Stop(node, [Tap(up, branches[0].leaving(node), branches[0].other(node))])
        return Stop(node)

    def _with_detours(self, path: _Path) -> _Path:
        """Go the long way where there is one, so that a bridged T has its bridge on top."""
        longer: _Path = []
        self.placed |= {step.stop for step in path}
        for step in path:
            detour = self._path([step.start], step.stop.__eq__, without=step.by)
            if detour and not self.ports & {each.stop for each in detour[:-1]}:
                self.placed |= {each.stop for each in detour}
                longer += detour
            else:
                longer.append(step)
        return longer

    def _path(
        self,
        starts: list[str],
        is_goal: Callable[[str], bool],
        ways: Collection[tuple[int, int]] = _WAYS,
        without: object = None,
    ) -> _Path | None:
        """The cheapest way by pending parts and unplaced nodes, through each transistor once."""
        tie = count()
        queue: list[tuple[int, int, str, _Path]] = [(0, next(tie), node, []) for node in starts]
        seen = set()
        while queue:
            cost, _, node, path = heapq.heappop(queue)
            if is_goal(node):
                return path
            if node in seen or (path and node in self.placed):
                continue
            seen.add(node)
            for step in self._steps(node, ways):
                is_new = step.by is not without and all(step.by is not s.by for s in path)
                if is_new and step.stop not in self.rails:
                    is_around = step.stop in self.collectors and isinstance(step.by, Branch)
                    total = cost + _WAYS.get(step.pins, _BRANCH_COST * (1 + 3 * is_around))
                    heapq.heappush(queue, (total, next(tie), step.stop, [*path, step]))
        return None

    def _steps(self, node: str, ways: Collection[tuple[int, int]]) -> Iterator[_Step]:
        for branch in self._at(node):
            yield _Step(node, branch.other(node), branch)
        for part in self.others:
            if isinstance(part, Device) and is_transistor(part):
                for a, b in ways:
                    if part.nodes[a] == node != part.nodes[b]:
                        yield _Step(node, part.nodes[b], part, (a, b))

    def _at(self, node: str) -> list[Branch]:
        return [branch for branch in self.pending if node in branch.nodes]

    @staticmethod
    def _has(row: Row, node: str) -> bool:
        return any(stop.node == node for stop in row.stops)
