"""Real parts as lumped ideal ones, so that both engines and the exported deck are the same."""

import math
from dataclasses import replace

from rfamp.circuit.model import GROUND, IDEAL, Circuit, Element, Kind


def series_ohms(part: Element) -> float:
    """The part's loss resistance, from its Q and its stated series resistance."""
    real = part.parasitics
    if math.isinf(real.q) or part.kind == "R":
        return real.series_ohms
    omega = 2 * math.pi * real.q_at_hz
    reactance = omega * part.value if part.kind == "L" else 1 / (omega * part.value)
    return real.series_ohms + reactance / real.q


def lumped(part: Element) -> tuple[Element, ...]:
    """The part itself, then its parasitics, named ``part/loss``, ``/lead``, ``/self``, ``/pad``.

    Loss and lead are in series with it, the self-capacitance is across all three, and there is a
    pad from each end to ground.
    """
    real = part.parasitics
    if real == IDEAL:
        return (part,)
    in_series: list[tuple[Kind, str, float]] = [
        (part.kind, part.name, part.value),
        ("R", f"{part.name}/loss", series_ohms(part)),
        ("L", f"{part.name}/lead", real.series_henries),
    ]
    in_series = [link for link in in_series if link[2]]
    nodes = [part.nodes[0], *(name for _, name, _ in in_series[1:]), part.nodes[1]]
    result = [
        Element(kind, name, (nodes[index], nodes[index + 1]), value)
        for index, (kind, name, value) in enumerate(in_series)
    ]
    if real.parallel_farads:
        result.append(Element("C", f"{part.name}/self", part.nodes, real.parallel_farads))
    for end, node in enumerate(part.nodes, 1):
        if real.pad_farads and node != GROUND:
            result.append(Element("C", f"{part.name}/pad{end}", (node, GROUND), real.pad_farads))
    return tuple(result)


def expanded(circuit: Circuit) -> Circuit:
    """The same circuit in ideal elements only."""
    return replace(circuit, elements=tuple(e for part in circuit.elements for e in lumped(part)))
