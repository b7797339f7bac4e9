"""``[circuit]``: any network of parts, each with its two nodes."""

from typing import Any

from rfamp.circuit.model import Circuit
from rfamp.files.context import Context, Section
from rfamp.files.tables import Table
from rfamp.files.wiring import PortTable, read_ports, read_wired_parts


class CircuitTable(Table):
    ports: list[PortTable]
    parts: dict[str, dict[str, Any]]


def read(table: object, context: Context) -> Section:
    given = CircuitTable.read(table)
    elements, places = read_wired_parts(given.parts, context.real_parts)
    return Section(Circuit(read_ports(given.ports), elements), places)
