"""The schematics of a circuit."""

from collections.abc import Iterator, Sequence

from rfamp.circuit.model import Circuit, Port
from rfamp.circuit.response import Route
from rfamp.report.schematic.arrange import arrange
from rfamp.report.schematic.blocks import block_diagram
from rfamp.report.schematic.draw import draw_plan
from rfamp.report.schematic.sheet import LINE_PX, Sheet


def schematics(circuit: Circuit, routes: Sequence[Route]) -> list[tuple[str, Sheet]]:
    """Captioned sheets: one; or a system's block diagram, its blocks, and the parts between."""
    if not circuit.blocks:
        return [
            ("", draw_plan(arrange(circuit, {source for source, _ in routes} - {routes[0][1]})))
        ]
    alike: dict[Circuit, list[str]] = {}
    for name, inner in _leaves(circuit, ""):
        alike.setdefault(inner, []).append(name)
    sheets = [("Block diagram", block_diagram(circuit, routes))]
    for inner, names in alike.items():
        is_rails = bool(inner.supplies and not inner.devices)  # no signal passes through
        inputs = range(len(inner.ports) if is_rails else max(1, len(inner.ports) - 1))
        sheets.append((", ".join(names), draw_plan(arrange(inner, inputs))))
    return sheets


def stacked(sheets: Sequence[tuple[str, Sheet]]) -> Sheet:
    """All on one sheet, each under its caption."""
    if len(sheets) == 1:
        return sheets[0][1]
    whole = Sheet()
    for caption, sheet in sheets:
        top = whole.box[3] + 3 * LINE_PX
        whole.text((0, top), [caption])
        whole.paste(sheet, 0, top + LINE_PX)
    return whole


def _leaves(circuit: Circuit, prefix: str) -> Iterator[tuple[str, Circuit]]:
    """Each block that has none inside it, and each system's own parts."""
    for block in circuit.blocks:
        if block.circuit.blocks:
            yield from _leaves(block.circuit, f"{prefix}{block.name}.")
        else:
            yield prefix + block.name, block.circuit
    inside = tuple(f"{block.name}." for block in circuit.blocks)
    if loose := tuple(part for part in circuit.elements if not part.name.startswith(inside)):
        nodes = {node for part in loose for node in part.nodes}
        ports = tuple(port for port in circuit.ports if port.node in nodes)
        supplies = tuple(supply for supply in circuit.supplies if supply.node in nodes)
        shared = {node for block in circuit.blocks for node in block.nodes}
        shared |= {n for part in circuit.elements if part not in loose for n in part.nodes}
        named = nodes & shared - {"0", *(each.node for each in supplies), *(p.node for p in ports)}
        ports += tuple(Port(node, node, float("nan")) for node in sorted(named))
        yield (
            f"{prefix}parts between the blocks".replace(".", ": "),
            Circuit(ports, loose, supplies=supplies),
        )
