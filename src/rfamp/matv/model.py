"""What a building is made of. Every array here has one entry for each of its channels."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from rfamp.analysis.checks import Basis
from rfamp.circuit.response import Floats
from rfamp.matv.reception import Reflection

Kind = Literal["cable", "splitter", "tap", "outlet", "pad", "equaliser", "amplifier", "terminator"]
Rule = Literal[
    "min_level",
    "max_level",
    "noise",
    "tilt",
    "pickup",
    "isolation",
    "amplifier_input",
    "amplifier_output",
    "back_off",
    "loop_outlets",
    "termination",
]


@dataclass(frozen=True)
class Service:
    """What one kind of signal needs at an outlet. An infinite limit is none."""

    name: str
    min_dbuv: float
    max_dbuv: float
    noise_dbuv: float  # thermal, in its bandwidth
    min_cn_db: float = -math.inf
    cn_over_sn_db: float | None = None
    max_tilt_db: float = math.inf
    over_pickup_db: float = -math.inf
    preamplifier_below_dbuv: float = -math.inf
    stack_below_dbuv: float = -math.inf
    reference: str = ""


@dataclass(frozen=True)
class Channel:
    """One carrier, with its level where the distribution starts."""

    name: str
    frequency_hz: float
    level_dbuv: float
    service: Service = field(repr=False)
    fading_db: float = 0.0
    pickup_dbuv: float = -math.inf  # what a receiver catches without the aerial
    field_dbuv_per_m: float | None = None
    reflection: Reflection | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Limits:
    """Those that hold for every service."""

    min_isolation_db: float
    back_off_db: float
    max_loop_outlets: int
    derating_db: tuple[float, ...]  # for one channel, two, and so on

    def derating_for(self, channels: int) -> float:
        """Past the end of the table, the channels share the same total power."""
        listed = min(channels, len(self.derating_db))
        return self.derating_db[listed - 1] + 10 * math.log10(channels / listed)


@dataclass(frozen=True, eq=False)
class Amplifier:
    """A channel that is not `carried` goes round it: no gain, no noise and no limits."""

    carried: NDArray[np.bool_]
    full_gain_db: Floats
    trim_db: Floats  # by which the gain is turned down
    max_trim_db: float
    noise_figure_db: Floats
    max_output_dbuv: Floats  # derated for the number of channels
    min_input_dbuv: Floats
    max_input_dbuv: Floats
    per_channel: bool


@dataclass(frozen=True, eq=False)
class Part:
    """A catalogue line as fitted. Losses count from its input; a gain is a negative loss."""

    kind: Kind
    name: str
    through_db: Floats | None = None  # on along the line; None where the line ends
    branch_db: Floats | None = None  # to each of its `ways`, or to an outlet's socket
    ways: int = 0
    isolation_db: Floats | None = None  # between two ways
    directional_db: Floats | None = None  # between a way or socket and the through output
    length_m: float = 0.0
    amplifier: Amplifier | None = None

    def loss_db(self, to_branch: bool) -> Floats:
        loss = self.branch_db if to_branch else self.through_db
        assert loss is not None
        return loss

    def trimmed(self, trim_db: Floats | float) -> "Part":
        assert self.amplifier
        amplifier = replace(self.amplifier, trim_db=np.where(self.amplifier.carried, trim_db, 0.0))
        loss_db = amplifier.trim_db - amplifier.full_gain_db
        return replace(self, through_db=loss_db, amplifier=amplifier)


@dataclass(frozen=True, eq=False)
class Step:
    """A part as it is written in a line, once, however often the line is used."""

    part: Part
    place: str = ""
    name: str = ""
    branches: tuple["Line", ...] = ()
    choices: tuple[Part, ...] = ()  # what a plan may fit here; none if the part is to stay
    carried: NDArray[np.bool_] | None = None  # the channels that go through it, and not round


@dataclass(frozen=True, eq=False)
class Use:
    """A line within a line, `repeat` times in series."""

    line: "Line"
    place: str = ""
    name: str = ""
    repeat: int = 1


Line = tuple[Step | Use, ...]


@dataclass(frozen=True, eq=False)
class Tree:
    """Every fitted part, depth first with branches before the through line. The root is 0."""

    parents: tuple[int, ...]  # -1 for the root
    on_branch: tuple[bool, ...]  # of its parent, and not on the through output
    parts: tuple[Part, ...]
    steps: tuple[Step, ...]
    names: tuple[str, ...]

    @cached_property
    def children(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.parents]
        for node, parent in enumerate(self.parents[1:], 1):
            found[parent].append(node)
        return found

    @cached_property
    def outlets(self) -> list[int]:
        return [node for node, part in enumerate(self.parts) if part.kind == "outlet"]

    def path(self, node: int) -> list[int]:
        """From the root to this node."""
        nodes = [node]
        while nodes[-1]:
            nodes.append(self.parents[nodes[-1]])
        return nodes[::-1]


@dataclass(frozen=True)
class Remark:
    """What a ``[[check]]`` says about its verdict."""

    name: str = ""
    reference: str = ""
    basis: Basis = "aim"
    known_miss: str = ""
    check: int | None = None  # which of the file's checks says so


@dataclass(frozen=True)
class Probe:
    """A level that one outlet should have, on these channels."""

    outlet: int  # a row of the results
    channels: tuple[int, ...]
    level_dbuv: float
    tolerance_db: float
    remark: Remark


@dataclass(frozen=True, eq=False)
class Building:
    """A validated building. `text` is its file's content, and `path` the file if there is one."""

    name: str
    title: str
    notes: str = field(repr=False)
    channels: tuple[Channel, ...] = field(repr=False)  # rising in frequency
    limits: Limits = field(repr=False)
    tree: Tree = field(repr=False)
    remarks: Mapping[Rule, Remark] = field(repr=False)
    probes: tuple[Probe, ...] = field(repr=False)
    spares: tuple[Part, ...] = field(repr=False)  # pads, equalisers and amplifiers for a cure
    engine: str = field(repr=False)
    path: Path | None = None
    text: str = field(default="", repr=False)
    folder: Path = field(default=Path(), repr=False)  # where the paths in the text start
