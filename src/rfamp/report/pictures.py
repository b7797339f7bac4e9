"""A Matplotlib figure for a page: its SVG, and the numbers that a pointer reads from it."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from rfamp.report.axes import image_bytes, thinned

_MOST_POINTS = 1200


@dataclass(frozen=True)
class Picture:
    """`svg` is markup that is safe in a page: its writer has escaped all text."""

    caption: str
    svg: str
    panels: tuple[dict[str, Any], ...] = ()


def picture(figure: Figure, caption: str = "") -> Picture:
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "rfamp"}):
        text = image_bytes(figure, "svg").decode()
    svg = re.sub(r"<(metadata|style)\b.*?</\1>", "", text[text.index("<svg") :], flags=re.DOTALL)
    panels = tuple(panel for axes in figure.axes if axes.axison and (panel := _panel(axes)))
    return Picture(caption, svg, panels)


def _panel(axes: Axes) -> dict[str, Any] | None:
    lines = []
    for line in axes.lines:
        x, y = np.asarray(line.get_xydata(), float).reshape(-1, 2).T
        is_curve = len(x) > 2 and line.get_transform() == axes.transData and (np.diff(x) >= 0).all()
        if is_curve:
            x, y = thinned(x[np.isfinite(y)], y[np.isfinite(y)], _MOST_POINTS)
            label = str(line.get_label())
            lines.append(
                {
                    "label": "" if label.startswith("_") else label.replace(r"\$", "$"),
                    "colour": to_hex(line.get_color()),
                    "dots": line.get_linestyle() == "None",
                    "x": [float(f"{each:.8g}") for each in x],
                    "y": [float(f"{each:.5g}") for each in y],
                }
            )
    if not lines:
        return None
    return {
        "box": list(map(float, axes.get_position().extents)),
        "limits": list(map(float, axes.get_xlim())),
        "log": axes.get_xscale() == "log",
        "xlabel": axes.get_xlabel() or "Frequency (MHz)",
        "ylabel": axes.get_ylabel(),
        "lines": lines,
    }
