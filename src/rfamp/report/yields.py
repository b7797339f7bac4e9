"""A Monte Carlo run: its tables, its envelope and its files."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from rfamp.analysis.yields import CheckYield, Yield
from rfamp.files.results import RESULT_FORMAT, json_text, shown_fields
from rfamp.report.axes import (
    COLOURS,
    draw_marks,
    frequency_axes,
    image_bytes,
    legend_below,
    new_figure,
    plain,
)
from rfamp.report.tables import Table, signed_text
from rfamp.units import format_quantity

_MOST_PARTS = 12


def headline(found: Yield) -> str:
    low, high = (f"{100 * end:.2f}" for end in found.interval)
    return f"Yield {100 * found.fraction:.2f} % ({low} to {high} % at 95 % confidence)"


def yield_tables(found: Yield) -> list[Table]:
    worst = found.worst
    margin = signed_text(worst.margin, worst.margin_unit)
    notes = [f"{_conditions(found)}."]
    notes += [f"Interrupted after {found.trials:,} of {found.spread.trials:,}."] * found.interrupted
    notes += [f"ngspice failed in {len(found.crashed)}, which count as failed."] * bool(
        found.crashed
    )
    confirmed = (
        "ngspice did not run"
        if math.isnan(worst.ngspice_margin)
        else f"ngspice gives {signed_text(worst.ngspice_margin, worst.margin_unit)}"
    )
    notes.append(f"The worst trial has {margin} on {worst.check}; {confirmed}.")
    order = [each.part for each in found.influences]
    rows = tuple(
        (
            each.name,
            f"{100 * each.failures / found.trials:.2f} %",
            *(
                signed_text(x, each.margin_unit)
                for x in (each.nominal_margin, each.least_margin, each.corner_margin)
            ),
            _corner_text(each, order),
        )
        for each in found.checks
    )
    columns = ("check", "fails", "nominal margin", "worst trial", "worst corner", "that corner")
    shares = tuple((x.part, f"{100 * x.share:.0f} %") for x in found.influences[:_MOST_PARTS])
    ranking = Table("What matters", ("part", "share of the margin's variance"), shares)
    return [Table(headline(found), columns, rows, tuple(notes)), *[ranking] * bool(shares)]


def yield_data(found: Yield) -> dict[str, Any]:
    data = shown_fields(found)
    head = {"format": RESULT_FORMAT, "design": found.design.name, "yield": data.pop("fraction")}
    return head | data | {"seed": found.spread.seed}


def plot(found: Yield) -> Figure:
    design, tally, mhz = found.design, found.tally, found.frequency_hz / 1e6
    figure = new_figure(design.title, f"{headline(found)}; {_conditions(found)}", (10, 7))
    grid = figure.add_gridspec(
        2,
        2,
        height_ratios=(3, 2),
        left=0.08,
        right=0.97,
        top=0.9,
        bottom=0.16,
        hspace=0.27,
        wspace=0.35,
    )
    whole, detail, bars = (figure.add_subplot(c) for c in (grid[0, :], grid[1, 0], grid[1, 1]))
    for axes in (whole, detail):
        for route, colour in zip(range(len(design.routes)), COLOURS * 8, strict=False):
            low, high = tally.envelope[:, route]
            axes.fill_between(mhz, low, high, color=colour, alpha=0.2, lw=0, label="all trials")
            sound = tally.curves[route][np.isfinite(tally.curves[route]).all(axis=1)]
            if len(sound):
                axes.fill_between(
                    mhz,
                    *np.percentile(sound, [10, 90], axis=0),
                    color=colour,
                    alpha=0.45,
                    lw=0,
                    label="the middle 80 %",
                )
            axes.plot(mhz, found.nominal_db[route], color=colour, lw=1.2, label="nominal")
        draw_marks(axes, design.checks, design.routes)
    top, log = float(found.nominal_db.max()), design.sweep.spacing == "log"
    whole.set_ylim(max(float(found.nominal_db.min()), top - 70) - 3, top + 5)
    frequency_axes(whole, design.sweep.band, "Gain (dB)", log)
    passing = found.frequency_hz[
        (found.nominal_db > found.nominal_db.max(axis=1, keepdims=True) - 8).any(axis=0)
    ]
    detail.set_ylim(float(found.nominal_db.max(axis=1).min()) - 6, top + 2)
    frequency_axes(detail, (passing[0], passing[-1]), "Pass band (dB)", log)
    ranked = found.influences[:8][::-1]
    bars.barh(
        [plain(x.part, 16) for x in ranked], [100 * x.share for x in ranked], color=COLOURS[6]
    )
    bars.set_xlabel("Share of the margin's variance (%)")
    legend_below(figure, [whole])
    return figure


def files(found: Yield) -> dict[str, str | bytes]:
    name = f"{found.design.name}.yield"
    return {f"{name}.json": json_text(yield_data(found)), f"{name}.png": image_bytes(plot(found))}


def _conditions(found: Yield) -> str:
    spread = found.spread
    listed = ", ".join(f"{key} ±{format_quantity(x, '%')}".strip() for key, x in spread.tolerances)
    run = f"{found.trials:,} trials in {found.engine}"
    return f"{run}, {listed} {spread.distribution}, seed {spread.seed}"


def _corner_text(check: CheckYield, order: list[str]) -> str:
    names = [name for name in order if name in check.corner] or list(check.corner)
    signs = [f"{name}{'+' if check.corner[name] > 0 else '-'}" for name in names[:6]]
    return " ".join(signs + ["..."] * (len(names) > 6))
