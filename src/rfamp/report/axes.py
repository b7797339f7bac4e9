"""What all plots share: colours, MHz axes, masks, and saving."""

import io
import textwrap
import warnings
from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from rfamp.analysis.checks import Basis, Check, Mark
from rfamp.circuit.response import Band, Floats, Route
from rfamp.report.tables import one_line

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555")
_BASIS_STYLES: dict[Basis, tuple[str, str, str]] = {
    "aim": ("design aim", "#B22222", "v"),
    "simulation": ("reference simulation", "#000000", "x"),
    "bench": ("bench", "#7B3294", "o"),
    "data sheet": ("data sheet", "#8C510A", "s"),
    "reconstruction": ("reconstruction", "#777777", "D"),
}


def new_figure(title: str, subtitle: str, size_inches: tuple[float, float]) -> Figure:
    """A figure outside pyplot, so that no window or global state is involved."""
    figure = Figure(figsize=size_inches, dpi=110)
    top = 1 - 0.15 / size_inches[1]
    figure.text(0.08, top, plain(title, 90), va="top", size=13, weight="bold")
    figure.text(0.08, top - 0.27 / size_inches[1], plain(subtitle, 130), va="top", size=9)
    return figure


def plain(text: str, width: int = 60) -> str:
    """A user's text for a label: short, and not taken for a formula."""
    line = one_line(text)
    short = line if len(line) <= width else textwrap.wrap(line, width - 3)[0] + "..."
    return short.replace("$", r"\$")


def thinned(frequency_hz: Floats, values: Floats, most: int = 4000) -> tuple[Floats, Floats]:
    """A long trace as the lowest and highest point of each stretch, which draws the same."""
    size = 2 * len(values) // most
    if size < 4:
        return frequency_hz, values
    blocks = np.nan_to_num(values[: len(values) // size * size]).reshape(-1, size)
    starts = np.arange(len(blocks)) * size
    kept = np.unique([*(starts + blocks.argmin(1)), *(starts + blocks.argmax(1)), len(values) - 1])
    return frequency_hz[kept], values[kept]


def frequency_axes(axes: Axes, band: Band, label: str, log: bool = False) -> None:
    """Set up axes whose x values are in MHz."""
    if band[0] == band[1]:
        band = (0.9 * band[0], 1.1 * band[1] + 1)
    if log:
        decades = band[1] / band[0]
        steps = (1.0,) if decades > 2e3 else (1.0, 2.0, 5.0) if decades > 8 else None
        axes.set_xscale("log")
        if steps:
            axes.xaxis.set_major_locator(LogLocator(subs=steps))
        else:
            axes.set_xscale("linear")
        axes.xaxis.set_minor_formatter(NullFormatter())
    axes.xaxis.set_major_formatter(FuncFormatter(lambda mhz, _: f"{mhz:.9g}"))
    axes.set(xlim=(band[0] / 1e6, band[1] / 1e6), xlabel="Frequency (MHz)", ylabel=label)
    axes.grid(True, color="#DDDDDD", linewidth=0.6)
    axes.set_axisbelow(True)


def draw_marks(axes: Axes, checks: Iterable[Check], routes: Iterable[Route]) -> None:
    """Shade what masks forbid, and mark reference points and cutoffs, on the given routes."""
    shown = set(routes)
    for check in checks:
        for mark in check.rule.marks():
            if mark.route in shown:
                _draw_mark(axes, mark, check.basis)


def legend_below(figure: Figure, axes: Iterable[Axes]) -> None:
    """One legend for the figure, clear of the curves, with each label once."""
    entries = {
        label: handle
        for each in axes
        for handle, label in zip(*each.get_legend_handles_labels(), strict=True)
    }
    columns = int(figure.get_figwidth() / 2.1)
    figure.legend(
        entries.values(), entries, loc="lower center", ncols=columns, frameon=False, fontsize=9
    )


def image_bytes(figure: Figure, image_format: str = "png") -> bytes:
    stream = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")  # a title in any script
        figure.savefig(stream, format=image_format)
    return stream.getvalue()


def _draw_mark(axes: Axes, mark: Mark, basis: Basis) -> None:
    name, colour, marker = _BASIS_STYLES[basis]
    mhz = [edge / 1e6 for edge in mark.band]
    if mark.style == "cutoff":
        dashes = "--" if basis == "aim" else ":"
        axes.axvline(mhz[0], color=colour, ls=dashes, lw=1, label=f"cutoff: {name}")
    elif mark.style == "point" or mhz[0] == mhz[1]:
        axes.plot(mhz[0], mark.level_db, marker, color=colour, zorder=4, label=f"level: {name}")
    elif mark.route[0] == mark.route[1]:
        axes.plot(mhz, [mark.level_db] * 2, "-.", color=colour, lw=1, label="return-loss limit")
    else:
        beyond = 1e3 if mark.style == "at most" else -1e3
        label = f"mask: {name}"
        axes.fill_between(mhz, mark.level_db, beyond, color=colour, alpha=0.1, lw=0, label=label)
        axes.plot(mhz, [mark.level_db] * 2, color=colour, lw=1)
