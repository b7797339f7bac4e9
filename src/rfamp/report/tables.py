"""Tables of plain text, which the terminal and the HTML report both show."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from rfamp.analysis.checks import Reading, Verdict
from rfamp.units import format_quantity


@dataclass(frozen=True)
class Table:
    """Cells are text, never markup. A column named "verdict" is coloured by its words."""

    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    notes: tuple[str, ...] = ()


def one_line(text: str) -> str:
    """A user's text without line breaks or control characters."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def spreadsheet_text(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """CSV in which no text is taken for a formula."""

    def safe(cell: object) -> object:
        if not isinstance(cell, str):
            return "" if isinstance(cell, float) and not math.isfinite(cell) else cell
        line = one_line(cell)
        return f"'{line}" if line.startswith(("=", "+", "-", "@")) else line

    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(map(safe, row) for row in [columns, *rows])
    return stream.getvalue()


def value_text(value: float | None, unit: str, digits: int = 5) -> str:
    if value is None or math.isnan(value):
        return "none"
    if unit.startswith("dB"):
        return f"{round(value, 2) + 0:.2f} {unit}"
    return format_quantity(value, unit, digits)


def margin_text(reading: Reading) -> str:
    return signed_text(reading.margin, reading.margin_unit)


def signed_text(margin: float, unit: str) -> str:
    if math.isnan(margin):
        return ""
    if abs(margin) > 1e300:
        return "no reading" if margin < 0 else "no limit"
    if unit == "%":
        return f"{margin * 100:+.2f} %"
    if unit.startswith("dB"):
        return f"{margin:+.2f} {unit}"
    return ("+" if margin >= 0 else "") + format_quantity(margin, unit, 3)


def verdict_table(verdicts: Sequence[Verdict], title: str = "Checks") -> Table:
    """A row for each reading. References and reasons are numbered notes below."""
    notes: dict[str, int] = {}
    rows = []
    for verdict in verdicts:
        texts = [verdict.reference, verdict.known_miss and f"Known miss: {verdict.known_miss}"]
        numbers = [notes.setdefault(text, len(notes) + 1) for text in texts if text]
        basis = verdict.basis + "".join(f" [{number}]" for number in numbers)
        for reading in verdict.readings:
            label = reading.label
            if label not in verdict.name:
                label = f"{verdict.name}: {label}"
            value = value_text(reading.value, reading.unit)
            word = verdict.status if verdict.passed else verdict.status.upper()
            if reading.holds and verdict.status != "unexpected pass":
                word = "pass"
            rows.append((label, value, reading.limit, margin_text(reading), word, basis))
    columns = ("check", "result", "wanted", "margin", "verdict", "basis")
    lines = [f"[{number}] {text}" for text, number in notes.items()]
    if any(verdict.status == "unexpected pass" for verdict in verdicts):
        lines.append('A known miss now holds: remove its expect = "fail".')
    return Table(title, columns, tuple(rows), tuple(lines))


def tally(verdicts: Sequence[Verdict]) -> str:
    """Such as ``5 pass, 1 known miss``."""
    statuses = [verdict.status for verdict in verdicts]
    order = ("pass", "known miss", "fail", "unexpected pass")
    return ", ".join(f"{statuses.count(s)} {s}" for s in order if s in statuses) or "no checks"
