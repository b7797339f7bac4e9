"""A Smith chart's grid. scikit-rf has one, but it loads pyplot and its global state."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

_VALUES = (0.2, 0.5, 1, 2, 5)


def smith_axes(axes: Axes, title: str, reach: float = 1.05) -> None:
    along = np.tan(np.linspace(-1.57, 1.57, 201))
    lines = [value + 1j * along * (1 + value) for value in _VALUES]
    lines += [np.abs(along) + 1j * value * sign for value in (0, *_VALUES) for sign in (1, -1)]
    points = [(z - 1) / (z + 1) for z in lines]
    grid = LineCollection([np.c_[g.real, g.imag] for g in points], colors="#DDDDDD", linewidths=0.6)
    axes.add_collection(grid)
    rim = np.exp(2j * np.pi * np.linspace(0, 1, 181))
    axes.plot(rim.real, rim.imag, color="#555555", lw=0.8)
    for value in (0.2, 1, 5):
        axes.text((value - 1) / (value + 1), 0.02, f"{value:g}", size=7, color="#888888")
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    axes.set_title(title, size=10)
    axes.set_axis_off()
