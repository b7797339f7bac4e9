"""Ladders: arms in series with the signal or across it, from source to load."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Literal

from rfamp.circuit.model import GROUND, IDEAL, Circuit, Element, Kind, Parasitics, Port

Position = Literal["series", "shunt"]
Joined = Literal["series", "parallel", "coupled"]  # the first in series with the rest in parallel
COMMON = "common"


@dataclass(frozen=True)
class Part:
    """An element before it has nodes. Several `values` are that many parts in parallel."""

    kind: Kind
    name: str
    values: tuple[float, ...]
    parasitics: Parasitics = IDEAL

    def placed(self, nodes: tuple[str, str]) -> tuple[Element, ...]:
        """Its elements; parallel ones take a letter each: C1a, C1b."""
        letters = "abcdefgh" if len(self.values) > 1 else [""]
        return tuple(
            Element(self.kind, self.name + letters[index], nodes, value, self.parasitics)
            for index, value in enumerate(self.values)
        )


@dataclass(frozen=True)
class Arm:
    """Parts joined in series or in parallel, at one position in a ladder."""

    position: Position
    joined: Joined
    parts: tuple[Part, ...]


def usual_joining(position: Position) -> Joined:
    """How the parts of an arm are joined unless it says otherwise: as in a band-pass filter."""
    return "series" if position == "series" else "parallel"


def numbered(arms: Sequence[Arm], start: int = 1) -> tuple[Arm, ...]:
    """The arms with their parts named by kind and place, as L1, C1, L2."""
    number = start - 1
    result = []
    for arm in arms:
        number += 1
        parts: list[Part] = []
        for part in arm.parts:
            number += any(other.name == f"{part.kind}{number}" for other in parts)
            parts.append(replace(part, name=f"{part.kind}{number}"))
        result.append(replace(arm, parts=tuple(parts)))
    return tuple(result)


def ladder_circuit(arms: Sequence[Arm], source_ohms: float, load_ohms: float) -> Circuit:
    """The two-port with ports ``in`` and ``out``."""
    fresh = (f"n{number}" for number in count(1))
    elements, end = _ladder_elements(arms, "in", "out", fresh)
    return Circuit((Port("in", "in", source_ohms), Port("out", end, load_ohms)), tuple(elements))


def multiplexer_circuit(branches: Mapping[str, Sequence[Arm]], ohms: float) -> Circuit:
    """A port for each branch, whose ladder leads to the last port, ``common``."""
    fresh = (name for number in count(1) if (name := f"n{number}") not in branches)
    elements = [
        element
        for name, arms in branches.items()
        for element in _ladder_elements(arms, name, COMMON, fresh)[0]
    ]
    return Circuit(tuple(Port(name, name, ohms) for name in (*branches, COMMON)), tuple(elements))


def _ladder_elements(
    arms: Sequence[Arm], node: str, last: str, fresh: Iterator[str]
) -> tuple[list[Element], str]:
    """The elements from `node` on, and where they end: at `last`, if any arm is in series."""
    last_series = max((i for i, arm in enumerate(arms) if arm.position == "series"), default=-1)
    elements: list[Element] = []
    for index, arm in enumerate(arms):
        if arm.position == "shunt":
            elements += _arm_elements(arm, node, GROUND, fresh)
        else:
            end = last if index == last_series else next(fresh)
            elements += _arm_elements(arm, node, end, fresh)
            node = end
    return elements, node


def _arm_elements(arm: Arm, start: str, end: str, fresh: Iterator[str]) -> list[Element]:
    if arm.joined == "parallel":
        return [element for part in arm.parts for element in part.placed((start, end))]
    if arm.joined == "coupled" and len(arm.parts) > 1:
        middle = next(fresh)
        tank = [element for part in arm.parts[1:] for element in part.placed((middle, end))]
        return [*arm.parts[0].placed((start, middle)), *tank]
    nodes = [start, *(next(fresh) for _ in arm.parts[1:]), end]
    return [e for i, part in enumerate(arm.parts) for e in part.placed((nodes[i], nodes[i + 1]))]
