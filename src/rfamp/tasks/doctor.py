"""Say what is installed, and what to do about what is not."""

import platform
from dataclasses import dataclass
from importlib.metadata import version

import numpy as np

from rfamp.circuit.model import Circuit, Element, Port
from rfamp.engines import ngspice
from rfamp.engines.locate import find_library, find_program, install_step
from rfamp.errors import SimulatorError


@dataclass(frozen=True)
class Finding:
    """`advice` is empty when all is well."""

    subject: str
    found: str
    advice: str = ""
    required: bool = True


def doctor() -> tuple[Finding, ...]:
    """Look at this installation. ngspice is tried on a real circuit, not only looked for."""
    packages = ("rfamp", "PySpice", "numpy", "scipy", "scikit-rf", "matplotlib")
    program = find_program()
    advice = "" if program else f"only exported decks need it; {install_step()}"
    return (
        Finding("Python", platform.python_version()),
        *(Finding(name, version(name)) for name in packages),
        _library_finding(),
        Finding("ngspice program", program or "missing", advice, required=False),
    )


def _library_finding() -> Finding:
    subject, library = "ngspice library", find_library()
    if library is None:
        return Finding(subject, "missing", f"{install_step()}; until then the linear engine runs")
    ports = (Port("in", "a", 50), Port("out", "b", 50))
    divider = Circuit(ports, (Element("R", "R1", ("a", "b"), 100),))
    try:
        s21 = ngspice.solve(divider, np.array([1e6])).s[0, 1, 0]
    except SimulatorError as error:
        return Finding(subject, library, f"{error.message.split(';')[0]}; {install_step()}")
    advice = "" if np.isclose(s21, 0.5) else f"it gives wrong results; {install_step()}"
    return Finding(subject, library, advice)
