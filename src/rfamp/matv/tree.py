"""Unroll lines and repeats into a tree of named parts, if it is of a size that we can hold."""

from dataclasses import dataclass, field

from rfamp.errors import InputError, quoted
from rfamp.matv.model import Line, Step, Tree, Use

MAX_OUTLETS = 20_000
MAX_PARTS = 100_000


def unroll(line: Line) -> Tree:
    """A part is named by the lines that hold it; names that recur in one line are numbered."""
    if not _size(line, {})[1]:
        raise InputError('there is no outlet; end a line with { outlet = "end" }')
    growth = _Growth()
    growth.add(line, -1, False, _Scope())
    names = _unique([scope.name(label, count) for scope, label, count in growth.labels])
    parts = tuple(step.part for step in growth.steps)
    return Tree(tuple(growth.parents), tuple(growth.on_branch), parts, tuple(growth.steps), names)


def _size(line: Line, known: dict[int, tuple[int, int]]) -> tuple[int, int]:
    """Parts and outlets, by arithmetic, so that nested repeats are refused without being built."""
    if id(line) not in known:
        parts = outlets = 0
        for item in line:
            if isinstance(item, Use):
                inner, times = [item.line], item.repeat
            else:
                inner, times = list(item.branches), 1
                parts, outlets = parts + 1, outlets + (item.part.kind == "outlet")
            for more_parts, more_outlets in (_size(each, known) for each in inner):
                parts, outlets = parts + times * more_parts, outlets + times * more_outlets
            if outlets > MAX_OUTLETS or parts > MAX_PARTS:
                raise InputError(
                    f"this makes {outlets:,} outlets and {parts:,} parts, over the limit of "
                    f"{MAX_OUTLETS:,} and {MAX_PARTS:,}; repeat less, or split the building",
                    place=item.place,
                )
        known[id(line)] = parts, outlets
    return known[id(line)]


@dataclass(eq=False)
class _Scope:
    """One use of a named line. Names are settled last, when it is known which ones recur."""

    outer: "tuple[_Scope, str, int] | None" = None
    counts: dict[str, int] = field(default_factory=dict)
    prefix: str | None = None

    def claim(self, label: str) -> "tuple[_Scope, str, int]":
        self.counts[label] = self.counts.get(label, 0) + 1
        return self, label, self.counts[label]

    def name(self, label: str, count: int) -> str:
        if self.prefix is None:
            self.prefix = f"{self.outer[0].name(*self.outer[1:])}/" if self.outer else ""
        if self.counts[label] > 1:
            return f"{self.prefix}{label} {count}"
        return self.prefix[:-1] if label == "outlet" and self.prefix else self.prefix + label


class _Growth:
    def __init__(self) -> None:
        self.parents: list[int] = []
        self.on_branch: list[bool] = []
        self.steps: list[Step] = []
        self.labels: list[tuple[_Scope, str, int]] = []

    def add(self, line: Line, parent: int, on_branch: bool, scope: _Scope) -> int:
        """Hang the line on `parent`, and give its last node."""
        for item in line:
            if isinstance(item, Use):
                for _ in range(item.repeat):
                    inner = _Scope(scope.claim(item.name)) if item.name else scope
                    parent, on_branch = self.add(item.line, parent, on_branch, inner), False
                continue
            if parent >= 0 and not on_branch and self.steps[parent].part.through_db is None:
                last = self.steps[parent]
                cure = 'put it in its "to"' if last.part.ways else "use a tap or a loop outlet"
                raise InputError(
                    f"this follows the {last.part.kind} {quoted(last.part.name)} at {last.place}, "
                    f"which ends its line; {cure}",
                    place=item.place,
                )
            self.parents.append(parent)
            self.on_branch.append(on_branch)
            self.steps.append(item)
            self.labels.append(scope.claim(item.name or item.part.kind))
            parent, on_branch = len(self.steps) - 1, False
            for branch in item.branches:
                self.add(branch, parent, True, scope)
        return parent


def _unique(names: list[str]) -> tuple[str, ...]:
    """A written "room 1" can meet the first of several "room"s."""
    seen: set[str] = set()
    for index, name in enumerate(names):
        copy = 1
        while names[index] in seen:
            copy += 1
            names[index] = f"{name} ({copy})"
        seen.add(names[index])
    return tuple(names)
