"""Print tables and JSON. Users' text is never taken for markup."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from rfamp.files.results import json_text
from rfamp.report.tables import Table, one_line

_VERDICT_STYLES = {"pass": "green", "known miss": "yellow"}


def _console() -> Console:
    # A log or a pipe has no width to respect, and wrapped rows are hard to search.
    return Console(width=None if sys.stdout.isatty() else 200, highlight=False)


def show_line(text: str, style: str = "") -> None:
    _console().print(Text(one_line(text), style), soft_wrap=True)


def show_tables(tables: Iterable[Table]) -> None:
    for table in tables:
        print()
        if table.title:
            show_line(table.title, "bold")
        grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
        for column in table.columns:
            grid.add_column(Text(one_line(column)), overflow="fold")
        for row in table.rows:
            styles = (
                _VERDICT_STYLES.get(cell, "bold red") if column == "verdict" else ""
                for column, cell in zip(table.columns, row, strict=True)
            )
            grid.add_row(*map(Text, map(one_line, row), styles))
        _console().print(grid)
        for note in table.notes:
            show_line(note)


def show_json(data: dict[str, Any]) -> None:
    sys.stdout.write(json_text(data))


def show_outcome(
    tables: Iterable[Table], data: dict[str, Any], written: Sequence[Path], json: bool
) -> None:
    """The tables, or the same as JSON; and the files."""
    if json:
        show_json(data | {"files": [str(path) for path in written]})
    else:
        show_tables(tables)
        print()
        show_written(written)


def show_written(paths: Iterable[Path]) -> None:
    show_line("Wrote " + ", ".join(map(str, paths)))
