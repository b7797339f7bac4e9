"""Build a large circuit from small ones."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from rfamp.circuit.model import GROUND, Block, Circuit


def compose(frame: Circuit, blocks: Sequence[tuple[Block, str | None]]) -> Circuit:
    """`frame`, which has the ports and any loose parts, with each block wired in.

    A block's parts and inner nodes are named ``block.name``. Given a rail, a block is fed from
    that node in place of its own supplies.
    """
    same = _joined_nodes([block for block, _ in blocks])
    whole = _renamed(frame, "", lambda node: same.get(node, node))
    for block, rail in blocks:
        placed = replace(block, nodes=tuple(same.get(node, node) for node in block.nodes))
        inner = _inside(placed, rail)
        whole = replace(
            whole,
            elements=whole.elements + inner.elements,
            devices=whole.devices + inner.devices,
            supplies=whole.supplies + (() if rail else inner.supplies),
            data_blocks=whole.data_blocks + inner.data_blocks,
            blocks=(*whole.blocks, placed),
        )
    return whole


def _joined_nodes(blocks: Sequence[Block]) -> dict[str, str]:
    """A block of shunt arms alone has both ports on one node, and so joins two outer ones."""
    same: dict[str, str] = {}
    for block in blocks:
        first: dict[str, str] = {}
        for port, outer in zip(block.circuit.ports, block.nodes, strict=True):
            kept = first.setdefault(port.node, outer)
            kept, gone = same.get(kept, kept), same.get(outer, outer)
            if gone == GROUND:
                kept, gone = gone, kept
            same = {node: kept if to == gone else to for node, to in same.items()} | {gone: kept}
    return same


def _inside(block: Block, rail: str | None) -> Circuit:
    circuit, prefix = block.circuit, f"{block.name}."
    outer = {GROUND: GROUND} | {supply.node: rail for supply in circuit.supplies if rail}
    outer |= {port.node: node for port, node in zip(circuit.ports, block.nodes, strict=True)}
    return _renamed(circuit, prefix, lambda node: outer.get(node, prefix + node))


def _renamed(circuit: Circuit, prefix: str, node: Callable[[str], str]) -> Circuit:
    return replace(
        circuit,
        ports=tuple(replace(port, node=node(port.node)) for port in circuit.ports),
        elements=tuple(
            replace(e, name=prefix + e.name, nodes=(node(e.nodes[0]), node(e.nodes[1])))
            for e in circuit.elements
        ),
        devices=tuple(
            replace(d, name=prefix + d.name, nodes=tuple(map(node, d.nodes)))
            for d in circuit.devices
        ),
        supplies=tuple(
            replace(s, name=prefix + s.name, node=node(s.node)) for s in circuit.supplies
        ),
        data_blocks=tuple(
            replace(b, name=prefix + b.name, nodes=tuple(map(node, b.nodes)))
            for b in circuit.data_blocks
        ),
    )
