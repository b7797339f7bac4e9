"""How far to the right everything in a plan stands.

Each row has lanes: along its line, above it, below it, and higher up where bridges carry their
parts. Neighbours in a lane keep apart and a link is in both its rows, which makes this a
longest-path problem.
"""

from collections import defaultdict
from graphlib import TopologicalSorter

from rfamp.circuit.model import Port
from rfamp.report.schematic.branches import size
from rfamp.report.schematic.plan import BASE, Plan, Row, Span, Stop, Tap, Through
from rfamp.report.schematic.symbols import (
    BASE_REACH,
    HALF_WIDTH,
    PIN_SPREAD,
    caption_width,
    end_width,
)

# A tap, the span before a stop, or the left or right end of a row.
Column = Tap | Stop | tuple[Row, str]
_CLEAR = 12


def columns(plan: Plan) -> dict[Column, int]:
    """The x of each tap, each network's left end, each transistor's third pin and each row end."""
    spacing = _Spacing()
    for row in plan.rows:
        spacing.add(row)
    found = spacing.solve()
    outputs = [(row, "right") for row in plan.rows if isinstance(row.stops[-1].right, Port)]
    return found | dict.fromkeys(outputs, max((found[each] for each in outputs), default=0))


def is_bridge(tap: Tap) -> bool:
    return tap.mate is not None and tap.mate.up == tap.up


class _Spacing:
    def __init__(self) -> None:
        self.gaps: dict[Column, dict[Column, int]] = {}  # [right][left]: the least between them
        self.same: dict[Column, Column] = {}
        self.lanes: dict[str, list[tuple[Column, int]]] = {}  # the last in each, and its reach
        self.anchors: list[Column] = []  # at x = 0, unless something pushes them
        self.sliding: list[Column] = []  # centred in whatever room they are left

    def add(self, row: Row) -> None:
        self.lanes = defaultdict(list)
        self._occupy((row, "left"), 0, 24, "line")
        self._occupy((row, "left"), 0, 0, "up", "down")
        if row.stops[0].left:
            self.anchors.append((row, "left"))
        for index, stop in enumerate(row.stops):
            if index:
                self._span(row.spans[index - 1], stop)
            line = self.lanes["line"]
            for tap in sorted(stop.taps, key=lambda tap: tap.order):
                self.lanes["line"] = line
                self._occupy(self._tap(tap), 0, _CLEAR, "line")
            if stop.taps:
                self.lanes["line"] = [(self.same.get(tap, tap), _CLEAR) for tap in stop.taps]
        self._occupy((row, "right"), _CLEAR, 0, "line")
        self._occupy((row, "right"), 0, 0, "up")

    def solve(self) -> dict[Column, int]:
        order = list(TopologicalSorter(self.gaps).static_order())
        rights: dict[Column, dict[Column, int]] = defaultdict(dict)
        for right, lefts in self.gaps.items():
            for left, gap in lefts.items():
                rights[left][right] = gap
        x: dict[Column, int] = {}
        unplaced = order
        seeds = self.anchors
        while unplaced:
            # Push right from the seeds; then draw what is left of them up close.
            for column in order:
                least = [x[left] + gap for left, gap in self.gaps[column].items() if left in x]
                if least or column in seeds:
                    x[column] = max([*least, *([0] if column in seeds else [])])
            for column in reversed(order):
                most = [x[right] - gap for right, gap in rights[column].items() if right in x]
                if most and column not in x:
                    x[column] = min(most)
            before, unplaced = unplaced, [column for column in order if column not in x]
            seeds = [*seeds, *unplaced[:1]] if len(unplaced) == len(before) else seeds
        for column in order:  # whatever was placed last may have to push the others
            least = [x[left] + gap for left, gap in self.gaps[column].items()]
            x[column] = max([x[column], *least])
        for column in reversed(self.sliding):
            x[column] = (x[column] + min(x[r] - gap for r, gap in rights[column].items())) // 2
        return x | {column: x[other] for column, other in self.same.items()}

    def _span(self, span: Span, stop: Stop) -> None:
        if span is None:
            self._occupy(stop, 0, _CLEAR, "line", "up", "down")
        elif isinstance(span, Through):
            width = caption_width(span.device)
            if BASE in (span.enters, span.leaves):
                before, after = BASE_REACH + 4, width + 22
            else:
                before = after = max(PIN_SPREAD + 8, width // 2 + 4)
            self.same[stop] = self._tap(span.third.taps[0], before, after)
            self._occupy(self.same[stop], before, after, "line", "down" if span.up else "up")
        else:
            room = size(span, upright=False)
            self.sliding.append(stop)
            self._occupy(stop, 0, room.length + _CLEAR, "line")
            # A shunt's caption may reach under a slim series part.
            lanes = ("up", "down") if room.after > HALF_WIDTH + 2 else ("up",)
            self._occupy(stop, 0, room.length, *lanes)

    def _tap(self, tap: Tap, before: int = _CLEAR, after: int = _CLEAR) -> Column:
        if tap.up and tap.mate and not is_bridge(tap):
            self.same[tap] = tap.mate
        column = self.same.get(tap, tap)
        if tap.end:
            half = end_width(tap.end) // 2 + 4
            before, after = max(before, half), max(after, half)
        if tap.network and not is_bridge(tap):
            room = size(tap.network, upright=True)
            before, after = max(before, room.before), max(after, room.after + 4)
        self._occupy(column, before, after, "up" if tap.up else "down")
        if tap.up:
            carried = size(tap.network, False).length if tap.network and is_bridge(tap) else 0
            self._occupy(column, before, max(after, carried), "high")
        return column

    def _occupy(self, column: Column, before: int, after: int, *lanes: str) -> None:
        gaps = self.gaps.setdefault(column, {})
        for lane in lanes:
            for left, reach in self.lanes[lane]:
                gaps[left] = max(gaps.get(left, 0), reach + before)
            self.lanes[lane] = [(column, after)]
