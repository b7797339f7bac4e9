"""What a circuit is made of. Values are SI floats; names are free text."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from rfamp.errors import InputError, quoted, suggest

GROUND = "0"
NOMINAL_CELSIUS = 27.0  # at which SPICE models are stated
Kind = Literal["R", "L", "C"]
UNIT_OF_KIND: Mapping[Kind, str] = {"R": "ohm", "L": "H", "C": "F"}


@dataclass(frozen=True)
class Parasitics:
    """What makes a part real. `rfamp.circuit.real` turns it into lumped elements."""

    q: float = math.inf  # adds a series resistance of reactance / q, taken at q_at_hz
    q_at_hz: float = 0.0
    series_ohms: float = 0.0
    series_henries: float = 0.0
    parallel_farads: float = 0.0
    pad_farads: float = 0.0  # from each end to ground


IDEAL = Parasitics()


@dataclass(frozen=True)
class Element:
    """A resistor, inductor or capacitor."""

    kind: Kind
    name: str
    nodes: tuple[str, str]
    value: float
    parasitics: Parasitics = IDEAL


@dataclass(frozen=True)
class Ratings:
    """A transistor's data-sheet limits; None where the sheet gives none."""

    vceo_volts: float | None = None
    ic_max_amps: float | None = None
    power_watts: float | None = None
    hfe_min: float | None = None
    hfe_max: float | None = None

    @property
    def are_limits(self) -> bool:
        """Whether there is any that a bias can break."""
        return bool(self.vceo_volts or self.ic_max_amps or self.power_watts)


UNRATED = Ratings()


@dataclass(frozen=True)
class Coverage:
    """The ranges, each (lowest, highest), of the data that a model was fitted to."""

    frequency_hz: tuple[float, float]
    vce_volts: tuple[float, float]
    ic_amps: tuple[float, float]


@dataclass(frozen=True)
class SpiceModel:
    """A subcircuit: `text` holds ``.subckt name ...`` and all that it needs, and nothing else."""

    name: str
    text: str
    pins: tuple[str, ...]
    kind: Literal["npn", "pnp", "diode", "other"] = "other"  # transistors' pins are C, B, E
    ratings: Ratings = UNRATED
    coverage: Coverage | None = None


@dataclass(frozen=True)
class Device:
    """One use of a SPICE model, with a node for each of its pins."""

    name: str
    nodes: tuple[str, ...]
    model: SpiceModel
    beta_scale: float = 1.0  # this specimen's current gain over the model's

    @property
    def is_transistor(self) -> bool:
        return self.model.kind in ("npn", "pnp")


@dataclass(frozen=True)
class Supply:
    """An ideal DC source from a node to ground."""

    name: str
    node: str
    volts: float


@dataclass(frozen=True, eq=False)
class DataBlock:
    """Measured S-parameters, ``s[frequency][out][in]``, between `nodes` and ground."""

    name: str
    nodes: tuple[str, ...]
    frequency_hz: tuple[float, ...]
    s: tuple[tuple[tuple[complex, ...], ...], ...]
    ohms: tuple[float, ...]


@dataclass(frozen=True)
class Port:
    """A connector from a node to ground. 0 or infinite `ohms` is an ideal source or load."""

    name: str
    node: str
    ohms: float


@dataclass(frozen=True)
class Block:
    """The record of a circuit inside a larger one, where its parts are named ``block.part``."""

    name: str
    circuit: "Circuit"
    nodes: tuple[str, ...]  # the outer node of each of its ports


@dataclass(frozen=True)
class Circuit:
    """A flat list of parts between ports. `blocks` only records how it was composed."""

    ports: tuple[Port, ...]
    elements: tuple[Element, ...] = ()
    devices: tuple[Device, ...] = ()
    supplies: tuple[Supply, ...] = ()
    data_blocks: tuple[DataBlock, ...] = ()
    blocks: tuple[Block, ...] = ()
    temperature_celsius: float = NOMINAL_CELSIUS  # of every part: nothing heats itself

    @property
    def is_active(self) -> bool:
        """Whether only ngspice can solve it."""
        return bool(self.devices or self.supplies)

    @property
    def is_biased(self) -> bool:
        """Whether its DC solution is of interest."""
        return bool(self.supplies) or any(device.is_transistor for device in self.devices)

    @property
    def nodes(self) -> tuple[str, ...]:
        """Every node but ground, in order of first use."""
        used = [port.node for port in self.ports]
        for parts in (self.elements, self.devices, self.data_blocks):
            used += [node for part in parts for node in part.nodes]
        used += [supply.node for supply in self.supplies]
        return tuple(node for node in dict.fromkeys(used) if node != GROUND)

    def port_index(self, name: str) -> int:
        """The position of the port with this name, or with this number counted from 1."""
        names = [port.name for port in self.ports]
        if name in names:
            return names.index(name)
        if name in [str(number) for number in range(1, len(names) + 1)]:
            return int(name) - 1
        raise InputError(f"there is no port {quoted(name)}; {suggest(name, names)}")


def with_values(circuit: Circuit, values: Mapping[str, float]) -> Circuit:
    """The circuit with new values for the named elements, in its record of blocks too."""
    elements = tuple(
        replace(part, value=values[part.name]) if part.name in values else part
        for part in circuit.elements
    )
    blocks = []
    for block in circuit.blocks:
        prefix = f"{block.name}."
        inner = {k.removeprefix(prefix): v for k, v in values.items() if k.startswith(prefix)}
        blocks.append(replace(block, circuit=with_values(block.circuit, inner)))
    return replace(circuit, elements=elements, blocks=tuple(blocks))


def with_beta_scales(circuit: Circuit, scales: Mapping[str, float]) -> Circuit:
    """The circuit with the named transistors' current gains at these multiples of the models'."""
    devices = tuple(
        replace(part, beta_scale=scales.get(part.name, part.beta_scale)) for part in circuit.devices
    )
    blocks = []
    for block in circuit.blocks:
        prefix = f"{block.name}."
        inner = {k.removeprefix(prefix): v for k, v in scales.items() if k.startswith(prefix)}
        blocks.append(replace(block, circuit=with_beta_scales(block.circuit, inner)))
    return replace(circuit, devices=devices, blocks=tuple(blocks))


def with_temperature(circuit: Circuit, celsius: float) -> Circuit:
    """The circuit at another temperature, in its record of blocks too."""
    blocks = tuple(replace(b, circuit=with_temperature(b.circuit, celsius)) for b in circuit.blocks)
    return replace(circuit, temperature_celsius=celsius, blocks=blocks)
