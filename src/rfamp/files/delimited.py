"""Rows of cells from CSV, plain text or a spreadsheet, however they were saved."""

import csv
import io
import logging
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import NamedTuple

from rfamp.errors import InputError, located, quoted, suggest
from rfamp.files.disk import PathLike, decode, read_bytes
from rfamp.files.numerals import Notation, is_numeral, notation_of, plain_text

MAX_DATA_BYTES = 300_000_000
MISSING = frozenset({"", "-", "--", "---", "?", "na", "n/a", "#n/a", "nan", "none", "null", "x"})
_SAMPLE_LINES = 1500
_UNIT_WORD = re.compile(r"[kmg]?hz|db\S{0,10}|[mu]?v|m?a|deg|°", re.IGNORECASE)
_log = logging.getLogger(__name__)


class Row(NamedTuple):
    """Cells are trimmed and in plain typography; empty ones at the end are dropped."""

    line: int  # from 1, as an editor or spreadsheet shows it
    cells: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Sheet:
    """The rows that are not empty. Iterate over it to keep a long file out of memory."""

    source: Callable[[], Iterator[Row]] = field(repr=False)
    notation: Notation
    keeps_places: bool = True  # false if spaces separate cells, so that an empty one leaves no gap

    def __iter__(self) -> Iterator[Row]:
        return self.source()

    @cached_property
    def rows(self) -> tuple[Row, ...]:
        return tuple(self)

    def number(self, cell: str) -> float | None:
        """The cell's value, or None if it is not a bare number. An ambiguous one is refused."""
        found = self.notation.quantity(cell)
        return found[0] if found and not found[1] else None


def read_rows(path: PathLike, *, decimal: str | None = None, sheet: str | None = None) -> Sheet:
    """Read a table. `decimal` is "point" or "comma", and `sheet` names a workbook's page."""
    with located(file=path):
        content = read_content(Path(path))
        if isinstance(content, bytes):
            return workbook_rows(content, str(path), decimal, sheet)
        return text_rows(content, decimal)


def read_content(path: Path) -> str | bytes:
    """A file's text in plain typography, or the bytes of a workbook."""
    data = read_bytes(path, MAX_DATA_BYTES)
    if data.startswith(b"PK\x03\x04"):
        return data
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or locked Office file; save it as .xlsx or CSV")
    return plain_text(decode(data))


def text_rows(text: str, decimal: str | None) -> Sheet:
    lines = text.split("\n")
    filled = [line for line in lines if line.strip()]
    sample = [line[:2000] for line in filled[:: len(filled) // _SAMPLE_LINES + 1]]
    delimiter = max("\t;|, ", key=lambda each: sum(_fit(_split(x, each)) for x in sample))
    numeric = (cells for line in sample if _fit(cells := _split(line, delimiter)) > 0.6)
    notation = notation_of((c for cells in numeric for c in cells), decimal, delimiter == ",")
    return Sheet(partial(_split_lines, lines, delimiter), notation, delimiter != " ")


def workbook_rows(data: bytes, name: str, decimal: str | None, sheet: str | None) -> Sheet:
    pages = {title: rows for title, rows in _pages(data).items() if rows}
    if sheet is None:
        tables = [t for t, rows in pages.items() if any(_fit(row.cells) for row in rows)]
        if len(tables) > 1:
            _log.warning("%s: reading sheet %s; --sheet chooses another", name, quoted(tables[0]))
        rows = pages[tables[0]] if tables else next(iter(pages.values()), [])
    elif sheet in pages:
        rows = pages[sheet]
    else:
        raise InputError(f"there is no sheet {quoted(sheet)}; {suggest(sheet, pages)}")
    if all(len(row.cells) == 1 for row in rows):  # CSV that was pasted into one column
        lines = {row.line: row.cells[0] for row in rows}
        count = max(lines, default=0)
        return text_rows("\n".join(lines.get(n + 1, "") for n in range(count)), decimal)
    sample = (cell for row in rows[:: len(rows) // _SAMPLE_LINES + 1] for cell in row.cells)
    return Sheet(partial(iter, rows), notation_of(sample, decimal, False))


def _pages(data: bytes) -> dict[str, list[Row]]:
    import openpyxl

    try:
        unpacked = sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked > MAX_DATA_BYTES:
            raise InputError(
                f"the workbook unpacks to over {MAX_DATA_BYTES / 1e6:g} MB; save it as CSV"
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not use
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            pages = {}
            for page in book.worksheets:
                page.reset_dimensions()  # some writers state them wrongly
                rows = enumerate(page.iter_rows(values_only=True), 1)
                found = (Row(n, _trimmed([_cell_text(x) for x in row])) for n, row in rows)
                pages[page.title] = [row for row in found if row.cells]
            return pages
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError("this is not a readable .xlsx workbook; save it as .xlsx or CSV") from None


def _cell_text(value: object) -> str:
    text = "" if value is None else " ".join(plain_text(str(value)).split())
    # A true number must not look like one with grouped thousands.
    return (
        text + "0" if isinstance(value, float) and text[-4:-3] == "." and "e" not in text else text
    )


def _split_lines(lines: list[str], delimiter: str) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        if cells := _split(line, delimiter):
            yield Row(number, cells)


def _split(line: str, delimiter: str) -> tuple[str, ...]:
    if delimiter == " ":
        return _split_at_spaces(line)
    if delimiter == "|":
        line = line.strip().removeprefix("|")
    if '"' in line and len(line) < 100_000:
        return _trimmed(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))
    return _trimmed(line.split(delimiter))


def _split_at_spaces(line: str) -> tuple[str, ...]:
    """A unit or a bracket stays with the word or number before it."""
    if '"' in line:
        return tuple(a or b for a, b in re.findall(r'"([^"]*)"|(\S+)', line))
    cells: list[str] = []
    is_open = False
    for word in line.split():
        is_unit = not word[-1].isdigit() and (word[0] in "([" or _UNIT_WORD.fullmatch(word))
        if is_unit and is_open:
            cells[-1] += f" {word}"
        else:
            cells.append(word)
        is_open = not is_unit
    return tuple(cells)


def _trimmed(cells: list[str]) -> tuple[str, ...]:
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return tuple(cells)


def _fit(cells: tuple[str, ...]) -> float:
    """How much a row looks like data: 1 if all its digits are in two or more whole numbers."""
    numbers = sum(is_numeral(cell) and not cell.endswith(",") for cell in cells)
    if numbers < 2:
        return 0.0
    return numbers / sum(any(map(str.isdigit, cell)) for cell in cells)
