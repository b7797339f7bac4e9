"""``[circuit]``: any network of parts, SPICE models and supplies, each with its nodes."""

from typing import Any

from rfamp.circuit.model import NOMINAL_CELSIUS, Circuit, with_temperature
from rfamp.files.context import Context, Section
from rfamp.files.tables import Table
from rfamp.files.wiring import (
    Celsius,
    DeviceTable,
    PortTable,
    SupplyTable,
    read_devices,
    read_ports,
    read_supplies,
    read_wired_parts,
)


class CircuitTable(Table):
    ports: list[PortTable]
    parts: dict[str, dict[str, Any]] | None = None
    devices: dict[str, DeviceTable] | None = None
    supplies: dict[str, SupplyTable] | None = None
    temperature: Celsius = NOMINAL_CELSIUS


def read(table: object, context: Context) -> Section:
    given = CircuitTable.read(table)
    elements, places = read_wired_parts(given.parts or {}, context.real_parts)
    devices = read_devices(given.devices or {}, context.folder)
    ports = read_ports(given.ports)
    used = [node for parts in (elements, devices) for part in parts for node in part.nodes]
    supplies = read_supplies(given.supplies or {}, used)
    circuit = Circuit(ports, elements, devices, supplies)
    return Section(with_temperature(circuit, given.temperature), places)
