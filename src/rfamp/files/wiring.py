"""Ports and parts that a design file connects by naming their nodes."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from rfamp.analysis.design import Place
from rfamp.circuit.model import GROUND, Device, Element, Port, Supply
from rfamp.circuit.validate import MAX_PARTS
from rfamp.errors import InputError, located, quoted, suggest
from rfamp.files.parts import PartTable, RealParts, read_part, value_places
from rfamp.files.tables import Name, Table, Termination, place_text, signed
from rfamp.units import parse_quantity

MAX_SUPPLY_VOLTS = 1000

Node = Annotated[
    Name, AfterValidator(lambda name: GROUND if name.lower() in ("gnd", "ground") else name)
]


def parse_celsius(value: object) -> float:
    celsius = parse_quantity(value, "degC")
    if not -100 <= celsius <= 200:
        raise InputError(f"{quoted(value)} is out of range; stay between -100 and 200 °C")
    return celsius


Celsius = Annotated[float, BeforeValidator(parse_celsius)]


class DeviceTable(Table):
    model: str
    nodes: list[Node]
    subcircuit: str | None = None


class SupplyTable(Table):
    node: Node
    voltage: Annotated[float, signed("V")]


class PortTable(Table):
    node: Node
    impedance: Termination
    name: Name | None = None


class _WiredPart(PartTable):
    nodes: list[Node]


def read_ports(tables: Sequence[PortTable]) -> tuple[Port, ...]:
    return tuple(Port(port.name or port.node, port.node, port.impedance) for port in tables)


def read_wired_parts(
    tables: Mapping[str, dict[str, Any]], defaults: RealParts
) -> tuple[tuple[Element, ...], dict[str, Place]]:
    """The elements of a ``parts`` table, and where each one's value is written."""
    if len(tables) > MAX_PARTS:
        raise InputError(f"over the limit of {MAX_PARTS}; split the design", place="parts")
    elements: list[Element] = []
    places: dict[str, Place] = {}
    for name, raw in tables.items():
        with located(place=place_text(["parts", name])):
            nodes = _WiredPart.read(raw).nodes
            if len(nodes) != 2:
                raise InputError('a part has two, such as ["in", "0"]', place="nodes")
            part = read_part(name, {k: v for k, v in raw.items() if k != "nodes"}, defaults)
        elements += part.placed((nodes[0], nodes[1]))
        places |= {e: ("parts", name, *keys) for e, keys in value_places(part, raw).items()}
    return tuple(elements), places


def read_devices(tables: Mapping[str, DeviceTable], folder: Path) -> tuple[Device, ...]:
    """The uses of SPICE models in a ``devices`` table."""
    if not tables:
        return ()
    if len(tables) > MAX_PARTS:
        raise InputError(f"over the limit of {MAX_PARTS}; split the design", place="devices")
    from rfamp.files.models import load_model  # passive designs need not pay for this import

    models = {}
    devices = []
    for name, table in tables.items():
        key = table.model, table.subcircuit
        if key not in models:
            with located(place=place_text(["devices", name, "model"])):
                models[key] = load_model(table.model, folder, table.subcircuit)
        pins = models[key].pins
        if len(table.nodes) != len(pins):
            raise InputError(
                f"{quoted(table.model)} has {len(pins)} pins; give a node for each of "
                + ", ".join(pins),
                place=place_text(["devices", name, "nodes"]),
            )
        devices.append(Device(name, tuple(table.nodes), models[key]))
    return tuple(devices)


def read_supplies(tables: Mapping[str, SupplyTable], nodes: Sequence[str]) -> tuple[Supply, ...]:
    """The sources in a ``supplies`` table. Each feeds one of `nodes`."""
    free = dict.fromkeys(node for node in nodes if node != GROUND)
    for name, table in tables.items():
        with located(place=place_text(["supplies", name])):
            if abs(table.voltage) > MAX_SUPPLY_VOLTS:
                raise InputError(
                    f"over the limit of {MAX_SUPPLY_VOLTS} V; lower it", place="voltage"
                )
            if table.node not in free:
                cause = "is ground or has a supply" if table.node in nodes else "has no part on it"
                raise InputError(
                    f"node {quoted(table.node)} {cause}; {suggest(table.node, free)}", place="node"
                )
        del free[table.node]
    return tuple(Supply(name, table.node, table.voltage) for name, table in tables.items())
