"""Write a design's report: a page, its schematic, or its parts list."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from rfamp.analysis.amplifier import working_band
from rfamp.analysis.checks import Verdict
from rfamp.analysis.design import Design
from rfamp.analysis.simulate import Result
from rfamp.analysis.yields import MinYield
from rfamp.engines.operating import operating_point
from rfamp.errors import InputError, located
from rfamp.files.building import is_building
from rfamp.files.disk import PathLike, write_file
from rfamp.files.rivals import read_catalogue
from rfamp.files.shipped import find_data
from rfamp.matv.model import Building
from rfamp.report import budget as budgets
from rfamp.report import comparison, plots, yields
from rfamp.report.budget_plots import figures
from rfamp.report.budget_riser import riser_svg
from rfamp.report.page import Chapter, page
from rfamp.report.parts import parts_table, winding_table
from rfamp.report.pictures import Picture, picture
from rfamp.report.schematic.circuits import schematics, stacked
from rfamp.report.side_by_side import Entry, entry, side_by_side
from rfamp.report.summary import result_tables
from rfamp.report.tables import Table, spreadsheet_text, verdict_table
from rfamp.tasks.budget import budget
from rfamp.tasks.coils import read_wires
from rfamp.tasks.designs import DesignLike, as_design
from rfamp.tasks.measure import compare
from rfamp.tasks.sim import netlist, simulate
from rfamp.tasks.yields import estimate_yield

_SUFFIXES = (".html", ".htm", ".svg", ".csv")


@dataclass(frozen=True)
class Reported:
    """Only a page judges the design, so the other forms have no verdicts."""

    path: Path
    verdicts: tuple[Verdict, ...] = ()

    @property
    def passed(self) -> bool:
        return all(verdict.passed for verdict in self.verdicts)


def write_report(
    design: DesignLike | Building,
    path: PathLike,
    *,
    measured: PathLike | None = None,
    beside: Sequence[DesignLike] = (),
    distortion: bool = False,
    wire: str = "awg",
    engine: str | None = None,
    **spread: Any,
) -> Reported:
    """By the suffix of `path`: one offline page (.html), the schematic (.svg) or the parts (.csv).

    The page judges every check. It adds a yield if the design checks one or `spread` is given, a
    comparison and diagnosis for a `measured` file, and a table of the designs `beside` it.
    """
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix not in _SUFFIXES:
        raise InputError("a report is .html, .svg or .csv; end its name in one of those", file=path)
    if measured and Path(measured).resolve() == path.resolve():
        raise InputError("this is the measurement; give the report another name", file=path)
    if isinstance(design, Building) or (not isinstance(design, Design) and is_building(design)):
        if measured or beside or distortion or any(each is not None for each in spread.values()):
            raise InputError("a building's report takes no such option; leave it out")
        return _building_report(design, path)
    design = as_design(design)
    verdicts: tuple[Verdict, ...] = ()
    if suffix == ".svg":
        content = stacked(schematics(design.circuit, design.routes)).svg(design.title)
    elif suffix == ".csv":
        content = _csv(_parts(design))
    else:
        with located(place="wire"):
            wires = read_wires(wire)
        distortion = distortion or any(check.cost == "distortion" for check in design.checks)
        extras = _measured(design, measured, engine) if measured else []
        rivals = [_rival(each, distortion) for each in beside]
        result = simulate(design, engine=engine, distortion=distortion)
        yielded, verdicts = _yield(design, {k: v for k, v in spread.items() if v is not None})
        verdicts = result.verdicts + verdicts
        sheets = schematics(design.circuit, design.routes)
        coils = winding_table(design.circuit, _working_hz(result), wires)
        drawn = [plots.plot(result), *([comparison.plot_bench(result)] if result.bench else [])]
        chapters = [
            Chapter("Checks", tables=[verdict_table(verdicts)] * bool(verdicts)),
            Chapter("Side by side", tables=[side_by_side([entry(result), *rivals])] * bool(rivals)),
            Chapter(
                "Response", list(map(picture, drawn)), result_tables(replace(result, verdicts=()))
            ),
            Chapter(
                "Schematic", [Picture(name, s.svg(name or design.title)) for name, s in sheets]
            ),
            *yielded,
            *extras,
            Chapter("Parts list", tables=[_parts(design)]),
            Chapter("Winding data", tables=[coils] * bool(coils.rows or coils.notes[1:])),
            Chapter("Netlist", listing="" if design.circuit.data_blocks else netlist(design)),
        ]
        basis = f"Simulated with {result.engine}."
        content = page(design.title, design.notes, basis, verdicts, chapters)
    return Reported(write_file(path, content, overwrite=True), verdicts)


def _building_report(design: Building | PathLike, path: Path) -> Reported:
    found = budget(design)
    parts, riser = budgets.parts_table(found), riser_svg(found)
    if content := {".svg": riser, ".csv": _csv(parts)}.get(path.suffix.lower()):
        return Reported(write_file(path, content, overwrite=True))
    chapters = [
        Chapter("Outlets and checks", tables=budgets.budget_tables(found)),
        Chapter("Riser", [Picture("", riser)]),
        Chapter("Levels", [picture(figure, caption) for caption, figure in figures(found)]),
        Chapter("Parts list", tables=[parts]),
    ]
    content = page(
        found.title, found.notes, "Computed from catalogue figures.", found.verdicts, chapters
    )
    return Reported(write_file(path, content, overwrite=True), found.verdicts)


def _csv(table: Table) -> str:
    """With the mark by which a spreadsheet knows UTF-8."""
    text = spreadsheet_text(table.columns, table.rows)
    return text if text.isascii() else f"\ufeff{text}"


def _parts(design: Design) -> Table:
    circuit = design.circuit
    return parts_table(circuit, operating_point(circuit).node_volts if circuit.is_biased else {})


def _working_hz(result: Result) -> dict[str, float]:
    """For each coil, a frequency inside the pass bands: the one nearest to where it has 100 ohm."""
    bands = [working_band(result.design, result.survey, route) for route in result.design.routes]
    found = {}
    for coil in result.design.circuit.elements:
        ideal_hz = 100 / (2 * math.pi * coil.value)
        nearest = (min(max(ideal_hz, low), high) for low, high in bands)
        found[coil.name] = float(f"{min(nearest, key=lambda f: abs(math.log(f / ideal_hz))):.3g}")
    return found


def _yield(design: Design, spread: dict[str, Any]) -> tuple[list[Chapter], tuple[Verdict, ...]]:
    chapters, verdicts = [], []
    for check in design.checks:
        if isinstance(rule := check.rule, MinYield):
            only = replace(
                design, checks=tuple(c for c in design.checks if c.cost != "yield" or c is check)
            )
            found = estimate_yield(only)
            reading = rule.reading(found)
            name = check.name or reading.label
            verdicts.append(
                Verdict(name, (reading,), check.reference, check.basis, check.known_miss)
            )
            chapters.append(found)
    runs = [estimate_yield(design, **spread)] if spread else chapters
    if any(run.interrupted for run in (*runs, *chapters)):
        raise KeyboardInterrupt
    shown = [
        Chapter("Yield", [picture(yields.plot(run))], yields.yield_tables(run)) for run in runs
    ]
    return shown, tuple(verdicts)


def _measured(design: Design, file: PathLike, engine: str | None) -> list[Chapter]:
    is_passive = not (design.circuit.is_active or design.circuit.data_blocks)
    found = compare(design, file, engine=engine, diagnose=is_passive)
    return [
        Chapter(
            "Measurement", [picture(comparison.plot(found))], comparison.comparison_tables(found)
        )
    ]


def _rival(design: DesignLike, distortion: bool) -> Entry:
    if not isinstance(design, Design):
        shipped = find_data(os.fspath(design), Path())
        if listed := read_catalogue(shipped if shipped.is_file() else design):
            return Entry(listed.title, listed.reference, listed.catalogue)
    return entry(simulate(design, distortion=distortion))
