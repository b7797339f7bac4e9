"""How a command that simulates ends: its tables or JSON, its verdict and its exit status."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

import typer

from rfamp.analysis.simulate import Result
from rfamp.cli import show
from rfamp.files.results import result_data
from rfamp.report.summary import result_tables, values_table
from rfamp.report.tables import Table, tally


def show_result(
    result: Result,
    written: Sequence[Path],
    json: bool,
    tables: Sequence[Table] = (),
    data: dict[str, Any] | None = None,
) -> NoReturn:
    """`tables` come before the result's own, and `data` joins its JSON."""
    if json:
        show.show_json(result_data(result) | (data or {}) | {"files": list(map(str, written))})
    else:
        show.show_line(result.design.title, "bold")
        if result.design.notes:
            show.show_line(result.design.notes)
        show.show_tables([*tables, *result_tables(result)])
        print()
        show.show_line(f"{'OK' if result.passed else 'FAILED'}: {tally(result.verdicts)}", "bold")
        if waiting := len(result.design.checks) - len(result.verdicts):
            show.show_line(f"Slow checks not judged here: {waiting}; `rfamp check` runs them.")
        show.show_written(written)
    raise typer.Exit(0 if result.passed else 1)


def show_synthesised(
    result: Result,
    path: Path,
    json: bool,
    tables: Sequence[Table] = (),
    data: dict[str, Any] | None = None,
) -> NoReturn:
    circuit = result.design.circuit
    parts = {"parts": [{"name": part.name, "value": part.value} for part in circuit.elements]}
    show_result(result, [path], json, [*tables, values_table(circuit)], parts | (data or {}))
