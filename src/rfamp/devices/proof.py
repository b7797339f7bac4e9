"""Run a written model in ngspice, and compare it with its table and its data sheet."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from rfamp.circuit.model import Element, Port, SpiceModel
from rfamp.circuit.response import Complexes, Floats
from rfamp.devices import gummel_poon as gp
from rfamp.devices.data import OHMS, Bias, Capacitance, Noise, Sheet, Table
from rfamp.devices.fitting import FT_MEASURED_AT, differences
from rfamp.engines import ngspice
from rfamp.engines.fixture import fixture, held_bias
from rfamp.engines.noise import noise_figure_db
from rfamp.units import format_quantity

_DB_PER_NEPER = 20 / math.log(10)
_OUTLIER = 4.5  # standard deviations, as the median of a column's errors estimates them
_LEAST_MISPRINT = 0.12  # in nepers or radians for S12 and S21, and as a vector for S11 and S22


@dataclass(frozen=True)
class Errors:
    """RMS differences: of S21 and S12 in dB, and of S11 and S22 as vectors."""

    s21_db: float
    s11: float
    s22: float
    s12_db: float


@dataclass(frozen=True)
class SheetFigure:
    label: str
    sheet: float
    model: float
    unit: str


@dataclass(frozen=True)
class Misprint:
    """A cell that lies far from a model which the other cells agree with."""

    vce_volts: float
    ic_amps: float
    frequency_hz: float
    cell: str  # such as "S12 magnitude"
    printed: float
    model: float


def simulated(model: SpiceModel, table: Table) -> Complexes:
    """The model's S-parameters at each row of the table."""
    s = np.empty_like(table.s)
    for bias in table.biases:
        rows = table.rows_at(bias)
        s[rows] = ngspice.solve(fixture(model, *bias), table.frequency_hz[rows]).s
    return s


def errors(model_s: Complexes, table_s: Complexes) -> Errors:
    """Over every cell that is known, misprints too."""
    error = differences(model_s, table_s)

    def rms(values: Floats) -> float:
        known = values[np.isfinite(values)]
        return float(np.sqrt(np.mean(known**2))) if len(known) else math.nan

    return Errors(
        s21_db=rms(error[:, 1, 0].real) * _DB_PER_NEPER,
        s11=rms(np.abs(error[:, 0, 0])),
        s22=rms(np.abs(error[:, 1, 1])),
        s12_db=rms(error[:, 0, 1].real) * _DB_PER_NEPER,
    )


def misprints(model_s: Complexes, table: Table) -> tuple[Misprint, ...]:
    with np.errstate(all="ignore"):
        ratio = np.log(model_s / table.s)
    is_reflection = np.eye(2, dtype=bool)
    sizes = np.abs(model_s), np.abs(table.s)
    parts = {
        "magnitude": (np.where(is_reflection, sizes[0] - sizes[1], ratio.real), sizes),
        "angle": (
            ratio.imag * np.where(is_reflection, np.minimum(*sizes), 1),
            (np.angle(model_s, deg=True), np.angle(table.s, deg=True)),
        ),
    }
    found = []
    for word, (error, (ours, printed)) in parts.items():
        size = np.abs(np.nan_to_num(error, posinf=0, neginf=0))
        limit = np.maximum(_OUTLIER * 1.48 * np.median(size, axis=0), _LEAST_MISPRINT)
        for row, out, into in np.argwhere(size > limit):
            where = (table.vce_volts[row], table.ic_amps[row], table.frequency_hz[row])
            values = float(printed[row, out, into]), float(ours[row, out, into])
            cell = f"S{out + 1}{into + 1} {word}"
            found.append(Misprint(float(where[0]), float(where[1]), float(where[2]), cell, *values))
    return tuple(sorted(found, key=lambda m: (m.vce_volts, m.ic_amps, m.frequency_hz)))


def sheet_figures(
    model: SpiceModel, parameters: gp.Parameters, table: Table, sheet: Sheet
) -> Iterator[SheetFigure]:
    """Each figure of the sheet beside the model's. `parameters` only find the quietest source."""
    middle = Bias(float(np.median(table.vce_volts)), float(np.median(table.ic_amps)))
    yield SheetFigure(f"hFE at {middle}", sheet.hfe or math.nan, held_bias(model, *middle).hfe, "")
    if given := sheet.transition:
        at_hz = FT_MEASURED_AT * given.ft_hz
        s = ngspice.solve(fixture(model, *given.bias), np.array([at_hz])).s
        ft_hz = at_hz * float(abs(gp.current_gain(s)[0]))
        yield SheetFigure(f"fT at {given.bias}", given.ft_hz, ft_hz, "Hz")
    if stated := sheet.capacitance:
        label = f"{stated.kind.title()} at {format_quantity(stated.vcb_volts, 'V')}"
        yield SheetFigure(label, stated.farads, _farads(model, stated), "F")
    for noise in sheet.noise:
        source = format_quantity(noise.source_ohms, "ohm") if noise.source_ohms else "best source"
        label = f"noise at {format_quantity(noise.frequency_hz, 'Hz')}, {noise.bias}, {source}"
        yield SheetFigure(label, noise.db, _noise_db(model, parameters, noise), "dB")


def _farads(model: SpiceModel, stated: Capacitance) -> float:
    """From the admittances of the transistor when it is all but off."""
    at_hz = 1e7
    s = ngspice.solve(fixture(model, stated.vcb_volts + 0.4, 1e-9), np.array([at_hz])).s[0]
    c = np.linalg.solve(np.eye(2) + s, np.eye(2) - s).imag / (2 * math.pi * at_hz * OHMS)
    through_emitter = 1 / (1 / c[0].sum() + 1 / c[1].sum()) if stated.kind == "cob" else 0
    return float(through_emitter - c[0, 1])


def _noise_db(model: SpiceModel, parameters: gp.Parameters, noise: Noise) -> float:
    source = complex(noise.source_ohms or 0)
    if not source:
        point = np.array([*noise.bias, noise.frequency_hz])[:, None]
        best = complex(gp.quietest_source(gp.two_port(parameters, *point)).ravel()[0])
        source = OHMS * (1 + best) / (1 - best)
    omega, ohms = 2 * math.pi * noise.frequency_hz, source.imag or 1e-6
    tuning = (
        Element("L", "Ltune", ("source", "in"), ohms / omega)
        if ohms > 0
        else Element("C", "Ctune", ("source", "in"), -1 / (omega * ohms))
    )
    rig = fixture(model, *noise.bias)
    ports = (Port("in", "source", source.real), rig.ports[1])
    tuned = replace(rig, ports=ports, elements=(*rig.elements, tuning))
    return float(noise_figure_db(tuned, (0, 1), np.array([noise.frequency_hz]))[0])
