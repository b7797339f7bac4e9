"""S-parameters over frequency: what engines give, instruments measure and analyses take."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import NDArray

from rfamp.circuit.model import Port
from rfamp.errors import InputError

if TYPE_CHECKING:
    import skrf

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Band = tuple[float, float]  # lowest and highest frequency, Hz
Route = tuple[int, int]  # indices of the port that is driven and the port that is read
Transfer = Literal["power", "voltage", "current"]
FLOOR_DB = -400.0  # stands for exactly zero, which has no logarithm


@dataclass(frozen=True, eq=False)
class Response:
    """``s[..., frequency, out, in]``, as power waves at each port's own resistance.

    Leading axes, if any, are Monte Carlo trials. An entry that is not known is NaN: with a
    shorted or open port only ``s[..., 1, 0]`` is, and it holds the voltage or current transfer.
    """

    frequency_hz: Floats
    s: Complexes
    ports: tuple[Port, ...]

    @property
    def transfer(self) -> Transfer:
        """What the ratio of output to input is a ratio of."""
        return transfer_kind(self.ports)

    def db(self, route: Route) -> Floats:
        """20 log10 of the magnitude from port ``route[0]`` to port ``route[1]``."""
        return to_db(self.s[..., route[1], route[0]])

    def within(self, band: Band) -> "Response":
        """The points inside the band, its edges included."""
        f = self.frequency_hz
        return self.take((f >= band[0] * (1 - 1e-12)) & (f <= band[1] * (1 + 1e-12)))

    def take(self, which: NDArray[np.bool_] | NDArray[np.intp]) -> "Response":
        """The points that a mask or a list of indices selects."""
        return Response(self.frequency_hz[which], self.s[..., which, :, :], self.ports)

    def to_network(self) -> "skrf.Network":
        """The same data as a scikit-rf network."""
        import skrf

        if self.transfer != "power":
            raise InputError("a shorted or open port has no S-parameters; give it a resistance")
        ohms = np.tile([port.ohms for port in self.ports], (len(self.frequency_hz), 1))
        frequency = skrf.Frequency.from_f(self.frequency_hz, unit="Hz")
        return skrf.Network(frequency=frequency, s=self.s, z0=ohms)


def to_db(ratio: Complexes | Floats) -> Floats:
    """20 log10 |ratio|, never below `FLOOR_DB`."""
    return np.asarray(20 * np.log10(np.maximum(np.abs(ratio), 10 ** (FLOOR_DB / 20))))


def renormalised(response: Response, ohms: tuple[float, ...]) -> Response:
    """The same network between other resistances: S' = A (S - G) (1 - G S)^-1 A^-1.

    G holds each new resistance's reflection against the old one, and A = 1 / sqrt(1 - G²).
    """
    old, new = np.array([port.ohms for port in response.ports]), np.array(ohms)
    if np.allclose(old, new, rtol=1e-9):
        return response
    g = (new - old) / (new + old)
    a = 1 / np.sqrt(1 - g**2)
    s = (response.s - np.diag(g)) @ np.linalg.inv(np.eye(len(g)) - g[:, None] * response.s)
    ports = tuple(replace(port, ohms=r) for port, r in zip(response.ports, ohms, strict=True))
    return Response(response.frequency_hz, a[:, None] * s / a, ports)


def transfer_kind(ports: tuple[Port, ...]) -> Transfer:
    """ "power" between resistances; otherwise what an ideal source or load leaves to compare."""
    source, load = ports[0].ohms, ports[-1].ohms
    if source == 0 or load == math.inf:
        return "voltage"
    return "current" if source == math.inf or load == 0 else "power"


def from_drive(frequency_hz: Floats, raw: Complexes, ports: tuple[Port, ...]) -> Response:
    """Make a response of ``raw[..., out, in]``, the result of driving one port at a time.

    The drive is 1 V behind the port's resistance, or 1 A at an open port. What is read is the
    port's voltage, or at a shorted port the current into the short. Then
    S_ij = 2 V_i sqrt(R_j / R_i) - delta_ij.
    """
    ohms = np.array([port.ohms for port in ports])
    kind = transfer_kind(ports)
    if kind == "power":
        s = 2 * raw * np.sqrt(ohms / ohms[:, None]) - np.eye(len(ports))
        return Response(frequency_hz, s, ports)
    s = np.full_like(raw, np.nan)
    s[..., 1, 0] = raw[..., 1, 0]
    if kind == "current":
        source, load = ohms
        s[..., 1, 0] *= (source if source < math.inf else 1) / (load or 1)
    return Response(frequency_hz, s, ports)
