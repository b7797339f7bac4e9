"""Ports and parts that a design file connects by naming their nodes."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import AfterValidator

from rfamp.analysis.design import Place
from rfamp.circuit.model import GROUND, Element, Port
from rfamp.circuit.validate import MAX_PARTS
from rfamp.errors import InputError, located
from rfamp.files.parts import PartTable, RealParts, read_part, value_places
from rfamp.files.tables import Name, Table, Termination, place_text

Node = Annotated[
    Name, AfterValidator(lambda name: GROUND if name.lower() in ("gnd", "ground") else name)
]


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
