"""The plot of a simulated design: the whole sweep, and below it the details that matter."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rfamp.analysis.amplifier import Amplifier
from rfamp.analysis.figures import HALF_POWER_DB
from rfamp.analysis.simulate import Result, RouteResult
from rfamp.analysis.survey import merged
from rfamp.circuit.response import Band, Response
from rfamp.report import amplifier_plots
from rfamp.report.axes import (
    COLOURS,
    draw_marks,
    frequency_axes,
    legend_below,
    new_figure,
    plain,
    thinned,
)
from rfamp.report.tables import tally, value_text


def plot(result: Result) -> Figure:
    """A Matplotlib figure of the result, with its masks and reference points."""
    design = result.design
    found = ", ".join(value_text(f, "Hz") for f in result.cutoffs_hz[:4])
    cutoffs = f"; cutoffs {found}" if found and len(result.routes) == 1 else ""
    subtitle = f"Simulated with {result.engine}{cutoffs}; {tally(result.verdicts)}"
    if result.amplifier and result.amplifier.bands:
        return _plot_amplifier(result, result.amplifier, subtitle)
    figure = new_figure(design.title, subtitle, (9, 7.2))
    # Fixed margins: a layout engine would draw everything twice.
    grid = figure.add_gridspec(
        2, 2, height_ratios=(3, 2), left=0.08, right=0.97, top=0.9, bottom=0.17, hspace=0.27
    )
    whole, detail, delay = (figure.add_subplot(c) for c in (grid[0, :], grid[1, 0], grid[1, 1]))
    curves = merged([result.response, result.survey])
    draw_response(whole, result, curves)
    band = _detail_band(result)
    log = design.sweep.spacing == "log"
    _draw_gains(detail, result, curves)
    peaks = [each.figures.peak_db for each in result.routes]
    detail.set_ylim(min(peaks) - 4, max(peaks) + 0.5)
    frequency_axes(detail, band, "Pass band (dB)", log)
    shown = (result.frequency_hz >= band[0]) & (result.frequency_hz <= band[1])
    for each, colour in zip(result.routes, COLOURS * 8, strict=False):
        audible = shown & (each.gain_db > each.figures.peak_db - 40)
        delay_ns = np.where(audible, each.group_delay_s * 1e9, np.nan)
        delay.plot(result.frequency_hz / 1e6, delay_ns, color=colour)
    frequency_axes(delay, band, "Group delay (ns)", log)
    legend_below(figure, [whole])
    return figure


def _plot_amplifier(result: Result, amplifier: Amplifier, subtitle: str) -> Figure:
    figure = new_figure(result.design.title, subtitle, (11, 8.4))
    grid = figure.add_gridspec(
        2,
        4,
        height_ratios=(2, 1),
        left=0.08,
        right=0.98,
        top=0.92,
        bottom=0.16,
        hspace=0.27,
        wspace=0.33,
    )
    whole = figure.add_subplot(grid[0, :])
    noise, stability, match, circles = (figure.add_subplot(grid[1, n]) for n in range(4))
    draw_response(whole, result, merged([result.response, result.survey]))
    amplifier_plots.draw_noise(noise, amplifier)
    amplifier_plots.draw_stability(stability, amplifier)
    amplifier_plots.draw_match(match, result, amplifier)
    amplifier_plots.draw_circles(circles, amplifier)
    legend_below(figure, [whole, stability, match, circles])
    return figure


def draw_response(axes: Axes, result: Result, curves: Response) -> None:
    """Gain and input reflection over the whole sweep."""
    design = result.design
    _draw_gains(axes, result, curves)
    if curves.transfer == "power":
        sources = list(dict.fromkeys(each.route[0] for each in result.routes))
        for port, colour in zip(sources, COLOURS * 2, strict=False):
            axes.plot(
                curves.frequency_hz / 1e6,
                curves.db((port, port)),
                color=colour if len(sources) > 1 else COLOURS[4 if len(result.routes) > 1 else 1],
                lw=0.9,
                ls="--",
                label=f"S{port + 1}{port + 1}",
            )
        draw_marks(axes, design.checks, [(port, port) for port in sources])
    colours = dict(zip(design.routes, COLOURS * 8, strict=False))
    for bench in (each.overlay for each in result.bench if each.is_as_drawn):
        f, db = thinned(bench.frequency_hz, bench.measured_db)
        colour, size = colours.get(bench.route, COLOURS[6]), 4 if len(f) < 120 else 1
        axes.plot(f / 1e6, db, "D", color=colour, ms=size, alpha=0.7, label="bench reading")
    top = max(0, *(each.figures.peak_db for each in result.routes))
    levels = [mark.level_db for check in design.checks for mark in check.rule.marks()]
    highest = [each.overlay.measured_db.max() for each in result.bench if each.is_as_drawn]
    lowest = min(float(curves.db(each.route).min()) for each in result.routes)
    axes.set_ylim(
        min(max(lowest, top - 80), min(top, 0) - 30, *(x - 8 for x in levels)),
        max([top, *highest]) + 4,
    )
    label = "Magnitude" if curves.transfer == "power" else f"{curves.transfer.title()} transfer"
    frequency_axes(axes, design.sweep.band, f"{label} (dB)", design.sweep.spacing == "log")


def _draw_gains(axes: Axes, result: Result, curves: Response) -> None:
    for each, colour in zip(result.routes, COLOURS * 8, strict=False):
        mhz = curves.frequency_hz / 1e6
        axes.plot(mhz, curves.db(each.route), color=colour, lw=1.7, label=_label(result, each))
        cutoffs = np.array(each.figures.cutoffs_hz) / 1e6
        if len(cutoffs):
            level = np.full(len(cutoffs), each.figures.peak_db - HALF_POWER_DB)
            axes.plot(cutoffs, level, "o", color=colour, mfc="white", label="simulated cutoff")
    draw_marks(axes, result.design.checks, result.design.routes)


def _label(result: Result, each: RouteResult) -> str:
    if result.response.transfer != "power":
        return f"{result.response.transfer} transfer"
    name = f"S{each.route[1] + 1}{each.route[0] + 1}"
    return plain(f"{name} {each.source} to {each.load}", 28) if len(result.routes) > 1 else name


def _detail_band(result: Result) -> Band:
    """The pass bands, with a little of each skirt."""
    start, stop = result.design.sweep.band
    if any(each.figures.shape in ("bandstop", "multiband") for each in result.routes):
        return start, stop
    low = min(each.figures.pass_band_hz[0] for each in result.routes)
    high = max(each.figures.pass_band_hz[1] for each in result.routes)
    spare = 0.15 * (high - low)
    return max(start, low - spare, low * 0.7), min(stop, high + spare)
