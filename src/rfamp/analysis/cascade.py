"""A system block by block: each one's gain and noise figure alone, and their running totals."""

import math
from dataclasses import dataclass

import numpy as np

from rfamp.circuit.model import GROUND, Block, Circuit
from rfamp.circuit.response import Route
from rfamp.engines import linear, ngspice
from rfamp.engines.noise import noise_figure_db


@dataclass(frozen=True)
class Link:
    """A block between its own terminations. The totals, by Friis, leave out mismatch."""

    block: str
    frequency_hz: float
    gain_db: float
    noise_figure_db: float
    total_gain_db: float
    total_noise_figure_db: float


def cascade(circuit: Circuit, route: Route, frequency_hz: float) -> tuple[Link, ...]:
    """The blocks along a route, and last the whole circuit as ngspice solves it, unnamed."""
    links = []
    gain, factor = 1.0, 1.0
    for block, inner in signal_path(circuit, route):
        if not all(0 < port.ohms < math.inf for port in block.circuit.ports):
            return ()
        gain_db, noise_db = _alone(block.circuit, inner, frequency_hz)
        factor += (10 ** (noise_db / 10) - 1) / gain
        gain *= 10 ** (gain_db / 10)
        totals = 10 * math.log10(gain), 10 * math.log10(factor)
        links.append(Link(block.name, frequency_hz, gain_db, noise_db, *totals))
    if len(links) < 2:
        return ()
    whole = _alone(circuit, route, frequency_hz)
    return (*links, Link("", frequency_hz, *whole, *whole))


def signal_path(circuit: Circuit, route: Route) -> list[tuple[Block, Route]]:
    """The blocks on the shortest way between two ports, each with the route through it."""
    start, end = (circuit.ports[index].node for index in route)
    inside = tuple(f"{block.name}." for block in circuit.blocks)
    loose = [part.nodes for part in circuit.elements if not part.name.startswith(inside)]
    paths: dict[str, list[tuple[Block, Route]]] = {GROUND: [], start: []}
    queue = [start]
    for node in queue:
        steps = [
            (there, [(block, (block.nodes.index(node), out))])
            for block in circuit.blocks
            if node in block.nodes
            for out, there in enumerate(block.nodes)
        ]
        steps += [(there, []) for nodes in loose if node in nodes for there in nodes]
        for there, step in steps:
            if there not in paths:
                paths[there] = paths[node] + step
                queue.append(there)
    return paths.get(end, [])


def _alone(circuit: Circuit, route: Route, frequency_hz: float) -> tuple[float, float]:
    f = np.array([frequency_hz])
    if circuit.is_active:
        gain_db = ngspice.solve(circuit, f).db(route)[0]
        return float(gain_db), float(noise_figure_db(circuit, route, f)[0])
    gain_db = linear.solve(circuit, f).db(route)[0]
    return float(gain_db), -float(gain_db)  # that of a matched passive block
