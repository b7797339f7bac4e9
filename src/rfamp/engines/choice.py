"""The two engines behind one interface, and which of them runs a circuit."""

import logging
from collections.abc import Callable
from dataclasses import dataclass

from rfamp.circuit.model import Circuit
from rfamp.circuit.response import Floats, Response
from rfamp.engines import linear, ngspice
from rfamp.engines.locate import find_library, install_step
from rfamp.errors import InputError, quoted, suggest

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Engine:
    """`solve` gives a circuit's response at any frequencies, in the order given."""

    name: str
    solve: Callable[[Circuit, Floats], Response]


NGSPICE = Engine("ngspice", ngspice.solve)
LINEAR = Engine("linear", linear.solve)


def choose_engine(circuit: Circuit, name: str | None = None) -> Engine:
    """The named engine; or ngspice, unless it is missing and `linear` can do the job."""
    engines = {engine.name: engine for engine in (NGSPICE, LINEAR)}
    if name is not None:
        if name not in engines:
            raise InputError(f"there is no engine {quoted(name)}; {suggest(name, engines)}")
        return engines[name]
    if circuit.data_blocks:
        return LINEAR
    if circuit.is_active or find_library():
        return NGSPICE
    _log.warning("ngspice was not found, so the linear engine runs; to get it, %s", install_step())
    return LINEAR
