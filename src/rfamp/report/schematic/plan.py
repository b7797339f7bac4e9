"""A schematic before it has coordinates: rows of nodes, and what lies between and hangs on them.

A row reads left to right, like a ladder. Its nodes are `Stop`s, and between each two lies a
network, a transistor or a gap. A `Tap` leaves a stop upward or downward, and either ends in a
symbol or meets its mate: in the next row (a link), or in the same row (a bridge).
"""

from dataclasses import dataclass, field

from rfamp.circuit.model import DataBlock, Device
from rfamp.report.schematic.branches import Network
from rfamp.report.schematic.symbols import End

COLLECTOR, BASE, EMITTER = range(3)


@dataclass(eq=False)
class Tap:
    up: bool
    network: Network | None = None  # from the stop outward
    end: End | None = None
    mate: "Tap | None" = None
    order: float = 0  # among the taps on this side of its stop


@dataclass(eq=False)
class Stop:
    """One appearance of a node. Only the stops at a row's ends have a `left` or `right`."""

    node: str
    taps: list[Tap] = field(default_factory=list)
    left: End | None = None
    right: End | None = None


@dataclass(eq=False)
class Through:
    """A transistor with two pins in a row. The third is a stop with exactly one tap."""

    device: Device
    enters: int
    leaves: int
    third: Stop
    up: bool  # where the third pin points


Span = Network | Through | None


@dataclass(eq=False)
class Row:
    stops: list[Stop]
    spans: list[Span] = field(default_factory=list)  # one fewer than stops

    def facing(self, up: bool) -> dict[Stop, float]:
        """The stops that can take a tap on this side, and how far along each is."""
        places: dict[Stop, float] = {stop: index for index, stop in enumerate(self.stops)}
        for index, span in enumerate(self.spans):
            if isinstance(span, Through) and span.up == up and not span.third.taps:
                places[span.third] = index + 0.5
        return places

    @property
    def thirds(self) -> list[Through]:
        return [span for span in self.spans if isinstance(span, Through)]


@dataclass(frozen=True, eq=False)
class Plan:
    rows: list[Row]  # from the top
    loose: list[tuple[Device | DataBlock, list[End]]]  # drawn apart, with a symbol on each pin
