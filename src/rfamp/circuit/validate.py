"""Find what is wrong with a circuit's wiring before a simulator does, and in the user's names."""

import math
from collections import Counter

from rfamp.circuit.model import GROUND, Circuit
from rfamp.errors import InputError, quoted

MAX_PARTS = 500
MAX_PORTS = 8


def validate(circuit: Circuit) -> None:
    """Raise `InputError` unless the circuit can be solved."""
    parts: list[tuple[str, tuple[str, ...]]] = [(e.name, e.nodes) for e in circuit.elements]
    parts += [(d.name, d.nodes) for d in circuit.devices]
    parts += [(b.name, b.nodes) for b in circuit.data_blocks]
    if len(parts) > MAX_PARTS:
        raise InputError(f"{len(parts)} parts are over the limit of {MAX_PARTS}; split the design")
    _validate_ports(circuit)
    for name, uses in Counter(name for name, _ in parts).items():
        if uses > 1:
            raise InputError(f"{uses} parts are named {quoted(name)}; give each its own name")
    for element in circuit.elements:
        if element.nodes[0] == element.nodes[1]:
            raise InputError(
                f"both ends of {quoted(element.name)} are on node {quoted(element.nodes[0])}; "
                "move one end"
            )
    _validate_connections(circuit, parts)


def _validate_ports(circuit: Circuit) -> None:
    ports = circuit.ports
    if not 2 <= len(ports) <= MAX_PORTS:
        raise InputError(f"a circuit needs 2 to {MAX_PORTS} ports, and this has {len(ports)}")
    if len({port.name for port in ports}) < len(ports):
        raise InputError("two ports have the same name; give each its own")
    for port in ports:
        if port.node == GROUND:
            raise InputError(f"port {quoted(port.name)} is on ground; give it a signal node")
    ideal = [port for port in ports if port.ohms in (0, math.inf)]
    if ideal and len(ports) > 2:
        raise InputError("only a two-port can have a shorted or open port; give each a resistance")
    if len(ideal) == 2 and ideal[0].ohms == ideal[1].ohms:
        raise InputError(
            "source and load are both shorted or both open, which gives neither a voltage nor a "
            "current transfer; give one of them a resistance"
        )
    if len({port.node for port in ports}) == 1 and any(port.ohms == 0 for port in ports):
        raise InputError("the shorted port is on the other port's node; add a series part")


def _validate_connections(circuit: Circuit, parts: list[tuple[str, tuple[str, ...]]]) -> None:
    fed = [port.node for port in circuit.ports] + [supply.node for supply in circuit.supplies]
    uses = Counter(fed + [node for _, nodes in parts for node in nodes])
    for name, nodes in parts:
        for node in nodes:
            if node != GROUND and uses[node] == 1:
                raise InputError(
                    f"node {quoted(node)} is floating: only {quoted(name)} touches it; "
                    f'check its spelling, or connect it to another part or to ground ("{GROUND}")'
                )
    reached = {circuit.ports[0].node, *(supply.node for supply in circuit.supplies)}
    links = [set(nodes) - {GROUND} for _, nodes in parts]
    while new := {node for link in links if link & reached for node in link} - reached:
        reached |= new
    for node in circuit.nodes:
        if node not in reached:
            raise InputError(
                f"node {quoted(node)} is floating: no parts lead to it from port "
                f"{quoted(circuit.ports[0].name)}; check its spelling, or connect it"
            )
