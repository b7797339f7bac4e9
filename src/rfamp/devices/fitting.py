"""Find the one set of parameters that explains every bias point and the sheet's figures.

The search is bounded least squares on the parameters' logarithms. Each has a usual value that
pulls weakly, so that what the data leave open comes out ordinary and not at a bound.
"""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from rfamp.circuit.response import Complexes, Floats
from rfamp.devices import gummel_poon as gp
from rfamp.devices.data import OHMS, Sheet, Table

MAX_ROWS = 120  # a dense sweep is thinned to this for the search; errors count every row
PASSIVE_TO_HZ = 10e9
FT_MEASURED_AT = 0.1  # a sheet's fT is f |h21| at about this fraction of it
# What counts as one unit of misfit in S11, S12, S21 and S22: S12 and S21 as ratios.
_UNIT = np.array([[0.035, 0.12], [0.05, 0.035]])
_GAIN_WEIGHT = 2.0  # the size of S21 is printed more finely than its angle, and matters more


class Range(NamedTuple):
    low: float
    usual: float
    high: float
    spread: float = 1.0  # of the logarithm


def ranges(amps: float) -> dict[str, Range]:
    """The physical range of each parameter, for a chip made for about this current."""
    size = amps / 0.03

    def scaled(factor: float, low: float, usual: float, high: float) -> Range:
        return Range(low * factor, usual * factor, high * factor)

    return {
        "BF": Range(10, 90, 1000, 0.4),
        "VAF": Range(20, 50, 300, 0.4),
        "IKF": scaled(amps, 2, 10, 100),
        "RB": scaled(1 / size, 0.3, 12, 200),
        "RE": scaled(1 / size, 0.05, 0.8, 20),
        "RC": scaled(1 / size, 0.3, 6, 25),
        "CJE": scaled(size * 1e-12, 0.02, 1.2, 50),
        "CJC": scaled(size * 1e-12, 0.01, 0.8, 30),
        "MJC": Range(0.15, 0.33, 0.5, 0.3),
        "XCJC": Range(0.05, 0.3, 1.0),
        "TF": Range(0.5e-12, 22e-12, 2e-9),
        "XTF": Range(0.05, 3, 100),
        "ITF": scaled(amps, 0.5, 4, 30),
        "VTF": Range(2, 10, 100),
        "LB": Range(0.02e-9, 0.5e-9, 6e-9),
        "LBW": Range(0.02e-9, 0.6e-9, 4e-9),
        "LC": Range(0.02e-9, 0.6e-9, 6e-9),
        "LE": Range(0.02e-9, 0.5e-9, 4e-9),
        "CBE": Range(5e-15, 0.1e-12, 4e-12),
        "CBC": Range(2e-15, 0.08e-12, 1e-12),
        "CCE": Range(5e-15, 0.15e-12, 4e-12),
        "CB": Range(5e-15, 0.1e-12, 3e-12),
        "CC": Range(5e-15, 0.1e-12, 3e-12),
    }


def fit_parameters(
    table: Table, sheet: Sheet, start: Mapping[str, float] | None = None
) -> dict[str, float]:
    """The parameters, by SPICE name. `start` is an earlier result for the same part."""
    amps = _design_amps(table, sheet)
    limits = ranges(amps)
    low, usual, high = np.log([limit[:3] for limit in limits.values()]).T
    spread = np.array([limit.spread for limit in limits.values()])
    saturation_amps = amps * math.exp(-0.82 / gp.THERMAL_VOLTS)  # Vbe is 0.82 V at that current
    rows = _thinned(table)

    def residuals(x: Floats) -> Floats:
        """For a batch of parameter sets, ``x[set, parameter]``."""
        p = {name: np.exp(x[:, [i]]) for i, name in enumerate(limits)}
        p["IS"] = np.array(saturation_amps)
        parts = [_misfit(p, rows), *_sheet_misfits(p, rows, sheet), _activity(p, rows)]
        # An emitter junction is the more heavily doped, so its capacitance is not the smaller.
        parts.append(np.minimum(np.log(p["CJE"] / p["CJC"]), 0) / 0.05)
        return np.concatenate([*parts, (x - usual) / spread], axis=1)

    def jacobian(x: Floats) -> Floats:
        values = residuals(x + 1e-6 * np.eye(len(x) + 1, len(x), -1))
        return np.asarray((values[1:] - values[0]).T / 1e-6)

    guess = np.log([start[name] for name in limits]) if start else usual
    found = least_squares(
        lambda x: residuals(x[None])[0],
        np.clip(guess, low + 1e-3, high - 1e-3),
        jacobian,
        bounds=(low, high),
        ftol=1e-4 if start else 1e-8,
        max_nfev=30 if start else 150,
    )
    values = dict(zip(limits, np.exp(found.x), strict=True)) | {"IS": saturation_amps}
    # Three digits are more than the data fix, and come out the same on every machine.
    return {name: float(f"{value:.3g}") for name, value in values.items()}


def differences(model: Complexes, data: Complexes) -> Complexes:
    """Model less data: for S11 and S22 as vectors, for S12 and S21 as nepers + j radians."""
    with np.errstate(all="ignore"):
        return np.where(np.eye(2, dtype=bool), model - data, np.log(model / data))


def _design_amps(table: Table, sheet: Sheet) -> float:
    """Tables reach about as far as a part is useful; a single point lies well below that."""
    highest = float(table.ic_amps.max())
    if sheet.ratings.ic_max_amps:
        return max(highest, 0.7 * sheet.ratings.ic_max_amps)
    return highest if highest > 2 * table.ic_amps.min() else max(1.5 * highest, 0.02)


def _thinned(table: Table) -> Table:
    biases = table.biases
    each = max(MAX_ROWS // len(biases), 4)
    kept = []
    for bias in biases:
        rows = np.flatnonzero(table.rows_at(bias))
        kept.append(rows[np.unique(np.linspace(0, len(rows) - 1, each).round().astype(int))])
    return table.take(np.concatenate(kept))


def _misfit(p: gp.Parameters, table: Table) -> Floats:
    """Under Cauchy's loss, so that a misprint has next to no pull."""
    s = gp.two_port(p, table.vce_volts, table.ic_amps, table.frequency_hz).s
    error = differences(s, table.s) / _UNIT
    error[~np.isfinite(error)] = 0
    error.real[..., 1, 0] *= _GAIN_WEIGHT
    size = np.abs(error / 3) ** 2 + 1e-12
    error *= np.sqrt(np.log1p(size) / size * 50 / len(table.s))  # any table weighs as 50 rows
    return np.concatenate([error.real, error.imag], axis=1).reshape(len(s), -1)


def _sheet_misfits(p: gp.Parameters, table: Table, sheet: Sheet) -> Iterator[Floats]:
    middle = np.median([table.vce_volts, table.ic_amps], axis=1, keepdims=True)
    hfe = np.log(middle[1] / gp.operating(p, *middle).ib_amps)
    if sheet.hfe:
        yield (hfe - math.log(sheet.hfe)) / 0.02
    if sheet.ratings.hfe_min:  # a typical part lies inside the limits, not on them
        yield np.minimum(hfe - math.log(1.1 * sheet.ratings.hfe_min), 0) / 0.01
    if sheet.ratings.hfe_max:
        yield np.maximum(hfe - math.log(sheet.ratings.hfe_max / 1.1), 0) / 0.01
    if given := sheet.transition:
        at_hz = FT_MEASURED_AT * given.ft_hz
        s = gp.two_port(p, *np.array([*given.bias, at_hz])[:, None]).s
        yield np.log(at_hz * np.abs(gp.current_gain(s)) / given.ft_hz) / 0.04
    if measured := sheet.capacitance:
        farads = gp.junction_farads(p, measured.vcb_volts) + p["CBC"]
        if measured.kind == "cob":
            farads = farads + 1 / (1 / (p["CCE"] + p["CC"]) + 1 / (p["CJE"] + p["CBE"] + p["CB"]))
        yield np.log(farads / measured.farads) / 0.06
    if sheet.noise:
        points = np.array([[*noise.bias, noise.frequency_hz] for noise in sheet.noise])
        part = gp.two_port(p, *points.T)
        ohms = np.array([noise.source_ohms or np.nan for noise in sheet.noise])
        source = np.where(np.isnan(ohms), gp.quietest_source(part), (ohms - OHMS) / (ohms + OHMS))
        error_db = gp.noise_figure_db(part, source) - [noise.db for noise in sheet.noise]
        # Gentle within the rounding of a sheet, and steep beyond it.
        yield error_db / 0.1 * (1 + (error_db / 0.3) ** 2) / math.sqrt(len(sheet.noise))


def _activity(p: gp.Parameters, table: Table) -> Floats:
    """How far |S11| and |S22| come to 1 above the data, where nothing else holds them down."""
    top_hz = table.frequency_hz.max()
    frequency_hz = np.geomspace(1.5 * top_hz, max(PASSIVE_TO_HZ, 2 * top_hz), 8)
    ends = [table.ic_amps.argmin(), table.ic_amps.argmax()]
    vce, ic = (np.repeat(column[ends], 8) for column in (table.vce_volts, table.ic_amps))
    s = gp.two_port(p, vce, ic, np.tile(frequency_hz, 2)).s
    reflections = np.abs(np.diagonal(s, axis1=-2, axis2=-1)).reshape(len(s), -1)
    return np.asarray(np.maximum(reflections - 0.96, 0) / 0.005)
