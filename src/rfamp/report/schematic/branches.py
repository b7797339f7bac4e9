"""Parts in series and in parallel, gathered into the branches that a reader sees as one."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import accumulate, pairwise

from rfamp.report.schematic.sheet import LINE_PX, Point, Sheet
from rfamp.report.schematic.symbols import (
    HALF_LENGTH,
    HALF_WIDTH,
    Part,
    Size,
    caption_width,
    draw_two_pin,
)

_MOST_PARTS = 10  # in one branch; a larger one would be too tall or too wide for its row
_FORK = 10  # of wire before parallel parts divide


@dataclass(frozen=True, eq=False)
class Single:
    part: Part
    flipped: bool = False


@dataclass(frozen=True, eq=False)
class Group:
    is_series: bool
    members: tuple["Single | Group", ...]


Network = Single | Group


@dataclass(frozen=True, eq=False)
class Branch:
    """A network that leads from the first of its nodes to the second."""

    network: Network
    nodes: tuple[str, ...]

    def other(self, node: str) -> str:
        return self.nodes[self.nodes[0] == node]

    def leaving(self, node: str) -> Network:
        return self.network if self.nodes[0] == node else turned(self.network)


def turned(network: Network) -> Network:
    """The same network from its other end."""
    if isinstance(network, Single):
        return Single(network.part, not network.flipped)
    members = tuple(map(turned, network.members))
    return Group(network.is_series, members[::-1] if network.is_series else members)


def side_by_side(network: Network) -> tuple[Network, ...]:
    """Its members if they are in parallel; otherwise itself."""
    return _members(network, is_series=False)


def gather(parts: Iterable[Part], kept: Collection[str]) -> list[Branch]:
    """Two-pin parts as the fewest branches, without hiding a `kept` node inside one."""
    branches = [Branch(Single(part), part.nodes) for part in parts]
    while merged := _in_parallel(branches) or _in_series(branches, kept):
        first, second, both = merged
        branches[branches.index(first)] = both
        branches.remove(second)
    return branches


def size(network: Network, upright: bool) -> Size:
    if isinstance(network, Single):
        width = caption_width(network.part)
        if upright:
            return Size(2 * HALF_LENGTH + 12, HALF_WIDTH + 3, HALF_WIDTH + 4 + width)
        length = max(2 * HALF_LENGTH + 12, width + 10)
        return Size(length + length % 2, HALF_WIDTH + 4 + 2 * LINE_PX, HALF_WIDTH + 2)
    sizes = [size(member, upright) for member in network.members]
    if network.is_series:
        before, after = max(s.before for s in sizes), max(s.after for s in sizes)
        return Size(sum(s.length for s in sizes), before, after)
    offsets = _offsets(sizes, upright)
    length = max(s.length for s in sizes) + 2 * _FORK + 4
    return Size(length, sizes[0].before - offsets[0], offsets[-1] + sizes[-1].after)


def draw(sheet: Sheet, network: Network, start: Point, length: int, upright: bool) -> None:
    """Draw it rightward or downward from `start`, in the middle of a wire of this length."""

    def at(along: int, across: int = 0) -> Point:
        dx, dy = (across, along) if upright else (along, across)
        return start[0] + dx, start[1] + dy

    needed = 2 * HALF_LENGTH if isinstance(network, Single) else size(network, upright).length
    first = (length - needed) // 2
    last = first + needed
    if isinstance(network, Single):
        draw_two_pin(sheet, network.part, at(first + HALF_LENGTH), upright, network.flipped)
    elif network.is_series:
        along = first
        for member in network.members:
            step = size(member, upright).length
            draw(sheet, member, at(along), step, upright)
            along += step
    else:
        first, last = first + _FORK, last - _FORK
        offsets = _offsets([size(member, upright) for member in network.members], upright)
        for member, offset in zip(network.members, offsets, strict=True):
            draw(sheet, member, at(first, offset), last - first, upright)
        for along in (first, last):
            sheet.wire(at(along, offsets[0]), at(along, offsets[-1]))
    sheet.wire(start, at(first))
    sheet.wire(at(last), at(length))


def _offsets(sizes: list[Size], upright: bool) -> list[int]:
    """Parallel parts stand to the right of an upright wire, and astride a level one."""
    offsets = [0, *accumulate(a.after + 2 + b.before for a, b in pairwise(sizes))]
    middle = (offsets[len(sizes) // 2] + offsets[(len(sizes) - 1) // 2]) // 2
    return offsets if upright else [offset - middle for offset in offsets]


def _in_parallel(branches: list[Branch]) -> tuple[Branch, Branch, Branch] | None:
    seen: dict[frozenset[str], Branch] = {}
    for branch in branches:
        first = seen.get(frozenset(branch.nodes))
        if first and (both := _joined(first.network, branch.leaving(first.nodes[0]), False)):
            return first, branch, Branch(both, first.nodes)
        seen[frozenset(branch.nodes)] = branch
    return None


def _in_series(
    branches: list[Branch], kept: Collection[str]
) -> tuple[Branch, Branch, Branch] | None:
    touching = defaultdict(list)
    for branch in branches:
        for node in branch.nodes:
            touching[node].append(branch)
    for node, pair in touching.items():
        if node not in kept and len(pair) == 2:
            a, b = (branch.other(node) for branch in pair)
            if a != b and (both := _joined(pair[0].leaving(a), pair[1].leaving(node), True)):
                return pair[0], pair[1], Branch(both, (a, b))
    return None


def _joined(a: Network, b: Network, is_series: bool) -> Group | None:
    if _count(a) + _count(b) > _MOST_PARTS:
        return None
    return Group(is_series, _members(a, is_series) + _members(b, is_series))


def _members(network: Network, is_series: bool) -> tuple[Network, ...]:
    alike = isinstance(network, Group) and network.is_series == is_series
    return network.members if isinstance(network, Group) and alike else (network,)


def _count(network: Network) -> int:
    return 1 if isinstance(network, Single) else sum(map(_count, network.members))
