"""A fitted transistor beside its data: tables and a plot."""

import math
from typing import TYPE_CHECKING

import numpy as np

from rfamp.circuit.response import to_db
from rfamp.devices.data import Bias
from rfamp.devices.fit import Fit
from rfamp.devices.proof import Errors
from rfamp.report.tables import Table, value_text
from rfamp.units import format_quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_BIASES = 6  # in a plot
_MOST_MISPRINTS = 30


def fit_tables(fit: Fit) -> list[Table]:
    def row(label: str, found: Errors) -> tuple[str, ...]:
        texts = (f"{found.s11:.3f}", f"{found.s22:.3f}", value_text(found.s12_db, "dB"))
        return (label, value_text(found.s21_db, "dB"), *texts)

    rows = [row(f"all {len(fit.table.s)} rows", fit.errors)]
    rows += [row(f"{Bias(x.vce_volts, x.ic_amps)}, left out", x.errors) for x in fit.left_out]
    notes = ("A bias point that is left out is judged by a model fitted to the others.",)
    figures = tuple(
        (
            x.label,
            *("" if math.isnan(v) else format_quantity(v, x.unit, 3) for v in (x.sheet, x.model)),
        )
        for x in fit.figures
    )
    tables = [
        Table(
            "RMS error of the written model in ngspice",
            ("data", "S21", "S11", "S22", "S12"),
            tuple(rows),
            notes if fit.left_out else (),
        ),
        Table("Other figures", ("figure", "data sheet", "ngspice"), figures),
    ]
    return [*tables, _misprint_table(fit)] if fit.misprints else tables


def plot(fit: Fit) -> "Figure":
    """The model's S-parameters as lines, over its table's as points."""
    from rfamp.report.axes import COLOURS, frequency_axes, legend_below, new_figure
    from rfamp.report.smith import smith_axes

    table, found = fit.table, fit.errors
    subtitle = (
        f"Lines: ngspice. Points: data. RMS error S21 {found.s21_db:.2f} dB, "
        f"S11 {found.s11:.3f}, S22 {found.s22:.3f}"
    )
    title = f"{fit.name}, {fit.derivation} (one is shown)" if fit.derivation else fit.name
    figure = new_figure(title, subtitle, (10, 7))
    grid = figure.add_gridspec(
        2, 3, left=0.08, right=0.98, top=0.88, bottom=0.17, hspace=0.3, wspace=0.3
    )
    gain, phase, s11, leak, leak_phase, s22 = (figure.add_subplot(grid[n]) for n in range(6))
    smith_axes(s11, "S11")
    smith_axes(s22, "S22")
    biases = table.biases
    chosen = np.unique(np.linspace(0, len(biases) - 1, _MOST_BIASES).round().astype(int))
    for index, colour in zip(chosen, COLOURS, strict=False):
        rows = table.rows_at(biases[index])
        mhz = table.frequency_hz[rows] / 1e6
        for s, style, label in ((fit.model_s[rows], "-", biases[index]), (table.s[rows], "o", "")):
            curves = [
                (s11, s[:, 0, 0].real, s[:, 0, 0].imag),
                (s22, s[:, 1, 1].real, s[:, 1, 1].imag),
            ]
            for size, angle, values in ((gain, phase, s[:, 1, 0]), (leak, leak_phase, s[:, 0, 1])):
                curves += [(size, mhz, to_db(values)), (angle, mhz, np.angle(values, deg=True))]
            for axes, x, y in curves:
                axes.plot(x, y, style, color=colour, ms=3, lw=1.2, label=str(label))
    low, high = table.coverage.frequency_hz
    labels = {gain: "S21 (dB)", phase: "S21 (°)", leak: "S12 (dB)", leak_phase: "S12 (°)"}
    for axes, name in labels.items():
        frequency_axes(axes, (low * 0.9, high * 1.05), name, log=high < 300 * low)
    legend_below(figure, [gain])
    return figure


def _misprint_table(fit: Fit) -> Table:
    rows = tuple(
        (
            str(Bias(x.vce_volts, x.ic_amps)),
            format_quantity(x.frequency_hz, "Hz"),
            x.cell,
            f"{x.printed:.4g}",
            f"{x.model:.3g}",
        )
        for x in fit.misprints[:_MOST_MISPRINTS]
    )
    notes = ["They are not changed: they have little pull on the fit, and count in its errors."]
    if len(fit.misprints) > len(rows):
        notes.append(f"There are {len(fit.misprints)} in all; --json lists each.")
    columns = ("bias", "frequency", "cell", "data", "model")
    return Table("Cells that look like misprints", columns, rows, tuple(notes))
