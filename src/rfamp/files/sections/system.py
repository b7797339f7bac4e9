"""``[system]``: a circuit made of blocks, each another design or a section written in place."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

from rfamp.analysis.design import Place
from rfamp.circuit.compose import compose
from rfamp.circuit.model import NOMINAL_CELSIUS, Block, Circuit, Port, with_temperature
from rfamp.circuit.validate import validate
from rfamp.errors import InputError, located, quoted
from rfamp.files.context import Context, Section
from rfamp.files.design import turned
from rfamp.files.sections import read_section, section_names
from rfamp.files.tables import Table, place_text, refuse_unknown_keys
from rfamp.files.wiring import (
    Celsius,
    Node,
    PortTable,
    SupplyTable,
    read_ports,
    read_supplies,
    read_wired_parts,
)

MAX_BLOCKS = 100


class BlockTable(Table):
    """A block's keys, apart from a section written in place."""

    design: str | None = None
    settings: dict[str, Any] | None = None
    nodes: list[Node] | None = None
    rail: Node | None = None


class SystemTable(Table):
    blocks: dict[str, dict[str, Any]]
    ports: list[PortTable] | None = None
    parts: dict[str, dict[str, Any]] | None = None
    supplies: dict[str, SupplyTable] | None = None
    temperature: Celsius = NOMINAL_CELSIUS


def read(table: object, context: Context) -> Section:
    given = SystemTable.read(table)
    if not 1 <= len(given.blocks) <= MAX_BLOCKS:
        raise InputError(f"give 1 to {MAX_BLOCKS} of them", place="blocks")
    elements, places = read_wired_parts(given.parts or {}, context.real_parts)
    blocks: list[tuple[Block, str | None]] = []
    for name, raw in given.blocks.items():
        with located(place=place_text(["blocks", name])):
            block, rail, inner = _read_block(name, raw, context, is_wired=given.ports is not None)
        blocks.append((block, rail))
        places |= {f"{name}.{part}": ("blocks", name, *place) for part, place in inner.items()}
    if given.ports is None:
        ports, blocks = _chained(blocks)
    else:
        ports = read_ports(given.ports)
    fed = [node for part in elements for node in part.nodes] + [rail for _, rail in blocks if rail]
    frame = Circuit(ports, elements, supplies=read_supplies(given.supplies or {}, fed))
    _require_known_rails(frame, blocks)
    return Section(with_temperature(compose(frame, blocks), given.temperature), places)


def _require_known_rails(frame: Circuit, blocks: list[tuple[Block, str | None]]) -> None:
    for block, rail in blocks:
        if rail is not None and rail not in frame.nodes:
            raise InputError(
                f"nothing feeds {quoted(rail)}; name the node of a supply, or of a part behind one",
                place=place_text(["blocks", block.name, "rail"]),
            )


def _read_block(
    name: str, raw: dict[str, Any], context: Context, is_wired: bool
) -> tuple[Block, str | None, Mapping[str, Place]]:
    if not name or "." in name:
        raise InputError("a dot separates a block's name from its parts'; rename the block")
    inline = [kind for kind in section_names() if kind not in ("system", "building")]
    refuse_unknown_keys(raw, [*BlockTable.known_keys(), *inline])
    given = BlockTable.read({key: value for key, value in raw.items() if key not in inline})
    kinds = [key for key in raw if key in ("design", *inline)]
    if len(kinds) != 1:
        raise InputError(f"a block needs exactly one of design, {', '.join(inline)}")
    places: dict[str, Place] = {}
    with located(place=kinds[0]):
        if given.design is not None:
            design = context.load(given.design)
            circuit = design.circuit
        else:
            section = read_section(kinds[0], raw[kinds[0]], context)
            circuit = section.circuit
            validate(circuit)
            places = {part: (kinds[0], *place) for part, place in section.places.items()}
    if given.settings:
        with located(place="settings"):
            if given.design is None:
                raise InputError("these turn the pads of another design; edit this one in place")
            circuit = turned(design.text, design.folder, given.settings)
    if given.rail is not None and len({supply.volts for supply in circuit.supplies}) != 1:
        raise InputError(
            "a rail feeds a block that has one supply voltage; remove it", place="rail"
        )
    return Block(name, circuit, _nodes(given, circuit, is_wired)), given.rail, places


def _nodes(given: BlockTable, circuit: Circuit, is_wired: bool) -> tuple[str, ...]:
    names = ", ".join(port.name for port in circuit.ports)
    if is_wired and len(given.nodes or ()) != len(circuit.ports):
        raise InputError(f"give a node for each of the block's ports: {names}", place="nodes")
    if not is_wired and (given.nodes is not None or len(circuit.ports) != 2):
        raise InputError(
            "without ports, a system is a chain of two-ports; "
            "give the system its ports, and each block its nodes"
        )
    return tuple(given.nodes or ())


def _chained(
    blocks: list[tuple[Block, str | None]],
) -> tuple[tuple[Port, ...], list[tuple[Block, str | None]]]:
    """Wire two-ports in the order written, from the first one's source to the last one's load."""
    nodes = ["in", *(f"after {block.name}" for block, _ in blocks[:-1]), "out"]
    source, load = blocks[0][0].circuit.ports[0], blocks[-1][0].circuit.ports[1]
    wired = [
        (replace(block, nodes=ends), rail)
        for (block, rail), ends in zip(blocks, pairwise(nodes), strict=True)
    ]
    return (Port("in", "in", source.ohms), Port("out", "out", load.ohms)), wired
