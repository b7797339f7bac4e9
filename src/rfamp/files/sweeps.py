"""``[sweep]``, and the sweep of a design that gives none."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from rfamp.circuit.model import IDEAL, Circuit
from rfamp.circuit.response import Band
from rfamp.circuit.sweep import MAX_POINTS, Sweep
from rfamp.engines.linear import poles_hz
from rfamp.errors import InputError
from rfamp.files.tables import Frequency, Table
from rfamp.units import format_band, format_quantity

_ANY_RF_BAND = (1e6, 2e9)


class SweepTable(Table):
    start: Frequency
    stop: Frequency
    points: int = 1001
    spacing: Literal["linear", "log"] = "linear"

    def sweep(self) -> Sweep:
        if self.start >= self.stop * (1 - 1e-9):
            raise InputError("start and stop are swapped or equal; start at the lower frequency")
        if not 2 <= self.points <= MAX_POINTS:
            raise InputError(
                f"{self.points} is out of range; choose 2 to {MAX_POINTS}", place="points"
            )
        return Sweep(self.start, self.stop, self.points, self.spacing)


def default_sweep(circuit: Circuit, suggested: Sweep | None, bands: Sequence[Band]) -> Sweep:
    """The section's own sweep, or one around the circuit's resonances; widened to every check."""
    sweep = suggested or Sweep(*_natural_band(circuit), spacing="log")
    start = min([sweep.start_hz, *(low for low, _ in bands)])
    stop = max([sweep.stop_hz, *(high for _, high in bands)])
    return replace(sweep, start_hz=start, stop_hz=stop)


def require_covered(sweep: Sweep, bands: Sequence[Band]) -> None:
    for low, high in bands:
        if low < sweep.start_hz or high > sweep.stop_hz:
            raise InputError(
                f"{format_band(low, high)} is outside the sweep, {format_band(*sweep.band)}; "
                "widen [sweep] or correct the check"
            )


def sweep_lines(sweep: Sweep) -> list[str]:
    """The TOML for a computed sweep, with its ends rounded as far as its width allows."""
    digits = 3 + max(0, int(-np.log10(1 - sweep.start_hz / sweep.stop_hz)))
    return [
        "[sweep]",
        f'start = "{format_quantity(sweep.start_hz, "Hz", digits)}"',
        f'stop = "{format_quantity(sweep.stop_hz, "Hz", digits)}"',
        f"points = {sweep.points}",
        f'spacing = "{sweep.spacing}"',
    ]


def _natural_band(circuit: Circuit) -> Band:
    if blocks := circuit.data_blocks:
        return max(b.frequency_hz[0] for b in blocks), min(b.frequency_hz[-1] for b in blocks)
    if circuit.is_active:
        return _ANY_RF_BAND
    ideal = tuple(replace(element, parasitics=IDEAL) for element in circuit.elements)
    sizes = np.abs(poles_hz(replace(circuit, elements=ideal), 1e7))
    sizes = sizes[sizes > 10]  # a node between capacitors has a pole at DC
    if not len(sizes):
        return _ANY_RF_BAND
    reach = 300 if len(sizes) == 1 else 10  # a first-order response nears its top slowly
    return float(f"{sizes.min() / reach:.2g}"), float(f"{sizes.max() * reach:.2g}")
