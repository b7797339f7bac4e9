"""The symbols of parts, and those that end a wire: ground, supplies, ports and net labels."""

import math
from dataclasses import dataclass

from rfamp.circuit.model import GROUND, UNIT_OF_KIND, DataBlock, Device, Element, Port, Supply
from rfamp.report.schematic.sheet import ACCENT, INK, LINE_PX, Anchor, Point, Sheet, text_width
from rfamp.units import format_quantity

Part = Element | Device | DataBlock
End = Port | Supply | str  # a string is a node: ground, or else a net label
Matrix = tuple[int, int, int, int]  # as in SVG: x' = a x + c y, y' = b x + d y
LEFT, RIGHT, UP, DOWN = (-1, 0), (1, 0), (0, -1), (0, 1)
HALF_LENGTH, HALF_WIDTH = 20, 11  # of every two-pin symbol
BASE_REACH, PIN_SPREAD = 36, 30  # a transistor's base is at (-36, 0), its other pins at (0, ±30)

_TWO_PIN = {
    "R": "M-20 0h2l3-6 6 12 6-12 6 12 6-12 6 12 3-6h2",
    "L": "M-20 0h2" + "a4.5 7 0 0 1 9 0" * 4 + "h2",
    "C": "M-20 0h16.5m0-10v20m7-20v20m0-10H20",
    "diode": "M-20 0h13m0-8v16L7 0zM7-8v16M7 0h13",
    "box": "M-20 0h5m0-10h30v20h-30zM15 0h5",
}
_TRANSISTOR = (
    '<circle cx="-10" cy="0" r="20"/><path d="M-36 0h17M-19-5 0-16V-30M-19 5 0 16V30"/>'
    '<path d="M-19-11v22" stroke-width="2.6"/>'
)
_ARROWS = {"npn": "M-2 14.8l-8.6-1.5 3-5.2z", "pnp": "M-15 7.3l8.6 1.5-3 5.2z"}


@dataclass(frozen=True)
class Size:
    """The room that something takes along its wire, and to either side of it."""

    length: int
    before: int  # above a level wire, or left of an upright one
    after: int


def printed(value: float, unit: str) -> str:
    """A value as it is printed on a drawing, with Ω and µ."""
    return format_quantity(value, unit).replace("ohm", "Ω").replace(" u", " µ")


def caption(part: Part) -> tuple[str, str]:
    if isinstance(part, Element):
        return part.name, printed(part.value, UNIT_OF_KIND[part.kind])
    return part.name, part.model.name if isinstance(part, Device) else "S-parameters"


def caption_width(part: Part) -> int:
    return max(map(text_width, caption(part)))


def is_transistor(part: Part) -> bool:
    return isinstance(part, Device) and part.model.kind in _ARROWS and len(part.nodes) == 3


def draw_two_pin(sheet: Sheet, part: Part, centre: Point, upright: bool, flipped: bool) -> None:
    """Its first pin is on the left or on top, unless `flipped`."""
    x, y = centre
    if isinstance(part, Element):
        kind: str = part.kind
    else:
        kind = "diode" if isinstance(part, Device) and part.model.kind == "diode" else "box"
    sense = -1 if flipped else 1
    matrix = (0, sense, -1, 0) if upright else (sense, 0, 0, 1)
    pins = _moved([(-HALF_LENGTH, 0), (HALF_LENGTH, 0)], matrix, centre)
    corners = _moved([(0, -HALF_WIDTH), (0, HALF_WIDTH)], matrix, centre)
    markup = _placed(f'<path d="{_TWO_PIN[kind]}"/>', matrix, centre)
    sheet.symbol("part", part.name, pins, markup, corners)
    if upright:
        sheet.text((x + HALF_WIDTH + 4, y), caption(part))
    else:
        sheet.text((x, y - HALF_WIDTH - 2 - LINE_PX), caption(part), "middle")


def draw_transistor(sheet: Sheet, device: Device, at: Point, matrix: Matrix) -> list[Point]:
    """The symbol without its caption. Returns the places of collector, base and emitter."""
    pins = _moved([(0, -PIN_SPREAD), (-BASE_REACH, 0), (0, PIN_SPREAD)], matrix, at)
    arrow = f'<path d="{_ARROWS[device.model.kind]}" fill="{INK}" stroke-width="0.8"/>'
    markup = _placed(_TRANSISTOR + arrow, matrix, at)
    sheet.symbol("part", device.name, pins, markup, _moved([(10, 0)], matrix, at))
    return pins


def draw_box(sheet: Sheet, part: Device | DataBlock, corner: Point) -> list[Point]:
    """A box with its pins down the left side, named or numbered. Returns their places."""
    numbers = [str(number + 1) for number in range(len(part.nodes))]
    names = part.model.pins if isinstance(part, Device) else numbers
    x, y = corner
    pins = [(x, y + 18 + 36 * index) for index in range(len(names))]
    width, height = max(map(text_width, names)) + 30, 36 * len(names)
    outline = f"M{x + 10} {y}h{width}v{height}h{-width}z" + "".join(f"M{x} {p[1]}h10" for p in pins)
    corners = [corner, (x + 10 + width, y + height)]
    sheet.symbol("part", part.name, pins, f'<path d="{outline}"/>', corners)
    for name, (_, level) in zip(names, pins, strict=True):
        sheet.text((x + 16, level), [name])
    sheet.text((x + width + 18, y + height // 2), caption(part))
    return pins


def end_width(end: End) -> int:
    """The width of its text, or of its symbol if that is more."""
    return max([22, *map(text_width, _end_lines(end))])


def draw_end(sheet: Sheet, end: End, at: Point, toward: Point) -> None:
    """The symbol on a wire that ends at `at`, heading `toward`."""
    colour = INK
    if isinstance(end, Port):
        kind, name, path = "port", end.name, "M0 0a5 5 0 0 1 10 0a5 5 0 0 1-10 0"
    elif isinstance(end, Supply):
        kind, name, path = "supply", end.name, "M0 0h10m0-10v20"
    elif end == GROUND:
        kind, name, path = "ground", end, "M0 0h2m0-10v20m4-16v12m4-8v4"
    else:
        kind, name, path, colour = "net", end, "M0 0l5-5 5 5-5 5z", ACCENT
    dx, dy = toward
    matrix = (dx, dy, -dy, dx)
    markup = _placed(f'<path d="{path}" stroke="{colour}"/>', matrix, at)
    sheet.symbol(kind, name, [at], markup, _moved([(10, -10), (10, 10)], matrix, at))
    lines = _end_lines(end)
    anchor: Anchor = "middle" if dy else "start" if dx > 0 else "end"
    beyond = (at[0] + 16 * dx, at[1] + (14 + LINE_PX * len(lines) // 2) * dy)
    sheet.text(beyond, lines, anchor, colour)


def _end_lines(end: End) -> list[str]:
    if isinstance(end, Port) and math.isnan(end.ohms):  # a node that goes on in another sheet
        return [end.name]
    if isinstance(end, Port):
        return [end.name, {0: "short", math.inf: "open"}.get(end.ohms) or printed(end.ohms, "ohm")]
    if isinstance(end, Supply):
        return [end.name, f"{end.volts:+g} V"]
    return [] if end == GROUND else [end]


def _moved(points: list[Point], matrix: Matrix, origin: Point) -> list[Point]:
    a, b, c, d = matrix
    return [(origin[0] + a * x + c * y, origin[1] + b * x + d * y) for x, y in points]


def _placed(markup: str, matrix: Matrix, origin: Point) -> str:
    return f'<g transform="matrix({" ".join(map(str, (*matrix, *origin)))})">{markup}</g>'
