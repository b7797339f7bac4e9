"""The DC solution of a circuit, and the low-frequency figures of a transistor at its bias."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from rfamp.circuit.model import GROUND, Circuit, Device, Supply
from rfamp.engines import session
from rfamp.engines.netlist import netlist, number, options, terminated

_HYBRID_HZ = 1e7  # where package inductance does not show yet


@dataclass(frozen=True)
class Bias:
    """A transistor's operating point. Forward operation is positive, for a PNP too."""

    name: str
    model: str
    vce_volts: float
    vbe_volts: float
    ic_amps: float
    ib_amps: float

    @property
    def hfe(self) -> float:
        return self.ic_amps / self.ib_amps if self.ib_amps else math.nan

    @property
    def power_watts(self) -> float:
        return self.vce_volts * self.ic_amps + self.vbe_volts * self.ib_amps


@dataclass(frozen=True)
class OperatingPoint:
    """Each transistor's bias, the current that each supply gives, and each node's voltage."""

    transistors: Mapping[str, Bias]
    supply_amps: Mapping[str, float]
    node_volts: Mapping[str, float]


@dataclass(frozen=True)
class HybridPi:
    """The hybrid-π circuit that has the transistor's h21 and input resistance at its pins."""

    beta: float  # small-signal, at low frequency
    gm_siemens: float
    r_pi_ohms: float
    c_farads: float  # Cπ + Cμ
    f_beta_hz: float
    ft_hz: float


@lru_cache(maxsize=32)  # several checks look at the same corners
def operating_point(circuit: Circuit) -> OperatingPoint:
    """Solve the circuit at DC with every port terminated."""
    transistors = [device for device in circuit.devices if device.is_transistor]
    metered = replace(circuit, devices=tuple(map(_behind_meters, circuit.devices)))
    body = netlist(metered)
    # A node that only transistors touch has no name yet.
    names = {node: f"n__{i}" for i, node in enumerate(circuit.nodes)} | dict(body.node_names)
    meters = [
        f"V_meter{index}_{pin} {names[device.nodes[pin]]} {names[_inner(device, pin)]} dc 0"
        for index, device in enumerate(transistors)
        for pin in (0, 1)
    ]
    lines = ["* rfamp", *body.models, *terminated(metered, body, -1, ""), *meters]
    sources = [line.split()[0] for line in meters]
    sources += [body.part_names[supply.name] for supply in circuit.supplies]
    probes = [f"{source.lower()}#branch" for source in sources]
    probes += [f"v({names[node]})" for node in circuit.nodes]
    deck = "\n".join([*lines, *options(circuit), ".end"])
    values = [float(v[0]) for v in session.run_all(deck, [session.Step(["op"], probes)])[0]]
    volts = dict(zip(circuit.nodes, values[len(sources) :], strict=True)) | {GROUND: 0.0}
    biases = {}
    for index, device in enumerate(transistors):
        c, b, e = (volts[node] for node in device.nodes[:3])
        readings = (c - e, b - e, *values[2 * index : 2 * index + 2])
        signed = (_sign(device) * reading for reading in readings)
        biases[device.name] = Bias(device.name, device.model.name, *signed)
    given = zip(circuit.supplies, values[len(meters) :], strict=False)
    return OperatingPoint(biases, {supply.name: -amps for supply, amps in given}, volts)


def hybrid_pi(circuit: Circuit, biases: Sequence[Bias]) -> tuple[HybridPi, ...]:
    """Drive each base with a current into a shorted collector: 1/h21 = 1/β + j f/fT."""
    if not biases:
        return ()
    by_name = {device.name: device for device in circuit.devices}
    devices = [by_name[bias.name] for bias in biases]
    rig = Circuit(
        ports=(),
        devices=tuple(
            replace(device, name=f"X{i}", nodes=(f"c{i}", f"b{i}", GROUND))
            for i, device in enumerate(devices)
        ),
        supplies=tuple(
            Supply(f"V{i}", f"c{i}", _sign(device) * biases[i].vce_volts)
            for i, device in enumerate(devices)
        ),
        temperature_celsius=circuit.temperature_celsius,
    )
    body = netlist(rig)
    drives = [
        f"I{i} 0 b{i} dc {number(_sign(device) * biases[i].ib_amps)} ac 1"
        for i, device in enumerate(devices)
    ]
    deck = "\n".join(["* rfamp", *body.models, *body.parts, *drives, *options(rig), ".end"])
    probes = [name for i in range(len(devices)) for name in (f"v{i}#branch", f"b{i}")]
    step = session.Step([f"ac lin 1 {_HYBRID_HZ} {_HYBRID_HZ}"], probes)
    values = [complex(vector[0]) for vector in session.run_all(deck, [step])[0]]
    return tuple(
        _hybrid(-amps, volts) for amps, volts in zip(values[::2], values[1::2], strict=True)
    )


def _hybrid(h21: complex, h11_ohms: complex) -> HybridPi:
    beta, gm = 1 / (1 / h21).real, (h21 / h11_ohms).real
    lag = (1 / h21).imag
    ft_hz = _HYBRID_HZ / lag if lag > 0 else math.inf
    return HybridPi(beta, gm, beta / gm, gm / (2 * math.pi * ft_hz), ft_hz / beta, ft_hz)


def _sign(device: Device) -> int:
    return -1 if device.model.kind == "pnp" else 1


def _inner(device: Device, pin: int) -> str:
    return f"{device.name}/meter{pin}"


def _behind_meters(device: Device) -> Device:
    if not device.is_transistor:
        return device
    return replace(device, nodes=(_inner(device, 0), _inner(device, 1), *device.nodes[2:]))
