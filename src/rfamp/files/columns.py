"""Find the table in a sheet of rows: the lines above it, its headings and its numbers."""

import logging
import math
import re
from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from rfamp.circuit.response import Floats
from rfamp.errors import InputError, quoted
from rfamp.files.delimited import MISSING, Row, Sheet
from rfamp.files.headings import heading, unit_in
from rfamp.files.numerals import HERTZ, is_numeral

MAX_COLUMNS = 200
_MOST_PREAMBLE = 2000
_log = logging.getLogger(__name__)


@dataclass(eq=False)
class Column:
    """NaN stands for an empty cell. Cells that carry a frequency unit are already in Hz."""

    title: str = ""
    numbers: "array[float]" = field(default_factory=lambda: array("d"))
    units: set[str] = field(default_factory=set)  # those beside its numbers; "" for none
    fault: InputError | None = None  # raised only if the column is used

    @property
    def values(self) -> Floats:
        return np.frombuffer(self.numbers)


@dataclass(eq=False)
class Columns:
    preamble: list[Row]
    columns: list[Column]
    lines: "array[int]"


def find_columns(sheet: Sheet, name: str) -> Columns:
    """The first table. Titles, notes and repeated headings among its rows are passed over."""
    table = Columns([], [], array("q"))
    interruption: Row | None = None
    for row in sheet:
        if _is_data(row, bool(table.lines)):
            if interruption and _starts_again(table, sheet, row):
                _log.warning("%s: line %d begins another trace, which is not read", name, row.line)
                break
            interruption = None
            try:
                _add(table, sheet, row)
            except InputError as error:
                raise InputError(error.message, place=f"line {row.line}") from None
        elif not table.lines:
            table.preamble = [*table.preamble[-_MOST_PREAMBLE:], row]
        else:
            _refuse_garbled(table, row)
            interruption = row
    if not table.lines:
        raise InputError("there are no rows with a frequency and a level; is this the right file?")
    titles = _titles(table, sheet)
    if titles and any(map(is_numeral, table.preamble[-1].cells[1:])):  # between headings and rows
        _refuse_garbled(table, table.preamble[-1])
    for column, title in zip(table.columns, titles, strict=False):
        column.title = title
    return table


def _filled(cells: Iterable[str]) -> list[str]:
    return [cell for cell in cells if cell.lower() not in MISSING]


def _is_data(row: Row, has_begun: bool) -> bool:
    cells = row.cells
    if has_begun and is_numeral(cells[0]):
        return True
    if cells[0].startswith(("#", "!", "%", "//")) and cells[0].lower() not in MISSING:
        return False
    numbers = [cell for cell in cells if is_numeral(cell)]
    first = "".join(_filled(cells)[:1])
    # A label may come first, such as a channel's; an instrument's setting has a longer name.
    is_led = is_numeral(first) or bool(re.fullmatch(r"[A-Za-z]{1,3} ?\d{1,3}", first))
    return is_led and len(numbers) >= 2 and 2 * len(numbers) >= len(_filled(cells))


def _refuse_garbled(table: Columns, row: Row) -> None:
    """A row of the table whose first cell is spoilt must not pass for a note."""
    first = "".join(_filled(row.cells)[:1])
    fits = len(row.cells) == len(table.columns) and any(map(is_numeral, row.cells[1:]))
    if fits and re.match(r"#[A-Z]|inf|[^#!%]{0,6}\d", first) and not is_numeral(first):
        cause = f"{quoted(first)} is not a number; correct it, or delete the row"
        raise InputError(cause, place=f"line {row.line}")


def _starts_again(table: Columns, sheet: Sheet, row: Row) -> bool:
    for column, cell in zip(table.columns, row.cells, strict=False):
        found = sheet.notation.quantity(cell)
        if found and found[0] == column.numbers[0] != column.numbers[-1] and found[0] > 0:
            return True
    return False


def _add(table: Columns, sheet: Sheet, row: Row) -> None:
    cells, count = row.cells, len(table.lines)
    if len(cells) > MAX_COLUMNS:
        raise InputError(f"over the limit of {MAX_COLUMNS} columns; give a row to each frequency")
    if count and not sheet.keeps_places and 1 < len(cells) < len(table.columns):
        raise InputError('a cell is missing, and spaces do not show which; write "-" in its place')
    while len(table.columns) < len(cells):
        table.columns.append(Column(numbers=array("d", [math.nan]) * count))
    for index, column in enumerate(table.columns):
        cell = cells[index] if index < len(cells) else ""
        value, unit = sheet.notation.quantity(cell) or (math.nan, None)
        if unit is None:
            if cell.lower() not in MISSING and not column.fault:
                cause = f"{quoted(cell)} is not a number; correct it, or leave the cell empty"
                column.fault = InputError(cause, place=f"line {row.line}")
        else:
            after = cells[index + 1] if index + 1 < len(cells) else ""
            unit = (unit or (after if after[:1].isalpha() and unit_in(after) else "")).lower()
            if unit in HERTZ or unit in ("k", "m", "g"):
                value, unit = value * HERTZ[unit if unit in HERTZ else f"{unit}hz"], "hz"
            column.units.add(unit)
        column.numbers.append(value)
    table.lines.append(row.line)


def _titles(table: Columns, sheet: Sheet) -> list[str]:
    """From the last line of words above the numbers; or two, if the last has only units."""
    above = [row.cells for row in table.preamble if not is_numeral(row.cells[0])]
    above = [(re.sub(r"^[#!%/ ]*(DATA )?", "", cells[0]), *cells[1:]) for cells in above]
    if not sheet.keeps_places:
        above = [cells[1:] if not cells[0] else cells for cells in above]
    above = [cells for cells in above if re.search(r"[^\s:=*_+-]", "".join(cells))][-12:]
    worded = [cells for cells in above if not any(map(is_numeral, cells))]
    named = [
        cells
        for cells in worded
        if (len(cells) > 1 or cells[0].lower() in HERTZ)
        and len(cells) <= len(table.columns) + 2
        and any(heading(cell).role == "frequency" for cell in cells)
        and not re.search(r"axis|unit|start|stop|cent(er|re)", cells[0], re.I)
    ]
    if not named:
        return []
    last, position = named[-1], len(worded) - 1 - worded[::-1].index(named[-1])
    is_units = all(unit_in(cell) == cell.lower().strip("()[]") for cell in last)
    names = worded[position - 1] if is_units and position else ()
    if len(names) < 2:
        return list(last)
    size = max(len(names), len(last))
    padded = ([*cells, *[""] * size][:size] for cells in (names, last))
    return [f"{a} {b}".strip() for a, b in zip(*padded, strict=True)]
