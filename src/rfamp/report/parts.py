"""What to buy and what to wind."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from rfamp.circuit.model import UNIT_OF_KIND, Circuit, Element
from rfamp.errors import SpecificationError
from rfamp.report.tables import Table, value_text
from rfamp.synthesis.coils import Coil, Wire, wind
from rfamp.units import format_quantity

_NOUNS = {"R": "resistor", "L": "inductor", "C": "capacitor"}
_WARM_WATTS = 0.1  # more than a small chip resistor takes
_COIL_NOTE = (
    "Single-layer air-core coils of enamelled copper, by Wheeler's formula. Q and self-resonance "
    "are upper estimates. Spread the turns for less inductance, and squeeze them for more."
)


def parts_table(circuit: Circuit, node_volts: Mapping[str, float]) -> Table:
    """Like parts share a row. `node_volts` is the DC solution, or empty."""
    groups: dict[tuple[str, float, str, str], list[str]] = {}
    for device in circuit.devices:
        noun = {"npn": "transistor, NPN", "pnp": "transistor, PNP", "diode": "diode"}
        key = (noun.get(device.model.kind, "subcircuit"), 0, device.model.name, "")
        groups.setdefault(key, []).append(device.name)
    for part in circuit.elements:
        value = value_text(part.value, UNIT_OF_KIND[part.kind])
        groups.setdefault(
            (_NOUNS[part.kind], part.value, value, _demands(part, node_volts)), []
        ).append(part.name)
    for block in circuit.data_blocks:
        groups.setdefault(("measured block", 0, "", ""), []).append(block.name)
    rows = tuple(
        (", ".join(names), str(len(names)), noun, value, note)
        for (noun, _, value, note), names in sorted(groups.items())
    )
    return Table("Parts list", ("parts", "quantity", "kind", "value", "note"), rows)


def winding_table(
    circuit: Circuit, working_hz: Mapping[str, float], wires: Sequence[Wire]
) -> Table:
    """For each inductor a coil at its frequency, with its Q if possible; or why there is none."""
    coils, notes = [], []
    for part in (each for each in circuit.elements if each.kind == "L"):
        at_hz, q = part.parasitics.q_at_hz or working_hz[part.name], part.parasitics.q
        try:
            coils.append(
                (part.name, wind(part.value, at_hz, wires, least_q=q if q < math.inf else 0))
            )
        except SpecificationError as error:
            notes.append(f"{part.name}: {error.message}.")
    table = coil_table(coils, "part")
    return Table(table.title, table.columns, table.rows, (*table.notes, *notes))


def coil_table(coils: Sequence[tuple[str, Coil]], heading: str) -> Table:
    rows = tuple(
        (
            name,
            value_text(coil.inductance_h, "H"),
            str(coil.turns),
            f"{coil.former_m * 1e3:g} mm",
            f"{coil.length_m * 1e3:.1f} mm",
            coil.wire.name,
            f"{coil.q:.0f} at {value_text(coil.frequency_hz, 'Hz', 3)}",
            value_text(coil.self_resonance_hz, "Hz", 2),
        )
        for name, coil in coils
    )
    columns = (heading, "inductance", "turns", "former", "length", "wire", "Q", "self-resonance")
    return Table("Winding data", columns, rows, (_COIL_NOTE,))


def coil_data(coil: Coil) -> dict[str, Any]:
    keys = (
        "inductance_h",
        "turns",
        "former_m",
        "length_m",
        "frequency_hz",
        "q",
        "self_resonance_hz",
    )
    wire = {"wire": coil.wire.name, "wire_diameter_m": coil.wire.diameter_m}
    return {key: getattr(coil, key) for key in keys} | wire


def _demands(part: Element, node_volts: Mapping[str, float]) -> str:
    real = part.parasitics
    if part.kind == "R" and node_volts:
        watts = (node_volts[part.nodes[0]] - node_volts[part.nodes[1]]) ** 2 / part.value
        return f"dissipates {format_quantity(watts, 'W', 2)}" if watts > _WARM_WATTS else ""
    return f"Q {real.q:g} at {format_quantity(real.q_at_hz, 'Hz', 3)}" if real.q < math.inf else ""
