"""What an instrument or a typed table gives: a response, and what is known about it."""

import logging
from dataclasses import dataclass, field

import numpy as np

from rfamp.circuit.model import Port
from rfamp.circuit.response import Complexes, Floats, Response, Route
from rfamp.units import format_quantity

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class NoiseRow:
    """A two-port's noise parameters at one frequency."""

    frequency_hz: float
    min_figure_db: float
    optimum_reflection: complex  # of the source, at the first port's resistance
    resistance_ohms: float


@dataclass(frozen=True, eq=False)
class Measurement:
    """A measured file. Frequencies rise, without repeats, and may start at 0 Hz.

    An S-parameter that was not measured is NaN. A table of gains or levels is a two-port with only
    S21, without phase; 20 log10 of it is then in `unit`.
    """

    name: str
    response: Response = field(repr=False)
    noise: tuple[NoiseRow, ...] = field(default=(), repr=False)
    comments: tuple[str, ...] = field(default=(), repr=False)
    has_phase: bool = True
    unit: str = "dB"  # a ratio; or a level, such as "dBm", or "" if the file does not say
    states_ohms: bool = True  # if not, the ports' resistances mean nothing

    @property
    def routes(self) -> tuple[Route, ...]:
        """What was measured: forward transmission first, then reverse, then reflections."""
        known = ~np.isnan(self.response.s).all(axis=0)
        found = [(int(source), int(load)) for source, load in np.argwhere(known.T)]
        return tuple(sorted(found, key=lambda route: (route[0] == route[1], route[0] > route[1])))


def route_name(route: Route) -> str:
    """Such as ``S21``."""
    return f"S{route[1] + 1}{'_' if max(route) > 8 else ''}{route[0] + 1}"


def tidy_response(name: str, frequency_hz: Floats, s: Complexes, ohms: list[float]) -> Response:
    """Rows in any order as a response. Rows at one frequency are averaged in dB and phase."""
    ports = tuple(Port(str(n), str(n), each) for n, each in enumerate(ohms, 1))
    if (np.diff(frequency_hz) > 0).all():
        return Response(frequency_hz, s, ports)
    order = np.argsort(frequency_hz, kind="stable")
    distinct, starts, counts = np.unique(frequency_hz[order], return_index=True, return_counts=True)
    s = s[order]
    result = s[starts]
    same = np.isclose(s, np.repeat(result, counts, axis=0), rtol=1e-9, atol=0, equal_nan=True)
    differs = ~np.logical_and.reduceat(same.all(axis=(1, 2)), starts)
    if differs.any():
        _log.warning(
            "%s: rows at the same frequency differ, first at %s; they are averaged",
            name,
            format_quantity(distinct[differs][0], "Hz", 9),
        )
        size = np.exp(np.add.reduceat(np.log(np.abs(s) + 1e-300), starts) / counts[:, None, None])
        result[differs] = (size * np.exp(1j * np.angle(np.add.reduceat(s, starts))))[differs]
    return Response(distinct, result, ports)
