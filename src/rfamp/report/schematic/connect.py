"""Join arranged rows: by a wire where one fits, and otherwise by net labels."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise

from rfamp.circuit.model import GROUND, Circuit, DataBlock, Device, Port
from rfamp.report.schematic.branches import Branch, Network, side_by_side
from rfamp.report.schematic.plan import Plan, Row, Stop, Tap
from rfamp.report.schematic.symbols import End

# Taps stand in this order on their stop. A link's order is the place of its other end.
_CLOSING, _BEFORE_LINKS, _AFTER_LINKS, _OPENING = -2000, -1, 1000, 3000
_MOST_OVERLAPPING = 2  # bridges; more are easier to follow as labels


def connect(
    circuit: Circuit,
    inputs: Collection[int],
    rows: list[Row],
    branches: Sequence[Branch],
    loose: Sequence[Device | DataBlock],
) -> Plan:
    """Give the rows their ports and every one of `branches`."""
    rails: dict[str, End] = {GROUND: GROUND} | {supply.node: supply for supply in circuit.supplies}
    pending = list(branches)
    joined: dict[Stop, Stop] = {}  # a stop, and one above it on the same wire
    for upper, lower in pairwise(rows):
        _link(upper, lower, pending, rails, joined)
    for row in rows:
        _bridge(row, pending, rails)
    for index, port in enumerate(circuit.ports):
        _add_port(rows, port, index in inputs)
    for branch in pending:
        _hang(rows, branch, rails)
    plan = Plan(rows, [(part, [rails.get(n, n) for n in part.nodes]) for part in loose])
    _name_nets(plan, rails, joined)
    return plan


def _link(
    upper: Row, lower: Row, pending: list[Branch], rails: Collection[str], joined: dict[Stop, Stop]
) -> None:
    """Upright wires and branches between two rows, as long as none crosses another."""
    above, below = upper.facing(up=False), lower.facing(up=True)
    made: list[tuple[float, float]] = []

    def add(a: Stop, b: Stop, network: Network | None) -> bool:
        if any((above[a] - i) * (below[b] - j) < 0 for i, j in made):
            return False
        made.append((above[a], below[b]))
        down = Tap(False, network, order=below[b])
        down.mate = Tap(True, network, mate=down, order=above[a])
        a.taps.append(down)
        b.taps.append(down.mate)
        return True

    pairs = [(a, b) for a in above for b in below if a.node not in rails and b.node not in rails]
    for a, b in pairs:
        is_free = (a in upper.stops or not a.taps) and b not in joined
        goes_on = (a, b) == (upper.stops[-1], lower.stops[0]) and bool(upper.spans and lower.spans)
        if a.node == b.node and is_free and not goes_on and add(a, b, None):
            joined[b] = a
    for a, b in pairs:
        if a in upper.stops and b in lower.stops:
            for branch in [each for each in pending if set(each.nodes) == {a.node, b.node}]:
                if add(a, b, branch.leaving(a.node)):
                    pending.remove(branch)


def _bridge(row: Row, pending: list[Branch], rails: Collection[str]) -> None:
    """Branches with both ends in the row, such as feedback, go over it."""
    along = {stop.node: i for i, stop in enumerate(row.stops) if stop.node not in rails}
    made: list[tuple[int, int]] = []
    for branch in [each for each in pending if all(node in along for node in each.nodes)]:
        i, j = sorted(along[node] for node in branch.nodes)
        if sum(i < last and first < j for first, last in made) < _MOST_OVERLAPPING:
            made.append((i, j))
            pending.remove(branch)
            nesting = j - i + len(made) / 100
            opening = Tap(True, branch.leaving(row.stops[i].node), order=_OPENING - nesting)
            opening.mate = Tap(True, mate=opening, order=_CLOSING + nesting)
            row.stops[i].taps.append(opening)
            row.stops[j].taps.append(opening.mate)


def _add_port(rows: list[Row], port: Port, is_input: bool) -> None:
    row, stop = _find(rows, port.node)
    if is_input and stop is row.stops[0] and not stop.left:
        stop.left = port
    elif not is_input and stop is row.stops[-1] and not stop.right:
        stop.right = port
    else:
        stop.taps.append(Tap(False, end=port, order=_BEFORE_LINKS))


def _hang(rows: list[Row], branch: Branch, rails: Mapping[str, End]) -> None:
    """From a stop: up to a supply, or down to ground or a label."""
    node, far = sorted(branch.nodes, key=lambda node: (node in rails, node == GROUND))
    row, stop = _find(rows, node)
    up = far in rails and far != GROUND
    is_outermost = stop is row.stops[-1] and not stop.right and len(stop.taps) > 0
    order = _AFTER_LINKS if up or (is_outermost and node not in rails) else _BEFORE_LINKS
    for network in side_by_side(branch.leaving(node)):
        stop.taps.append(Tap(up, network, far, order=order))


def _find(rows: list[Row], node: str) -> tuple[Row, Stop]:
    """The node's first stop, in a new row if it has none."""
    for row in rows:
        for stop in row.stops:
            if stop.node == node:
                return row, stop
    rows.append(Row([Stop(node)]))
    return rows[-1], rows[-1].stops[0]


def _name_nets(plan: Plan, rails: Mapping[str, End], joined: Mapping[Stop, Stop]) -> None:
    """Give a rail its symbol, and a label to each piece of a node that is drawn in several."""
    thirds = [through for row in plan.rows for through in row.thirds]
    for through in thirds:
        if not through.third.taps:
            through.third.taps.append(Tap(through.up, end=through.third.node))
    stops = [stop for row in plan.rows for stop in row.stops]
    ending = [t for stop in (*stops, *(t.third for t in thirds)) for t in stop.taps if t.end]
    pieces: dict[Stop, tuple[Row, Stop]] = {}
    for row in plan.rows:
        for stop in row.stops:
            top = stop
            while top in joined:
                top = joined[top]
            pieces.setdefault(top, (row, stop))
    uses = Counter([*(top.node for top in pieces), *(t.end for t in ending)])
    uses.update(node for part, _ in plan.loose for node in part.nodes)
    for row, stop in pieces.values():
        if stop.node in rails:
            stop.taps.append(Tap(stop.node != GROUND, end=rails[stop.node], order=_AFTER_LINKS))
        elif uses[stop.node] > 1:
            _label(row, stop)
    for tap in ending:
        if isinstance(tap.end, str):
            tap.end = rails.get(tap.end, tap.end)


def _label(row: Row, stop: Stop) -> None:
    if stop is row.stops[-1] and not stop.right:
        stop.right = stop.node
    elif stop is row.stops[0] and not stop.left:
        stop.left = stop.node
    else:
        stop.taps.append(Tap(True, end=stop.node, order=_AFTER_LINKS))
