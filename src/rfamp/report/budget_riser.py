"""A riser diagram: each run is a row, hung from what feeds it, and coloured by margin.

A large building is drawn in full along its worst ways; each other branch is one box.
"""

import heapq
from bisect import bisect_left
from dataclasses import dataclass, field
from html import escape
from itertools import takewhile

from rfamp.matv.budget import Budget
from rfamp.report.schematic.sheet import INK, Anchor, Sheet, text_width
from rfamp.report.tables import one_line

MOST_ROWS = 120
TIGHT_DB = 1.0
_ROW_PARTS, _MOST_DROPS = 11, 8
_INDENT_PX = 28
_FILLS = {"fails": "#F2A48B", "tight": "#FBE79A", "passes": "#A9DCCB"}
_BOX_PX = 10  # half the height of a box


@dataclass(frozen=True)
class _Fed:
    """The outlets behind a part."""

    count: int = 0
    failing: int = 0
    min_dbuv: float = float("inf")
    max_dbuv: float = -float("inf")
    margin_db: float = float("inf")

    def __add__(self, other: "_Fed") -> "_Fed":
        if not self.count or not other.count:
            return self if self.count else other
        return _Fed(
            self.count + other.count,
            self.failing + other.failing,
            min(self.min_dbuv, other.min_dbuv),
            max(self.max_dbuv, other.max_dbuv),
            min(self.margin_db, other.margin_db),
        )

    @property
    def state(self) -> str:
        return "fails" if self.failing else "tight" if self.margin_db < TIGHT_DB else "passes"

    @property
    def levels(self) -> list[str]:
        return list(dict.fromkeys(f"{x:.1f}" for x in (self.max_dbuv, self.min_dbuv)))


@dataclass
class _Row:
    nodes: list[int] = field(default_factory=list)
    branches: list[int] = field(default_factory=list)  # the rows that hang from its last part
    onward: int | None = None  # the row in which the line goes on


def riser_svg(budget: Budget) -> str:
    return _Riser(budget).draw().svg(f"Riser diagram: {budget.title}")


class _Riser:
    def __init__(self, budget: Budget) -> None:
        self.tree, self.sheet = budget.building.tree, Sheet()
        self.own = {
            node: _Fed(1, bool(each.faults), each.min_dbuv, each.max_dbuv, each.margin_db)
            for node, each in zip(self.tree.outlets, budget.outlets, strict=True)
        }
        nothing = _Fed()
        self.fed = [self.own.get(node, nothing) for node in range(len(self.tree.parts))]
        for node in range(len(self.fed) - 1, 0, -1):
            self.fed[self.tree.parents[node]] += self.fed[node]

    def draw(self) -> Sheet:
        self._legend()
        rows, y = self._rows(), 40
        pending: list[tuple[int, int, tuple[int, int] | None]] = [(0, 0, None)]
        while pending:
            start, depth, source = pending.pop()
            x, y = depth * _INDENT_PX, y + 32
            if source:
                self.sheet.wire(source, (source[0], y), (x + 12, y))
            self._text(x + 14, y - 21, self._title(start) if start else "input", "start", "#005a8d")
            if start not in rows:
                y = self._summary(start, x + 12, y)
                continue
            row = rows[start]
            end, bottom = self._row(row, x + 12, y)
            if row.branches:
                bottom += 14
                self.sheet.wire((end, y + _BOX_PX), (end, bottom), (x + _INDENT_PX, bottom))
            if row.onward is not None:  # round the right of the row, and back to its left edge
                edge, bottom = self.right + 8, bottom + 8
                self.sheet.wire((self.right, y), (edge, y), (edge, bottom), (x, bottom))
                pending.append((row.onward, depth, (x, bottom)))
            feed = (x + _INDENT_PX, bottom - 8 * (row.onward is not None))
            pending += [(branch, depth + 1, feed) for branch in reversed(row.branches)]
            y = bottom + 6
        return self.sheet

    def _rows(self) -> dict[int, _Row]:
        """By first node: those that are drawn in full, the worst first while there is room."""
        rows, waiting, count = {}, [(False, 0.0, 0)], 1
        while waiting and count < MOST_ROWS:
            start = heapq.heappop(waiting)[-1]
            row = rows[start] = self._gather(start)
            for node in row.branches + ([] if row.onward is None else [row.onward]):
                heapq.heappush(
                    waiting, (not self.fed[node].failing, self.fed[node].margin_db, node)
                )
                count += 1
        return rows

    def _gather(self, start: int) -> _Row:
        row, boxes = _Row(onward=start), 0
        while row.onward is not None and not row.branches:
            node = row.onward
            is_last = not self.tree.children[node]
            if len(row.nodes) >= 3 * _ROW_PARTS or (boxes >= _ROW_PARTS and not is_last):
                break
            row.nodes.append(node)
            drops = self._drops(node)
            boxes += max(self.tree.parts[node].kind != "cable", len(drops or ()) * 2 // 3)
            children = self.tree.children[node]
            row.onward = next((c for c in children if not self.tree.on_branch[c]), None)
            if drops is None:
                row.branches = [c for c in children if self.tree.on_branch[c]]
        return row

    def _drops(self, node: int) -> list[int] | None:
        """The outlets to draw under a part, if each of its ways is just a cable and an outlet."""
        found = [node] if node in self.own else []
        for end in (c for c in self.tree.children[node] if self.tree.on_branch[c]):
            if self.tree.parts[end].kind == "cable" and self.tree.children[end]:
                end = self.tree.children[end][0]
            if self.tree.children[end] or self.tree.parts[end].kind not in ("outlet", "terminator"):
                return None
            found += [end] * (end in self.own)
        return found if len(found) <= _MOST_DROPS else None

    def _row(self, row: _Row, x: int, y: int) -> tuple[int, int]:
        """Gives the middle of its last box and its lowest point, and sets `right`."""
        middle, bottom, self.right = x, y + _BOX_PX, x
        for node in row.nodes:
            part = self.tree.parts[node]
            if part.kind == "cable":
                label = f"{part.length_m:g} m"
                x = self.right + text_width(label) + 2
                self._text((self.right + x) // 2, y + 9, label, colour="#555555")
                self.sheet.wire((self.right, y), (x, y))
                self.right = x
                continue
            label, drops = self._label(node), self._drops(node) or []
            half = max(text_width(label) // 2 + 2, 23 * len(drops) - 1)
            left = self.right + 4
            self.sheet.wire((self.right, y), (left, y))
            middle, self.right = left + half, left + 2 * half
            self._box(middle, y, half, [label], "#fff", part.kind, node)
            for index, drop in enumerate(drops):
                fed, at = self.own[drop], middle + 23 * (2 * index + 1 - len(drops))
                top, reach = y + _BOX_PX + 6, _BOX_PX + 8 * (len(fed.levels) - 1)
                self.sheet.wire((at, y + _BOX_PX), (at, top))
                fill, kind = _FILLS[fed.state], f"outlet {fed.state}"
                self._box(at, top + reach, 21, fed.levels, fill, kind, drop)
                bottom = max(bottom, top + 2 * reach)
        return middle, bottom

    def _summary(self, node: int, x: int, y: int) -> int:
        fed = self.fed[node]
        label = f"{fed.count:,} outlet{'s' * (fed.count != 1)}"
        if fed.count:
            label += f", {' to '.join(fed.levels[::-1])} dBµV, {fed.failing:,} failing"
        half = text_width(label) // 2 + 2
        fill = _FILLS[fed.state] if fed.count else "#fff"
        self._box(x + half, y, half, [label], fill, f"summary {fed.state}", node)
        return y + _BOX_PX + 4

    def _title(self, node: int) -> str:
        """What the names of a branch's outlets have in common, or where a long run goes on."""
        if not self.fed[node].count:
            return ""
        first = bisect_left(self.tree.outlets, node)  # those behind a part follow it in order
        ends = (first, first + self.fed[node].count - 1)
        names = [self.tree.names[self.tree.outlets[index]] for index in ends]
        shared = takewhile(
            lambda pair: pair[0] == pair[1], zip(*(n.split("/") for n in names), strict=False)
        )
        title = "/".join(a for a, _ in shared) if self.tree.on_branch[node] else f"on to {names[0]}"
        title = title or f"from {names[0]}"
        return title if len(title) <= 70 else f"...{title[-67:]}"

    def _label(self, node: int) -> str:
        part = self.tree.parts[node]
        if part.kind == "terminator":
            return "75 Ω"
        if part.amplifier:
            gains = -part.loss_db(False)[part.amplifier.carried]
            span = dict.fromkeys(f"{round(gain, 1):g}" for gain in (gains.min(), gains.max()))
            return f"▷ {' to '.join(span)} dB"
        if part.kind == "tap":
            return f"tap {round(float(part.loss_db(True).min()), 1):g}"
        name = part.name if len(part.name) <= 20 else f"{part.name[:17]}..."
        return name if part.kind == "outlet" else f"{part.kind} {name}"

    def _box(
        self, x: int, y: int, half: int, lines: list[str], fill: str, kind: str, node: int
    ) -> None:
        reach = _BOX_PX + 8 * (len(lines) - 1)
        stroke = ' stroke-width="2.6"' if kind.endswith("fails") else ""  # not by colour alone
        tip = escape(one_line(f"{self.tree.names[node]}: {self.tree.parts[node].name}"))
        markup = (
            f'<title>{tip}</title><rect x="{x - half}" y="{y - reach}" width="{2 * half}" '
            f'height="{2 * reach}" rx="3" fill="{fill}"{stroke}/>'
        )
        corners = [(x - half, y - reach), (x + half, y + reach)]
        self.sheet.symbol(kind, self.tree.names[node], [], markup, corners)
        for index, line in enumerate(lines):
            self._text(x, y + 16 * index - 8 * (len(lines) - 1), line)

    def _text(
        self, x: int, y: int, text: str, anchor: Anchor = "middle", colour: str = INK
    ) -> None:
        if text:
            self.sheet.text((x, y), [text], anchor, colour)

    def _legend(self) -> None:
        labels = ("fails a rule", f"level margin under {TIGHT_DB:g} dB", "passes")
        self._text(0, 0, "Outlets show their highest and lowest level in dBµV.", "start")
        x = 0
        for fill, label in zip(_FILLS.values(), labels, strict=True):
            markup = f'<rect x="{x}" y="14" width="22" height="14" rx="3" fill="{fill}"/>'
            self.sheet.shape(markup, [(x, 14), (x + 22, 28)])
            self._text(x + 28, 21, label, "start")
            x += text_width(label) + 36
