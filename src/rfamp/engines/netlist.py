"""Circuits as SPICE text. Users' words reach a deck only as comments or as plain identifiers."""

import math
import re
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rfamp.circuit.model import GROUND, UNIT_OF_KIND, Circuit, Device, Port, SpiceModel
from rfamp.circuit.real import expanded
from rfamp.circuit.response import Route, transfer_kind
from rfamp.circuit.sweep import Sweep
from rfamp.engines.beta import with_scaled_beta
from rfamp.errors import InputError, quoted
from rfamp.units import format_quantity

# Nodes of these names would be ground, or would hide a vector or operator, in ngspice.
_RESERVED_NODES = ("gnd", "time", "frequency", "all", "temper", "hertz", "src")
_OPERATORS = ("and", "or", "not", "eq", "ne", "gt", "lt", "ge", "le", "ac", "dc")


@dataclass(frozen=True, eq=False)
class Netlist:
    """A circuit's lines without its ports, and the SPICE name of each node and part."""

    models: tuple[str, ...]
    parts: tuple[str, ...]
    node_names: Mapping[str, str]
    part_names: Mapping[str, str]


@lru_cache(maxsize=32)  # each analysis of a circuit asks again
def netlist(circuit: Circuit, is_commented: bool = False) -> Netlist:
    """The lines that every deck for this circuit shares."""
    if circuit.data_blocks:
        raise InputError(
            f"ngspice cannot read the measured block {quoted(circuit.data_blocks[0].name)}; "
            "use the linear engine"
        )
    flat = expanded(circuit)
    taken = {*_RESERVED_NODES, *_OPERATORS}
    nodes = {node: _identifier(node, "", taken).lower() for node in flat.nodes} | {GROUND: GROUND}
    taken = {"vdrive", "idrive", *(f"{x}port{n + 1}" for x in "rv" for n in range(len(flat.ports)))}
    names: dict[str, str] = {}
    lines: list[str] = []

    def add(letter: str, name: str, pins: Iterable[str], value: str, note: str) -> None:
        names[name] = _identifier(name, letter, taken)
        label = "" if names[name] == name else f"{name}:"
        if is_commented and (label or note):
            lines.extend(comment(f"{label} {note}"))
        lines.append(" ".join([names[name], *(nodes[pin] for pin in pins), value]))

    for e in flat.elements:
        note = format_quantity(e.value, UNIT_OF_KIND[e.kind]) if is_commented else ""
        add(e.kind, e.name, e.nodes, number(e.value), note)
    models = [_specimen(device, index) for index, device in enumerate(flat.devices)]
    for device, model in zip(flat.devices, models, strict=True):
        add("X", device.name, device.nodes, model.name, "")
    for supply in flat.supplies:
        add("V", supply.name, (supply.node, GROUND), f"dc {number(supply.volts)}", "supply")
    return Netlist(_model_texts(models), tuple(lines), nodes, names)


def number(value: float) -> str:
    """A bare number, exactly: SPICE reads the suffix M as milli."""
    if 1e-3 <= abs(value) < 1e6 or not value:
        return repr(float(value)).removesuffix(".0")
    return np.format_float_scientific(value, trim="-")


def comment(text: str) -> list[str]:
    """Comment lines that stay comments, whatever the text holds."""
    # Two backslashes at the end of a line would pull the next line into the comment.
    plain = "".join(c if c.isprintable() else " " for c in text).replace("\\", "/")
    return [f"* {line}" for line in textwrap.wrap(" ".join(plain.split()), 96)]


def port_lines(port: Port, node: str, label: str, drive: str = "") -> list[str]:
    """A port's termination, behind the source ``Vdrive`` or ``Idrive`` if `drive` specifies one.

    A shorted port that is not driven is the ammeter ``Vport<label>``.
    """
    if port.ohms == math.inf:
        return [f"Idrive 0 {node} {drive}"] if drive else []
    if port.ohms == 0:
        return [f"Vdrive {node} 0 {drive}" if drive else f"Vport{label} {node} 0 dc 0"]
    if drive:
        return [f"Vdrive src 0 {drive}", f"Rport{label} src {node} {number(port.ohms)}"]
    return [f"Rport{label} {node} 0 {number(port.ohms)}"]


def terminated(circuit: Circuit, body: Netlist, driven: int, drive: str) -> list[str]:
    """The circuit's parts with every port terminated and one of them driven."""
    lines = []
    for index, port in enumerate(circuit.ports):
        node = body.node_names[port.node]
        lines += port_lines(port, node, str(index + 1), drive if index == driven else "")
    return [*lines, "", *body.parts]


def options(circuit: Circuit) -> list[str]:
    """A node between capacitors has no DC solution: skip that if possible, or else add a leak."""
    if not circuit.is_active:
        return [".options noopac"]
    return [f".options noopac rshunt=1e12 reltol=1e-6 temp={number(circuit.temperature_celsius)}"]


def export_deck(circuit: Circuit, sweep: Sweep, title: str, route: Route) -> str:
    """A deck for plain ``ngspice -b`` that prints the gain in dB and the phase along `route`."""
    body = netlist(circuit, is_commented=True)
    source, load = circuit.ports[route[0]], circuit.ports[route[1]]
    kind = transfer_kind(circuit.ports)
    out = body.node_names[load.node]
    meter = []
    if kind == "power":
        amplitude = 2 * math.sqrt(source.ohms / load.ohms)
        meaning = f"The drive is 2 sqrt(Rsource/Rload) V, so vdb({out}) is the S-parameter in dB."
    else:
        amplitude = 1.0
        meaning = f"vdb({out}) is the voltage transfer in dB."
    if kind == "current":
        amplitude = (source.ohms if source.ohms < math.inf else 1) / (load.ohms or 1)
        if load.ohms == 0:
            out, meter = "_load", ["Hload _load 0 Vport2 1"]
        meaning = f"The drive is scaled so that vdb({out}) is the current transfer in dB."
    start, stop = number(sweep.start_hz), number(sweep.stop_hz)
    per_decade = math.ceil((sweep.points - 1) / math.log10(sweep.stop_hz / sweep.start_hz))
    spacing = f"dec {per_decade}" if sweep.spacing == "log" else f"lin {max(sweep.points, 3)}"
    lines = [
        *comment(f"rfamp: {title}"),
        "* Generated from the design file; run it with `ngspice -b`.",
        "",
        *(line for model in body.models for line in (model, "")),
        *comment(f"Port {source.name} is driven and port {load.name} is read. {meaning}"),
        *terminated(circuit, body, route[0], f"dc 0 ac {amplitude:.12g}"),
        *meter,
        "",
        *options(circuit),
        ".options nopage",
        f".ac {spacing} {start} {stop}",
        f".print ac vdb({out}) vp({out})",
        ".end",
    ]
    return "\n".join(lines) + "\n"


def _identifier(text: str, letter: str, taken: set[str]) -> str:
    """A new name that starts with `letter` (any letter if empty). SPICE ignores case."""
    base = re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")[:40]
    if not (base[:1].isalpha() and base.upper().startswith(letter)):
        base = f"{letter or 'n'}_{base}"
    name, copies = base, 1
    while name.lower() in taken:
        copies += 1
        name = f"{base}_{copies}"
    taken.add(name.lower())
    return name


def _specimen(device: Device, index: int) -> SpiceModel:
    if device.beta_scale == 1:
        return device.model
    return with_scaled_beta(device.model, device.beta_scale, f"rfamp_specimen{index}")


def _model_texts(models: Iterable[SpiceModel]) -> tuple[str, ...]:
    texts: dict[str, str] = {}
    for model in models:
        if texts.setdefault(model.name.lower(), model.text) != model.text:
            raise InputError(f"two different models are named {quoted(model.name)}; rename one")
    return tuple(text.strip() for text in texts.values())
