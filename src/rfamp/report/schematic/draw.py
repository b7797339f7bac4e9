"""Put a plan on a sheet: each row below the one before, then the links between them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from rfamp.circuit.model import GROUND, DataBlock, Device
from rfamp.report.schematic import branches, symbols
from rfamp.report.schematic.columns import Column, columns, is_bridge
from rfamp.report.schematic.plan import BASE, COLLECTOR, Plan, Row, Tap, Through
from rfamp.report.schematic.sheet import LINE_PX, Point, Sheet
from rfamp.report.schematic.symbols import DOWN, LEFT, RIGHT, UP, End

_LEAD = 12  # of bare wire between a row's line and what hangs on it
_ROW_GAP = 18


@dataclass(eq=False)
class _Drawn:
    """Where a row's taps start, and the top of what an upward one must clear."""

    starts: dict[Tap, Point] = field(default_factory=dict)
    bridges: list[tuple[int, int, int]] = field(default_factory=list)  # left, right, top

    def clear_y(self, tap: Tap) -> int:
        x, y = self.starts[tap]
        return min([y, *(top for left, right, top in self.bridges if left < x < right)])


def draw_plan(plan: Plan) -> Sheet:
    sheet, x = Sheet(), columns(plan)
    above = _Drawn()
    for row in plan.rows:
        # A trial at height 0 tells how far the row reaches up.
        trial = Sheet()
        tried = _draw_row(trial, row, x, 0)
        least = [sheet.box[3] + _ROW_GAP - trial.box[1]] if sheet.corners else [0]
        for down, up in _links(tried):
            body = branches.size(up.network, True).length if up.network else 0
            least.append(above.starts[down][1] + body + 2 * _LEAD - tried.clear_y(up))
        drawn = _draw_row(sheet, row, x, max(least))
        for down, up in _links(drawn):
            start, bottom = above.starts[down], drawn.clear_y(up)
            if up.network:
                branches.draw(sheet, up.network, start, bottom - start[1], upright=True)
            sheet.wire((start[0], bottom) if up.network else start, drawn.starts[up])
        above = drawn
    for part, ends in plan.loose:
        apart = Sheet()
        _draw_loose(apart, part, ends, (0, 0))
        left, top, *_ = apart.box
        _draw_loose(sheet, part, ends, (sheet.box[0] - left, sheet.box[3] + _ROW_GAP - top))
    return sheet


def _links(drawn: _Drawn) -> list[tuple[Tap, Tap]]:
    """The upper and lower end of each link to the row above."""
    return [(tap.mate, tap) for tap in drawn.starts if tap.up and tap.mate and not is_bridge(tap)]


def _draw_row(sheet: Sheet, row: Row, x: Mapping[Column, int], y: int) -> _Drawn:
    drawn = _Drawn()
    tops: list[tuple[int, int]] = []  # the x of each span, and how high it reaches
    entry: list[int] = []
    for index, stop in enumerate(row.stops):
        drawn.starts |= {tap: (x[tap], y) for tap in stop.taps}
        line, level = [*entry, *(x[tap] for tap in stop.taps)], y
        for end, side, toward in ((stop.left, "left", LEFT), (stop.right, "right", RIGHT)):
            if end:
                line.append(x[row, side])
                symbols.draw_end(sheet, end, (line[-1], y), toward)
        span = row.spans[index] if index < len(row.spans) else None
        entry = []
        if span is not None:
            at = x[row.stops[index + 1]]
            if isinstance(span, Through):
                pins = _draw_through(sheet, span, (at, y))
                drawn.starts[span.third.taps[0]] = pins[3 - span.enters - span.leaves]
                line.append(pins[span.enters][0])
                entry, y = [pins[span.leaves][0]], pins[span.leaves][1]
                tops.append((at, min(y, level) - (12 if span.enters == BASE else 46)))
            else:
                room = branches.size(span, upright=False)
                branches.draw(sheet, span, (at, y), room.length, upright=False)
                line.append(at)
                entry = [at + room.length]
                tops.append((at, y - room.before))
        if line:
            sheet.wire((min(line), level), (max(line), level))
    _draw_bridges(sheet, drawn, tops)
    _draw_ending(sheet, drawn, {through.third.taps[0] for through in row.thirds})
    return drawn


def _draw_through(sheet: Sheet, through: Through, at: Point) -> list[Point]:
    x, y = at
    caption = symbols.caption(through.device)
    if through.enters == BASE:
        sheet.text((x + 16, y), caption)
        return symbols.draw_transistor(sheet, through.device, at, (1, 0, 0, 1))
    away = 1 if through.up else -1
    sheet.text((x, y + away * (14 + LINE_PX)), caption, "middle")
    matrix = (0, away, 1 if through.enters == COLLECTOR else -1, 0)
    return symbols.draw_transistor(sheet, through.device, at, matrix)


def _draw_bridges(sheet: Sheet, drawn: _Drawn, tops: list[tuple[int, int]]) -> None:
    """Shortest first, each over all that it spans. Its parts lie before the next upward tap."""
    found = [
        (drawn.starts[tap], drawn.starts[tap.mate], tap.network)
        for tap in drawn.starts
        if tap.mate and tap.network and is_bridge(tap)
    ]
    for start, stop, network in sorted(found, key=lambda each: each[1][0] - each[0][0]):
        left, right = start[0], stop[0]
        room = branches.size(network, upright=False)
        under = [start[1] - _LEAD, stop[1] - _LEAD, *(top for x, top in tops if left <= x <= right)]
        under += [top for a, b, top in drawn.bridges if a < right and left < b]
        y = min(under) - room.after - 6
        reach = min(x for tap, (x, _) in drawn.starts.items() if tap.up and x > left)
        branches.draw(sheet, network, (left, y), reach - left - _LEAD, upright=False)
        sheet.wire(start, (left, y))
        sheet.wire((reach - _LEAD, y), (right, y), stop)
        drawn.bridges.append((left, right, y - room.before))


def _draw_ending(sheet: Sheet, drawn: _Drawn, on_pins: set[Tap]) -> None:
    """The taps that end in a symbol. The shunts at one height are equally long."""
    lengths = {
        tap: branches.size(tap.network, True).length if tap.network else 0 for tap in drawn.starts
    }
    shunts = [tap for tap in drawn.starts if tap.end == GROUND and tap not in on_pins]
    for tap, (x, y) in drawn.starts.items():
        if tap.end is None:
            continue
        peers = [each for each in shunts if drawn.starts[each][1] == y] if tap in shunts else [tap]
        length = max(lengths[each] for each in peers)
        lead = 0 if tap in on_pins and tap.network else _LEAD + (0 if tap.network else 6)
        near = drawn.clear_y(tap) - lead if tap.up else y + lead
        far = near - length if tap.up else near + length
        if tap.network:
            network = branches.turned(tap.network) if tap.up else tap.network
            branches.draw(sheet, network, (x, min(near, far)), length, upright=True)
        sheet.wire((x, y), (x, near if tap.network else far))
        symbols.draw_end(sheet, tap.end, (x, far), UP if tap.up else DOWN)


def _draw_loose(sheet: Sheet, part: Device | DataBlock, ends: list[End], at: Point) -> None:
    if isinstance(part, Device) and symbols.is_transistor(part):
        pins, headings = symbols.draw_transistor(sheet, part, at, (1, 0, 0, 1)), [UP, LEFT, DOWN]
        sheet.text((at[0] + 16, at[1]), symbols.caption(part))
    else:
        pins, headings = symbols.draw_box(sheet, part, at), [LEFT] * len(ends)
    for (x, y), end, (dx, dy) in zip(pins, ends, headings, strict=True):
        tip = (x + _LEAD * dx, y + _LEAD * dy)
        sheet.wire((x, y), tip)
        symbols.draw_end(sheet, end, tip, (dx, dy))
