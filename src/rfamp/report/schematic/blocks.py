"""A system as a block diagram: a row for each route, joining the row above where they meet."""

from collections.abc import Sequence
from itertools import pairwise

from rfamp.analysis.cascade import signal_path
from rfamp.circuit.model import Block, Circuit
from rfamp.circuit.response import Route
from rfamp.report.schematic.sheet import Sheet, text_width
from rfamp.report.schematic.symbols import LEFT, RIGHT, draw_end

_ROW_PX, _HALF_HEIGHT, _GAP = 66, 20, 20
_Item = str | int  # a block's name, or a port's index


def block_diagram(circuit: Circuit, routes: Sequence[Route]) -> Sheet:
    """Blocks that no route passes stand in a row of their own, unconnected."""
    paths: list[list[_Item]] = [
        [source, *(block.name for block, _ in signal_path(circuit, (source, load))), load]
        for source, load in routes
    ]
    blocks = {block.name: block for block in circuit.blocks}
    rows: dict[_Item, int] = {}
    others: list[_Item] = [*blocks]
    for row, path in enumerate([*paths, others]):
        rows |= {item: row for item in path if item not in rows}
    halves = {
        name: max(map(text_width, _caption(block))) // 2 + 8 for name, block in blocks.items()
    }
    links = list(dict.fromkeys(pair for path in paths for pair in pairwise(path)))
    spare = list(pairwise(item for item in blocks if rows[item] == len(paths)))
    x = dict.fromkeys(rows, 0)

    def half(item: _Item) -> int:
        return halves[item] if isinstance(item, str) else 0

    for _ in rows:  # longest paths; routes that run against each other cannot make this loop
        for a, b in links + spare:
            x[b] = max(x[b], x[a] + half(a) + _GAP + half(b))
    sheet = Sheet()
    for a, b in links:
        ya, yb = rows[a] * _ROW_PX, rows[b] * _ROW_PX
        if ya == yb:
            sheet.wire((x[a] + half(a), ya), (x[b] - half(b), yb))
        elif ya > yb:
            sheet.wire((x[a] + half(a), ya), (x[b], ya), (x[b], yb + _HALF_HEIGHT * bool(half(b))))
        else:
            sheet.wire((x[a], ya + _HALF_HEIGHT * bool(half(a))), (x[a], yb), (x[b] - half(b), yb))
    sources = {source for source, _ in routes}
    for item, row in rows.items():
        at = (x[item], row * _ROW_PX)
        if isinstance(item, int):
            draw_end(sheet, circuit.ports[item], at, LEFT if item in sources else RIGHT)
            continue
        left, top, width = at[0] - halves[item], at[1] - _HALF_HEIGHT, 2 * halves[item]
        fill = "#fdf0dc" if blocks[item].circuit.is_active else "#e8f1f8"
        size = f'width="{width}" height="{2 * _HALF_HEIGHT}"'
        box = f'<rect x="{left}" y="{top}" {size} fill="{fill}"/>'
        sheet.shape(box, [(left, top), (left + width, top + 2 * _HALF_HEIGHT)])
        sheet.text(at, _caption(blocks[item]), "middle")
    return sheet


def _caption(block: Block) -> tuple[str, str]:
    inner = block.circuit
    models = [d.model.name for d in inner.devices if d.model.coverage] or [
        d.model.name for d in inner.devices
    ]
    kinds = "".join(sorted({element.kind for element in inner.elements}, key="RLC".index))
    return block.name, models[0] if models else "measured" if inner.data_blocks else kinds
