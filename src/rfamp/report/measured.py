"""A measured file: its table and its plot."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from rfamp.analysis.figures import HALF_POWER_DB
from rfamp.analysis.measurement import route_name
from rfamp.analysis.traces import Measured
from rfamp.report.axes import (
    COLOURS,
    frequency_axes,
    image_bytes,
    legend_below,
    new_figure,
    thinned,
)
from rfamp.report.tables import Table, value_text
from rfamp.units import format_band


def measured_table(found: Measured) -> Table:
    unit = found.unit or "dB (the file gives no unit)"
    peak_at = value_text(found.peak_hz, "Hz", 7)
    rows = {
        "points": f"{found.points}, {format_band(found.start_hz, found.stop_hz)}",
        "ports": ", ".join(value_text(ohms, "ohm") for ohms in found.port_ohms or ()),
        f"highest {found.trace}": f"{value_text(found.peak_db, unit)} at {peak_at}",
    }
    if found.route[0] != found.route[1]:
        rows["cutoffs (-3 dB)"] = _listed(found.cutoffs_hz, 8) or "none"
    if found.loss_db is not None and found.loss_db >= 0:
        rows["least loss"] = value_text(found.loss_db, "dB")
    if found.noise_db > 0.05:
        rows["scatter"] = f"{found.noise_db:.2f} dB RMS"
    if found.best_match_hz is not None:
        at = value_text(found.best_match_hz, "Hz", 7)
        rows["best return loss"] = f"{value_text(found.best_return_loss_db, 'dB')} at {at}"
    if found.least_k is not None and found.peak_db > 0.5:
        rows["least K, μ"] = f"{found.least_k:.3f}, {found.least_mu:.3f}"
    if figures := [row.min_figure_db for row in found.noise_rows]:
        rows["least noise figure"] = f"{min(figures):.2f} to {max(figures):.2f} dB"
    is_forward = set(found.measurement.routes) == {(0, 0), (0, 1)}
    notes = ("S12 and S22 were not measured.",) if is_forward else ()
    return Table(found.name, ("figure", "measured"), tuple(x for x in rows.items() if x[1]), notes)


def plot(found: Measured) -> Figure:
    subtitle = f"Measured; cutoffs {_listed(found.cutoffs_hz, 4) or 'none'}"
    figure = new_figure(found.name, subtitle, (9, 5.4))
    axes = figure.add_axes((0.08, 0.19, 0.89, 0.68))
    others = [route for route in found.measurement.routes if route != found.route]
    for route, colour in zip([found.route, *others[:5]], COLOURS, strict=False):
        f, db = thinned(found.frequency_hz, found.measurement.response.db(route))
        is_main = route == found.route
        style = "o-" if len(f) < 60 else "-"
        label = found.trace if is_main else route_name(route)
        width = 1.5 if is_main else 0.8
        axes.plot(f / 1e6, db, style, color=colour, lw=width, ms=3, zorder=2 + is_main, label=label)
    if found.cutoffs_hz:
        level = [found.peak_db - HALF_POWER_DB] * len(found.cutoffs_hz)
        mhz = np.array(found.cutoffs_hz) / 1e6
        axes.plot(mhz, level, "o", color=COLOURS[0], mfc="white", zorder=4, label="cutoff")
    axes.set_ylim(bottom=max(axes.get_ylim()[0], found.peak_db - 120))
    name = "Magnitude" if found.unit == "dB" else "Level"
    wide = found.start_hz > 0 and found.stop_hz > 50 * found.start_hz
    log = wide and np.median(found.frequency_hz) < found.stop_hz / 3
    frequency_axes(
        axes, (found.start_hz, found.stop_hz), f"{name} ({found.unit or 'dB'})", bool(log)
    )
    legend_below(figure, [axes])
    return figure


def files(found: Measured) -> dict[str, str | bytes]:
    return {f"{Path(found.name).stem}.measured.png": image_bytes(plot(found))}


def _listed(frequencies_hz: tuple[float, ...], most: int) -> str:
    texts = [value_text(f, "Hz", 5) for f in frequencies_hz]
    if len(set(texts)) < len(texts) or np.ptp([*frequencies_hz, *frequencies_hz[:1]] or [0]) < 1e5:
        texts = [value_text(f, "Hz", 8 if len(texts) > 1 else 5) for f in frequencies_hz]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if texts[most:] else "")
