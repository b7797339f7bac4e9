"""A sheet of wires, symbols and text on whole-pixel coordinates, with y downward, and its SVG."""

import math
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from html import escape
from itertools import pairwise
from typing import Literal

from rfamp.report.tables import one_line

Point = tuple[int, int]
Anchor = Literal["start", "middle", "end"]
FONT_PX = 12
LINE_PX = 15
INK = "#1a1a1a"
ACCENT = "#005a8d"
_MARGIN = 14


def text_width(text: str) -> int:
    """At least the width in DejaVu Sans Bold, which is wider than the fonts that replace it."""
    return math.ceil(FONT_PX * sum(map(_em, one_line(text))))


def _em(letter: str) -> float:
    if letter in " .,:;'ijlI/":
        return 0.38
    if letter in "mwMW%@" or not (letter.isascii() or letter in "µΩ"):
        return 0.0 if unicodedata.combining(letter) else 1.15
    return 0.72 if letter.islower() or letter.isdigit() or letter in "FLµ" else 0.86


@dataclass(eq=False)
class Sheet:
    """What has been drawn so far. Junction dots follow from where wires and pins meet."""

    wires: list[tuple[Point, Point]] = field(default_factory=list)
    pins: list[Point] = field(default_factory=list)
    shapes: list[str] = field(default_factory=list)
    corners: list[Point] = field(default_factory=list)

    @property
    def box(self) -> tuple[int, int, int, int]:
        """Left, top, right and bottom."""
        xs, ys = zip(*self.corners or [(0, 0)], strict=True)
        return min(xs), min(ys), max(xs), max(ys)

    def wire(self, *points: Point) -> None:
        self.wires += [(min(a, b), max(a, b)) for a, b in pairwise(points) if a != b]
        self.corners += points

    def shape(self, markup: str, corners: Iterable[Point]) -> None:
        self.shapes.append(markup)
        self.corners += corners

    def symbol(
        self, kind: str, name: str, pins: Sequence[Point], markup: str, corners: Iterable[Point]
    ) -> None:
        """A part, port, ground, supply or net label. Its name and pins can be read from the SVG."""
        self.pins += pins
        at = " ".join(f"{x},{y}" for x, y in pins)
        data = f'class="{kind}" data-name="{escape(one_line(name))}" data-pins="{at}"'
        self.shape(f"<g {data}>{markup}</g>", [*pins, *corners])

    def text(
        self, at: Point, lines: Sequence[str], anchor: Anchor = "start", colour: str = INK
    ) -> None:
        """Lines centred on the height of `at`. The first of several is a name, in bold."""
        x, top = at[0], at[1] - LINE_PX * len(lines) // 2
        for index, line in enumerate(lines):
            width = text_width(line)
            left = x - {"start": 0, "middle": width // 2, "end": width}[anchor]
            y = top + index * LINE_PX
            bold = ' font-weight="bold"' if index == 0 and len(lines) > 1 else ""
            self.shape(
                f'<text x="{x}" y="{y + 12}" text-anchor="{anchor}" fill="{colour}" '
                f'stroke="none"{bold}>{escape(one_line(line))}</text>',
                [(left, y), (left + width, y + LINE_PX)],
            )

    def paste(self, other: "Sheet", left: int, top: int) -> None:
        """A finished sheet, as a drawing of its own with its corner here."""
        x, y, right, bottom = other.box
        self.shape(
            f'<g class="sheet" transform="translate({left - x} {top - y})">{other.markup()}</g>',
            [(left, top), (left + right - x, top + bottom - y)],
        )

    def markup(self) -> str:
        lines = (f'<line x1="{a[0]}" y1="{a[1]}" x2="{b[0]}" y2="{b[1]}"/>' for a, b in self.wires)
        dots = (
            f'<circle class="dot" cx="{x}" cy="{y}" r="2.4" fill="{INK}"/>'
            for x, y in self._junctions()
        )
        return "\n".join([*lines, *self.shapes, *dots])

    def svg(self, title: str) -> str:
        """A whole SVG document, which can also stand inside a page."""
        left, top, right, bottom = self.box
        x, y = left - _MARGIN, top - _MARGIN
        width, height = right - x + _MARGIN, bottom - y + _MARGIN
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{x} {y} {width} {height}" '
            f'width="{width}" height="{height}" role="img" fill="none" stroke="{INK}" '
            'stroke-width="1.4" stroke-linecap="round" stroke-linejoin="round" '
            f'font-family="DejaVu Sans, Helvetica, Arial, sans-serif" font-size="{FONT_PX}">\n'
            f"<title>{escape(one_line(title))}</title>\n"
            f'<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="#fff" stroke="none"/>\n'
            f"{self.markup()}\n</svg>\n"
        )

    def _junctions(self) -> Iterator[Point]:
        ends = Counter([*self.pins, *(end for wire in self.wires for end in wire)])
        along: dict[tuple[int, int], list[tuple[Point, Point]]] = defaultdict(list)
        for a, b in self.wires:
            along[(0, a[0]) if a[0] == b[0] else (1, a[1])].append((a, b))
        for point, count in ends.items():
            passing = [*along[0, point[0]], *along[1, point[1]]]
            if count > 2 or any(a < point < b for a, b in passing):
                yield point
