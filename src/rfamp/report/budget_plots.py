"""A building's level diagram, the levels of all its outlets, and its height pattern."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from rfamp.matv.budget import Budget
from rfamp.report.axes import COLOURS, legend_below, new_figure, plain

_WINDOW = "#009E73"
_MOST_BARS = 400
_MOST_PATTERNS = len(COLOURS)


def plot(budget: Budget) -> Figure:
    figure = new_figure(budget.title, _subtitle(budget), (9, 8.4))
    upper = figure.add_axes((0.08, 0.54, 0.89, 0.37))
    lower = figure.add_axes((0.08, 0.12, 0.89, 0.34))
    _draw_paths(upper, budget)
    _draw_outlets(lower, budget)
    upper.legend(loc="upper right", fontsize=8, framealpha=0.85)
    lower.legend(
        loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=5, frameon=False, fontsize=8
    )
    return figure


def figures(budget: Budget) -> list[tuple[str, Figure]]:
    """Each with its caption."""
    caption = (
        "Level diagram: the way to the weakest and to the strongest outlet, "
        "and below it the range of every outlet over the channels."
    )
    found = [(caption, plot(budget))]
    if pattern := height_pattern(budget):
        found.append(("Height pattern: the aerial's level against its height.", pattern))
    return found


def height_pattern(budget: Budget) -> Figure | None:
    """None if no channel has a ground reflection. Of many channels, some across the band."""
    reflected = [(c, c.reflection) for c in budget.channels if c.reflection]
    if not reflected:
        return None
    figure = new_figure(budget.title, "Height pattern over flat, mirror-like ground", (9, 5.4))
    axes = figure.add_axes((0.08, 0.22, 0.89, 0.65))
    shown = np.unique(np.linspace(0, len(reflected) - 1, _MOST_PATTERNS).round().astype(int))
    top_m = max(max(ground.reach_m[1], ground.aerial_m) for _, ground in reflected)
    heights_m, peaks = np.linspace(0, 1.05 * top_m, 1500), []
    for index, colour in zip(shown, COLOURS, strict=False):
        channel, ground = reflected[index]
        direct_dbuv = channel.level_dbuv - ground.gain_db(ground.aerial_m)
        levels = direct_dbuv + ground.gain_db(heights_m)
        axes.plot(heights_m, levels, color=colour, lw=1.3, label=_label(channel.name))
        axes.plot(ground.aerial_m, channel.level_dbuv, "o", color=colour)
        peaks += [levels.max(), channel.level_dbuv + 20]
    axes.plot([], [], "o", color="#555555", label="as mounted")
    if best_m := budget.best_height_m:
        axes.axvline(best_m, color="black", ls="--", lw=1, label=f"best height, {best_m:.1f} m")
    axes.set(xlim=(0, heights_m[-1]), ylim=(min(peaks) - 30, max(peaks[::2]) + 3))
    _label_axes(axes, "Height of the aerial (m)")
    legend_below(figure, [axes])
    return figure


def _label(text: str, width: int = 22) -> str:
    """Matplotlib leaves out of the legend what begins with an underscore."""
    return plain(text, width).lstrip("_")


def _subtitle(budget: Budget) -> str:
    levels, failing = budget.signals.levels_dbuv, sum(bool(o.faults) for o in budget.outlets)
    span = f"{levels.min():.2f} to {levels.max():.2f} dBµV"
    return f"Outlets from {span}; {failing:,} of {len(levels):,} fail"


def _draw_paths(axes: Axes, budget: Budget) -> None:
    tree, signals = budget.building.tree, budget.signals
    levels, needs = signals.levels_dbuv, signals.needs
    extremes = {"weakest": levels - needs.min_dbuv, "strongest": needs.max_dbuv - levels}
    for (word, margins), colour in zip(extremes.items(), COLOURS, strict=False):
        row, column = divmod(int(margins.argmin()), margins.shape[1])
        path, channel = tree.path(tree.outlets[row]), budget.channels[column]
        metres = np.cumsum([0, *(tree.parts[node].length_m for node in path)])
        along = [*signals.inputs_dbuv[path, column], levels[row, column]]
        label = f"{word}: {plain(budget.outlets[row].name, 36)}, {plain(channel.name, 12)}"
        axes.plot(metres, along, color=colour, lw=1.5, label=label)
        axes.plot(metres[-1], along[-1], "o", color=colour)
    _draw_windows(axes, budget)
    _label_axes(axes, "Cable from the input (m)")


def _draw_outlets(axes: Axes, budget: Budget) -> None:
    """In a large building, one bar stands for several neighbours."""
    levels = budget.signals.levels_dbuv
    starts = np.arange(0, len(levels), -(-len(levels) // _MOST_BARS))
    lows = np.minimum.reduceat(levels.min(axis=1), starts)
    highs = np.maximum.reduceat(levels.max(axis=1), starts)
    fails = np.logical_or.reduceat([bool(each.faults) for each in budget.outlets], starts)
    width = float(np.clip(350 / len(starts), 1, 6))
    for which, colour, label in ((~fails, "#555555", "passes"), (fails, "#B22222", "fails")):
        if which.any():
            at = starts[which] + 1
            axes.vlines(at, lows[which], highs[which], color=colour, lw=width, label=label)
            axes.plot([*at, *at], [*lows[which], *highs[which]], "s", color=colour, ms=width, mew=0)
    _draw_windows(axes, budget)
    axes.set_xlim(0, len(levels) + 1)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    _label_axes(axes, "Outlet, in the order of the file")


def _draw_windows(axes: Axes, budget: Budget) -> None:
    services = list(dict.fromkeys(channel.service for channel in budget.channels))[:3]
    for service, colour in zip(services, (_WINDOW, COLOURS[4], COLOURS[3]), strict=False):
        low, high = service.min_dbuv, service.max_dbuv
        label = f"{_label(service.name)}, {low:g} to {high:g} dBµV"
        axes.axhspan(low, high, color=colour, alpha=0.14, lw=0, zorder=0, label=label)


def _label_axes(axes: Axes, xlabel: str) -> None:
    axes.set(xlabel=xlabel, ylabel="Level (dBµV)")
    axes.grid(True, color="#DDDDDD", linewidth=0.6)
    axes.set_axisbelow(True)
