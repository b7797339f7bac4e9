"""Measurements over simulations: tables, residuals and plots."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rfamp.analysis.comparison import Comparison, Overlay
from rfamp.analysis.simulate import Bench, Result
from rfamp.report.axes import (
    COLOURS,
    frequency_axes,
    image_bytes,
    legend_below,
    new_figure,
    plain,
    thinned,
)
from rfamp.report.tables import Table, spreadsheet_text, value_text


def comparison_tables(found: Comparison) -> list[Table]:
    if (faults := found.diagnosis) is None:
        return [_difference_table(found)]
    note = (
        f"The RMS difference in S-parameters goes from {faults.residual_before:.4f} to "
        f"{faults.residual_after:.4f}; the noise is about {faults.noise:.4f}."
    )
    rows = tuple((line,) for line in faults.words)
    return [_difference_table(found), Table("Diagnosis", ("finding",), rows, (note,))]


def _difference_table(found: Comparison) -> Table:
    rows = [
        ("RMS difference", value_text(found.rms_error_db, "dB")),
        (
            "worst difference",
            f"{found.worst_error_db:+.2f} dB at {value_text(found.worst_hz, 'Hz')}",
        ),
        ("median difference", f"{found.median_error_db:+.2f} dB"),
    ]
    for each in found.cutoffs:
        got = f"{value_text(each.measured_hz, 'Hz')} ({each.shift * 100:+.2f} %)"
        rows.append(
            (
                f"cutoff at {value_text(each.design_hz, 'Hz')}",
                "not found" if math.isnan(each.shift) else got,
            )
        )
    notes = [f"Differences are measured less simulated, at {found.points} points."]
    if found.offset_db:
        notes.append(f"{found.offset_db:+.2f} dB was added to the readings.")
    elif abs(found.median_error_db) > max(1, 0.8 * found.rms_error_db):
        notes.append("Most of it is a level offset, as of a pad or cable; try --offset auto.")
    if found.floor_db is not None:
        notes.append(
            f"The readings have a floor near {found.floor_db:.0f} dB; points near it are left out."
        )
    return Table(_subtitle(found), ("figure", found.file), tuple(rows), tuple(notes))


def plot(found: Comparison) -> Figure:
    summary = f"{_subtitle(found)}; RMS difference {found.rms_error_db:.2f} dB"
    figure = new_figure(f"{found.design.title} against {found.file}", summary, (9, 6.6))
    grid = figure.add_gridspec(
        2, height_ratios=(3, 1), left=0.08, right=0.97, top=0.89, bottom=0.15
    )
    top, bottom = figure.add_subplot(grid[0]), figure.add_subplot(grid[1])
    _draw(top, bottom, [("measured", found)], found.design.sweep.spacing == "log")
    legend_below(figure, [top])
    return figure


def plot_bench(result: Result) -> Figure:
    """Each measured file of the design's checks: readings over the simulation, and residuals."""
    groups: dict[object, list[Bench]] = {}
    for each in result.bench:
        groups.setdefault((each.overlay.file, each.overlay.route), []).append(each)
    columns = min(len(groups), 3)
    rows = math.ceil(len(groups) / columns)
    height = 0.9 + 4.9 * rows
    subtitle = f"Lines: {result.engine}. Points: bench. Residuals are bench less simulation."
    figure = new_figure(result.design.title, subtitle, (max(8, 4.2 * columns), height))
    outer = figure.add_gridspec(
        rows, columns, left=0.06, right=0.99, top=1 - 1 / height, bottom=0.6 / height, hspace=0.25
    )
    for index, group in enumerate(groups.values()):
        cell = outer[index].subgridspec(2, 1, height_ratios=(2, 1), hspace=0.15)
        top, bottom = figure.add_subplot(cell[0]), figure.add_subplot(cell[1])
        _draw(top, bottom, [(each.name, each.overlay) for each in group], log=True)
        first = group[0].overlay
        ends = " to ".join(result.design.circuit.ports[port].name for port in first.route)
        top.set_title(plain(f"{ends}: {first.file}", 45), size=10)
        top.legend(fontsize=8, loc="best")
    return figure


def residual_csv(named: Sequence[tuple[str, Overlay]]) -> str:
    columns = ("data", "frequency_hz", "measured_db", "simulated_db", "residual_db", "counted")
    rows = [
        (name, *numbers)
        for name, each in named
        for numbers in zip(
            each.frequency_hz.tolist(),
            *(x.round(4).tolist() for x in (each.measured_db, each.simulated_db, each.residual_db)),
            each.counted.astype(int).tolist(),
            strict=True,
        )
    ]
    return spreadsheet_text(columns, rows)


def files(found: Comparison) -> dict[str, str | bytes]:
    name = f"{found.design.name}-vs-{Path(found.file).stem}"
    return {
        f"{name}.png": image_bytes(plot(found)),
        f"{name}.csv": residual_csv([(found.file, found)]),
    }


def _subtitle(found: Overlay) -> str:
    ohms = " and ".join(dict.fromkeys(f"{each:g}" for each in found.port_ohms))
    return f"{found.trace} between {ohms} ohm, simulated with {found.engine}"


def _draw(top: Axes, bottom: Axes, named: Sequence[tuple[str, Overlay]], log: bool) -> None:
    for index, (name, each) in enumerate(named):
        is_alone, is_sparse = len(named) == 1, len(each.frequency_hz) < 120
        line, dots = (COLOURS[0], COLOURS[1]) if is_alone else [COLOURS[index % len(COLOURS)]] * 2
        style = "o" if is_sparse else "-"
        top.plot(each.curve[0] / 1e6, each.curve[1], color=line, label="simulated" * is_alone)
        f, db = thinned(each.frequency_hz, each.measured_db)
        top.plot(f / 1e6, db, style, color=dots, ms=3.5, lw=0.9, label=plain(name, 40))
        shown = each.counted | is_sparse
        f, db = thinned(each.frequency_hz, np.where(shown, each.residual_db, np.nan))
        bottom.plot(f / 1e6, db, style, color=dots, ms=3.5, lw=0.9)
        if each.floor_db is not None and is_alone:
            top.axhline(each.floor_db, color="#777777", ls=":", lw=1, label="floor of the readings")
    highest = max(max(each.measured_db.max(), each.curve[1].max()) for _, each in named)
    least = min(float(each.measured_db.min()) for _, each in named)
    top.set_ylim(max(least - 15, top.get_ylim()[0], highest - 110), highest + 4)
    low, high = bottom.get_ylim()
    bottom.set_ylim(min(low, -0.5), max(high, 0.5))
    bottom.axhline(0, color="#777777", lw=0.8)
    band = (min(x.frequency_hz[0] for _, x in named), max(x.frequency_hz[-1] for _, x in named))
    spare = 1 + 0.02 * math.log(band[1] / band[0])
    for axes, label in ((top, "Magnitude (dB)"), (bottom, "Residual (dB)")):
        frequency_axes(axes, (band[0] / spare, band[1] * spare), label, log)
    top.set_xlabel("")
