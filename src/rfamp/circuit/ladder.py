"""Ladders: arms in series with the signal or across it, from source to load."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Literal

from rfamp.circuit.model import GROUND, IDEAL, Circuit, Element, Kind, Parasitics, Port

Position = Literal["series", "shunt"]
Joined = Literal["series", "parallel"]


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


def ladder_circuit(arms: Sequence[Arm], source_ohms: float, load_ohms: float) -> Circuit:
    """The two-port with ports ``in`` and ``out``."""
    fresh = (f"n{number}" for number in count(1))
    last_series = max((i for i, arm in enumerate(arms) if arm.position == "series"), default=-1)
    node = "in"
    elements: list[Element] = []
    for index, arm in enumerate(arms):
        if arm.position == "shunt":
            elements += _arm_elements(arm, node, GROUND, fresh)
        else:
            end = "out" if index == last_series else next(fresh)
            elements += _arm_elements(arm, node, end, fresh)
            node = end
    ports = (Port("in", "in", source_ohms), Port("out", node, load_ohms))
    return Circuit(ports, tuple(elements))


def _arm_elements(arm: Arm, start: str, end: str, fresh: Iterator[str]) -> list[Element]:
    if arm.joined == "parallel":
        return [element for part in arm.parts for element in part.placed((start, end))]
    nodes = [start, *(next(fresh) for _ in arm.parts[1:]), end]
    return [e for i, part in enumerate(arm.parts) for e in part.placed((nodes[i], nodes[i + 1]))]
