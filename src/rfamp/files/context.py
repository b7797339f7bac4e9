"""What the readers of a design file's sections and checks are given, and what they give back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rfamp.analysis.checks import Check
from rfamp.analysis.design import Design, Place
from rfamp.circuit.model import Circuit
from rfamp.circuit.sweep import Sweep
from rfamp.files.parts import RealParts


@dataclass(frozen=True)
class Context:
    folder: Path  # paths in the file start here
    real_parts: RealParts
    load: Callable[[str], Design]  # another design, by path or shipped name
    turned: Callable[[Mapping[str, Any]], Circuit]  # this one, with its variable pads set


@dataclass(frozen=True)
class Section:
    """A circuit, and what comes with it."""

    circuit: Circuit
    places: Mapping[str, Place] = field(default_factory=dict)  # from the section's own table
    sweep: Sweep | None = None  # used if the file gives none
    checks: tuple[Check, ...] = ()  # those that the section implies
