"""Sparse elimination of a passive circuit, for many trials and frequencies at once.

Each port gets a terminal behind its resistance. Every other node is then removed by the
star-mesh transform, y_ab += y_a y_b / sum(y), which leaves the admittances between terminals.
The work follows the circuit's branches, so a ladder costs time in proportion to its length.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from rfamp.circuit.model import GROUND, Circuit, Element
from rfamp.circuit.real import expanded
from rfamp.circuit.response import Complexes, Floats, Route, from_drive

Node = str | int  # a port's terminal is its index
_UNIT_OHMS = 50.0  # keeps the determinant, a product over all nodes, near 1
# Nothing is subtracted in the transform, so these stand in exactly for a short and an open.
_SHORT_OHMS, _OPEN_OHMS = 1e-30, 1e30


@dataclass(frozen=True, eq=False)
class Mesh:
    """A circuit, with all that its elimination needs and that no value changes."""

    circuit: Circuit
    order: tuple[str, ...]
    port_ohms: Floats  # in units of _UNIT_OHMS
    scale: Complexes  # [out, in]: from the admittance between two terminals to the response
    degree: int  # no polynomial of the response has a higher one


def plan(circuit: Circuit) -> Mesh:
    """Prepare a circuit of resistors, inductors and capacitors."""
    given = np.array([port.ohms for port in circuit.ports])
    ohms = np.clip(given, _SHORT_OHMS, _OPEN_OHMS)
    reading, drive = np.where(given == 0, 1, ohms), np.where(np.isinf(given), ohms, 1)
    raw = (np.outer(reading, drive) / _UNIT_OHMS).astype(complex)
    scale = from_drive(np.ones(1), raw[None], circuit.ports).s[0] + np.eye(len(ohms))
    degree = sum(element.kind != "R" for element in expanded(circuit).elements)
    return Mesh(circuit, tuple(_order(circuit)), ohms / _UNIT_OHMS, scale, degree)


def eliminate(
    mesh: Mesh, values: Floats, frequency_hz: Floats, routes: Sequence[Route]
) -> tuple[Complexes, Complexes]:
    """``s[route, frequency, trial]`` for ``values[trial, element]``, and its denominator.

    The denominator, and its product with each route's response, are real polynomials in j w.
    An exact lossless resonance gives NaN.
    """
    jw = np.asarray(2j * np.pi * frequency_hz[:, None], complex)
    shape = (len(frequency_hz), len(values))
    links: dict[Node, dict[Node, Any]] = defaultdict(dict)
    denominator = np.ones(shape, complex)

    def join(a: Node, b: Node, y: Any) -> None:
        if a != b:
            links[a][b] = links[b][a] = links[a][b] + y if b in links[a] else y

    with np.errstate(all="ignore"):
        for terminal, port in enumerate(mesh.circuit.ports):
            join(terminal, port.node, 1 / mesh.port_ohms[terminal])
        for part, column in zip(mesh.circuit.elements, np.ascontiguousarray(values.T), strict=True):
            y, divisor = _admittance(part, column, jw)
            join(*part.nodes, y)
            if divisor is not None:
                denominator *= divisor
            for node in part.nodes if part.parasitics.pad_farads else ():
                join(node, GROUND, jw * (part.parasitics.pad_farads * _UNIT_OHMS))
        for node in mesh.order:
            star = links.pop(node)
            first, *others = star.values()
            total = sum(others, first)
            denominator *= total
            inverse = np.reciprocal(total)
            ends = list(star)
            for index, a in enumerate(ends):
                del links[a][node]
                share = star[a] * inverse if ends[index + 1 :] else 0
                for b in ends[index + 1 :]:
                    join(a, b, share * star[b])
        s = np.empty((len(routes), *shape), complex)
        for row, (source, load) in zip(s, routes, strict=True):
            if source == load:
                row[:] = 1 - mesh.scale[load, load] * sum(links[load].values())
            else:
                row[:] = mesh.scale[load, source] * links[load].get(source, 0)
    return s, denominator


def _admittance(part: Element, value: Floats, jw: Complexes) -> tuple[Any, Any]:
    """The admittance of `rfamp.circuit.real.lumped` without its pads, and its denominator."""
    real = part.parasitics
    ohms: Any = real.series_ohms
    if part.kind != "R" and real.q < math.inf:
        susceptance_or_reactance = 2 * math.pi * real.q_at_hz * value
        ohms = ohms + susceptance_or_reactance ** (1 if part.kind == "L" else -1) / real.q
    is_lossy = bool(np.any(ohms))
    if part.kind == "C":
        y, divisor = jw * (value * _UNIT_OHMS), None
        if is_lossy or real.series_henries:
            divisor = 1 + y * ((ohms + jw * real.series_henries) / _UNIT_OHMS)
            y *= np.reciprocal(divisor)
    elif part.kind == "L":
        henries = (value + real.series_henries) / _UNIT_OHMS
        divisor = jw * henries + ohms / _UNIT_OHMS if is_lossy else jw * henries
        y = np.reciprocal(divisor) if is_lossy else (1 / jw) * (1 / henries)
    elif real.series_henries:
        divisor = (value + ohms) / _UNIT_OHMS + jw * (real.series_henries / _UNIT_OHMS)
        y = np.reciprocal(divisor)
    else:
        y, divisor = _UNIT_OHMS / (value + ohms), None
    return y + jw * (real.parallel_farads * _UNIT_OHMS) if real.parallel_farads else y, divisor


def _order(circuit: Circuit) -> Iterator[str]:
    """Series joints first; then inward from the ports, whose loss keeps each sum from zero."""
    near: dict[Node, set[Node]] = defaultdict(set)
    pairs: list[tuple[Node, Node]] = [(i, port.node) for i, port in enumerate(circuit.ports)]
    for part in circuit.elements:
        pairs.append(part.nodes)
        pairs += [(node, GROUND) for node in part.nodes if part.parasitics.pad_farads]

    def cost(node: str) -> tuple[bool, int]:
        is_damped = any(isinstance(other, int) for other in near[node])
        return len(near[node]) > 2 and not is_damped, len(near[node])

    left = list(circuit.nodes)
    while left:
        for a, b in pairs:
            near[a].add(b)
            near[b].add(a)
        node = min(left, key=cost)
        left.remove(node)
        for other in near[node]:
            near[other].remove(node)
        pairs = list(combinations(near[node], 2))
        yield node
