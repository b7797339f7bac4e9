"""The panels of an amplifier's plot: noise, stability, and Smith charts of match and stability."""

import numpy as np
from matplotlib.axes import Axes

from rfamp.analysis.amplifier import Amplifier
from rfamp.analysis.simulate import Result
from rfamp.analysis.stability import load_circle, lowest, two_port
from rfamp.report.axes import COLOURS, frequency_axes, plain
from rfamp.report.smith import smith_axes
from rfamp.units import format_quantity

OUTPUT_COLOUR = "#555555"
_REACH = 1.35


def draw_noise(axes: Axes, amplifier: Amplifier) -> None:
    for band, colour in zip(amplifier.bands, COLOURS * 8, strict=False):
        axes.plot(band.noise_curve[0] / 1e6, band.noise_curve[1], ".-", ms=2, color=colour)
    edges = [f for band in amplifier.bands for f in band.band_hz]
    frequency_axes(axes, (min(edges) * 0.9, max(edges) * 1.1), "Noise figure (dB)", log=True)
    axes.set_ylim(0, min(40, 1.3 * max(band.noise_figure_db[1] for band in amplifier.bands) + 0.5))


def draw_stability(axes: Axes, amplifier: Amplifier) -> None:
    for each in amplifier.stability:
        mhz, (mus, ks) = each.response.frequency_hz / 1e6, lowest(each.response)
        if each.block:
            axes.plot(mhz, mus, color="#999999", lw=0.7, label="μ of each stage")
        else:
            axes.plot(mhz, mus, color=COLOURS[3], lw=1.5, zorder=3, label="μ")
            axes.plot(mhz, ks, color=COLOURS[3], lw=1, ls=":", zorder=3, label="K")
    axes.axhspan(-1, 1, color="#B22222", alpha=0.1, lw=0)
    axes.set_ylim(max(-0.5, min(0.8, *(each.mu - 0.1 for each in amplifier.stability))), 3)
    frequency_axes(axes, amplifier.stability[0].band_hz, "μ and K", log=True)


def draw_match(axes: Axes, result: Result, amplifier: Amplifier) -> None:
    smith_axes(axes, "Match in band\n(dot: lowest frequency)")
    for band, colour in zip(amplifier.bands, COLOURS * 8, strict=False):
        inside = result.survey.within(band.band_hz)
        for port, shade, label in zip(
            band.route, (colour, OUTPUT_COLOUR), ("", "output match"), strict=True
        ):
            s = inside.s[:, port, port]
            axes.plot(s.real, s.imag, "o-", markevery=[0], ms=3, color=shade, label=label)


def draw_circles(axes: Axes, amplifier: Amplifier) -> None:
    """Where a source or load would make the least stable two-port oscillate, at its worst."""
    two_ports = [each for each in amplifier.stability if len(each.response.ports) == 2]
    worst = min(two_ports or amplifier.stability, key=lambda each: each.mu)
    response = worst.response
    index = int(np.argmin(np.abs(response.frequency_hz - worst.mu_hz)))
    s = two_port(response, (0, len(response.ports) - 1))[index]
    where = f"{plain(worst.block, 14)} at {format_quantity(worst.mu_hz, 'Hz', 3)}".strip()
    smith_axes(axes, f"Stability circles\n(worst: {where})", _REACH)
    x, y = np.meshgrid(*[np.linspace(-_REACH, _REACH, 81)] * 2)
    turn = np.exp(2j * np.pi * np.linspace(0, 1, 1441))
    for m, colour, label in ((s[::-1, ::-1], COLOURS[2], "sources"), (s, COLOURS[4], "loads")):
        centre, radius = load_circle(m)
        circle = centre + min(radius, 1e6) * turn
        axes.plot(circle.real, circle.imag, color=colour, lw=1, label=f"unstable {label} (shaded)")
        excess = np.abs(m[0, 0] - np.linalg.det(m) * (x + 1j * y)) - np.abs(
            1 - m[1, 1] * (x + 1j * y)
        )
        axes.contourf(x, y, excess, [0, 1e30], colors=colour, alpha=0.15)
