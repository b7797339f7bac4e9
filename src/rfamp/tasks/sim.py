"""Simulate a design, and write what came of it."""

from collections.abc import Sequence

from rfamp.analysis.simulate import Result, run
from rfamp.engines.choice import choose_engine
from rfamp.engines.netlist import export_deck
from rfamp.errors import located
from rfamp.files.tables import parse_frequency
from rfamp.tasks.designs import DesignLike, as_design
from rfamp.units import Quantity


def simulate(
    design: DesignLike,
    *,
    engine: str | None = None,
    distortion: bool | Quantity | Sequence[Quantity] = False,
) -> Result:
    """Sweep a design and judge its checks.

    `engine` is "ngspice" or "linear". By default it is ngspice, or linear where that is missing.
    `distortion` adds an amplifier's distortion and the checks on it: at these frequencies, or if
    it is True at those of the checks or in the middle of each band.
    """
    design = as_design(design)
    chosen = choose_engine(design.circuit, engine)
    at_hz: list[float] | None = [] if distortion else None
    if not isinstance(distortion, bool):
        listed = [distortion] if isinstance(distortion, str | int | float) else distortion
        at_hz = [parse_frequency(each) for each in listed]
    with located(file=design.path or design.name):
        return run(design, chosen, at_hz)


def netlist(design: DesignLike) -> str:
    """The design as a deck that runs by itself in ``ngspice -b``."""
    design = as_design(design)
    with located(file=design.path or design.name):
        return export_deck(design.circuit, design.sweep, design.title, design.routes[0])
