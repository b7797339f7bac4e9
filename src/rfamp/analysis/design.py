"""A design: a circuit, the sweep that shows it and the checks that it must pass."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from rfamp.analysis.checks import Check
from rfamp.circuit.model import Circuit
from rfamp.circuit.response import Route
from rfamp.circuit.sweep import Sweep

Place = tuple[str | int, ...]  # keys, and indices from 0, into a design file


@dataclass(frozen=True)
class Design:
    """A validated design. `text` is its file's content, and `path` the file if there is one."""

    name: str
    title: str
    circuit: Circuit
    sweep: Sweep
    checks: tuple[Check, ...] = ()
    notes: str = ""
    path: Path | None = None
    text: str = field(default="", repr=False)
    folder: Path = field(default=Path(), repr=False)  # where the paths in the text start
    # Where each element's value is written, for those that are written and not computed.
    places: Mapping[str, Place] = field(default_factory=dict, compare=False, repr=False)

    @property
    def routes(self) -> tuple[Route, ...]:
        """The ways through the circuit that results show: forward, or those that checks name."""
        last = len(self.circuit.ports) - 1
        named = {check.rule.route for check in self.checks if len(set(check.rule.route)) == 2}
        if last == 1 or not named:
            return tuple((0, port) for port in range(1, last + 1))
        return tuple(sorted(named))
