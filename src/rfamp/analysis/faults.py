"""The things that can be wrong with a board, each as one number, and how a bench would say it."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from rfamp.circuit.model import GROUND, UNIT_OF_KIND, Circuit, Element
from rfamp.circuit.real import series_ohms
from rfamp.circuit.response import Floats
from rfamp.units import format_quantity

Kind = Literal["value", "open", "short", "low Q", "stray"]
_FAR = 9.0  # of a logarithm: as good as open or shorted
_GONE = math.log(30)
_STEPS = np.array([0.04, 0.1, 0.18, 0.28, 0.4, 0.55, 0.8, 1.2, 1.7, 2.3, 4, _FAR])
_NOTHING = 1e-9  # of its scale: the size of a loss or stray that is not there


@dataclass(frozen=True, eq=False)
class Fault:
    """At size x it sets the elements at `indices` to ``scales * exp(x)``."""

    kind: Kind
    part: str
    indices: tuple[int, ...]
    scales: Floats
    scan: Floats


@dataclass(frozen=True)
class Suspect:
    """`ratio` is the actual value over the nominal one; it is 1 for a low Q or a stray, whose
    size is `value`. The data fits each of `alike` as well as it fits this part."""

    part: str
    ratio: float
    kind: Kind
    value: float
    words: str
    alike: tuple[str, ...] = ()


def with_faults(circuit: Circuit, centre_hz: float) -> tuple[Circuit, list[Fault]]:
    """The circuit with a vanishing loss in each coil and stray at each node, and its faults."""
    omega = 2 * math.pi * centre_hz
    stray_farads = 1 / (omega * min(max(circuit.ports[0].ohms, 1), 1e4))
    elements = list(circuit.elements)
    added: list[Element] = []
    scan = np.concatenate([-_STEPS[::-1], _STEPS])
    faults = [
        Fault("value", e.name, (n,), np.array([e.value]), scan) for n, e in enumerate(elements)
    ]
    small = np.log(np.geomspace(0.002, 1, 10))

    def add(kind: Kind, part: str, element: Element) -> None:
        faults.append(
            Fault(kind, part, (len(elements) + len(added),), np.array([element.value]), small)
        )
        added.append(replace(element, value=element.value * _NOTHING))

    for index, coil in enumerate(circuit.elements):
        if coil.kind == "L":
            joint = f"{coil.name}/fault"
            elements[index] = replace(coil, nodes=(coil.nodes[0], joint))
            add("low Q", coil.name, Element("R", joint, (joint, coil.nodes[1]), omega * coil.value))
    for node in circuit.nodes:
        touching = " and ".join([e.name for e in circuit.elements if node in e.nodes][:3])
        add(
            "stray",
            f"node {node} (at {touching})",
            Element("C", f"{node}/stray", (node, GROUND), stray_farads),
        )
    groups: tuple[tuple[Kind, str], ...] = (("low Q", "every coil"), ("stray", "every node"))
    for kind, part in groups:
        if len(alike := [fault for fault in faults if fault.kind == kind]) > 1:
            indices = tuple(fault.indices[0] for fault in alike)
            faults.append(
                Fault(kind, part, indices, np.concatenate([f.scales for f in alike]), small)
            )
    # Beside a capacitor to ground, a stray is the same as more of that capacitor.
    board = (*elements, *added)
    shunts = [set(e.nodes) for e in circuit.elements if e.kind == "C"]
    distinct = [
        fault
        for fault in faults
        if fault.kind != "stray"
        or len(fault.indices) > 1
        or set(board[fault.indices[0]].nodes) not in shunts
    ]
    return replace(circuit, elements=board), distinct


def bounded(sizes: Floats) -> Floats:
    return np.clip(sizes, -_FAR, _FAR)


def suspect(fault: Fault, size: float, circuit: Circuit, centre_hz: float) -> Suspect:
    """`circuit` is the design's own."""
    ratio, name = math.exp(size), fault.part
    if fault.kind == "stray":
        farads = float(fault.scales[0]) * ratio
        size_text = format_quantity(farads, "F", 2)
        words = f"{name} has about {size_text} to ground: make its pads smaller"
        return Suspect(name, 1.0, "stray", farads, words)
    if fault.kind == "low Q":
        own = [
            series_ohms(e) / (2 * math.pi * centre_hz * e.value)
            for e in circuit.elements
            if e.kind == "L" and name in (e.name, "every coil")
        ]
        q = 1 / (ratio + float(np.mean(own)))
        at = format_quantity(centre_hz, "Hz", 2)
        words = f"{name} has a Q of about {float(f'{q:.2g}'):g} at {at}"
        return Suspect(name, 1.0, "low Q", q, f"{words}: use thicker wire, away from metal")
    part = circuit.elements[fault.indices[0]]
    value = part.value * ratio
    if abs(size) > _GONE:
        if (size > 0) != (part.kind == "C"):
            return Suspect(
                name, ratio, "open", value, f"{name} is open or missing: check its joints"
            )
        return Suspect(name, ratio, "short", value, f"{name} is shorted: look for a solder bridge")
    amount = (
        f"{abs(ratio - 1) * 100:.0f} % {'high' if size > 0 else 'low'}"
        if ratio < 2
        else f"{ratio:.2g} times its value"
    )
    cure = f"it acts as {format_quantity(value, UNIT_OF_KIND[part.kind], 3)}; check its marking"
    if part.kind == "L":
        cures = (
            ("squeeze its turns", "spread its turns")
            if abs(size) < 0.25
            else ("add turns", "take off turns")
        )
        cure = cures[size > 0]
    return Suspect(name, ratio, "value", value, f"{name} is about {amount}: {cure}")
