"""A fitted transistor, with the evidence of how well it fits."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from rfamp import progress
from rfamp.circuit.model import SpiceModel
from rfamp.circuit.response import Complexes
from rfamp.devices import proof
from rfamp.devices.data import Sheet, Table
from rfamp.devices.fitting import fit_parameters
from rfamp.devices.subcircuit import in_parallel, subcircuit_text
from rfamp.errors import InputError

GOOD_S21_DB, GOOD_REFLECTION, GOOD_NOISE_DB = 0.4, 0.06, 0.5
_MOST_LEFT_OUT = 5
_LEAST_ROWS = 3
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class LeftOut:
    """The errors at one bias point, of a model fitted to the others."""

    vce_volts: float
    ic_amps: float
    errors: proof.Errors


@dataclass(frozen=True, eq=False)
class Fit:
    """A transistor model, and how it compares with its data when ngspice runs it."""

    name: str
    errors: proof.Errors
    left_out: tuple[LeftOut, ...]
    figures: tuple[proof.SheetFigure, ...]
    misprints: tuple[proof.Misprint, ...]
    parameters: Mapping[str, float] = field(repr=False)
    model: SpiceModel = field(repr=False)
    table: Table = field(repr=False)
    model_s: Complexes = field(repr=False)
    source: str = ""
    derivation: str = ""  # if set, the evidence is that of the part it is derived from


def fit(name: str, table: Table, sheet: Sheet) -> Fit:
    """`name` must be a plain identifier."""
    if np.isfinite(table.s[:, 1, 0]).sum() < _LEAST_ROWS:
        raise InputError(f"a fit needs S21 at {_LEAST_ROWS} or more points; give more data")
    if len(table.biases) == 1:
        _log.warning(
            "there is one bias point only (%s), so the model's behaviour at any other is a guess",
            table.biases[0],
        )
    if not sheet.noise:
        _log.warning("no noise figure is given, so the model's noise may be off by 2 dB or more")
    parameters = fit_parameters(table, sheet)
    model = _model(name, parameters, table, sheet)
    model_s = proof.simulated(model, table)
    arrays = {key: np.array([value]) for key, value in parameters.items()}
    result = Fit(
        name=name,
        errors=proof.errors(model_s, table.s),
        left_out=_left_out(parameters, table, sheet),
        figures=tuple(proof.sheet_figures(model, arrays, table, sheet)),
        misprints=proof.misprints(model_s, table),
        parameters=parameters,
        model=model,
        table=table,
        model_s=model_s,
        source=sheet.source,
    )
    _warn_if_poor(result)
    return result


def derived(chip: Fit, name: str, chips: int, sheet: Sheet) -> Fit:
    """The part that is `chips` of the fitted one in parallel, with the ratings of `sheet`."""
    parameters = in_parallel(chip.parameters, chips)
    model = _model(name, parameters, replace(chip.table, ic_amps=chip.table.ic_amps * chips), sheet)
    derivation = f"derived, not fitted: {chips} {chip.name} chips in parallel"
    return replace(chip, name=name, parameters=parameters, model=model, derivation=derivation)


def _model(name: str, parameters: Mapping[str, float], table: Table, sheet: Sheet) -> SpiceModel:
    text = subcircuit_text(name, table.kind, parameters)
    return SpiceModel(name, text, ("C", "B", "E"), table.kind, sheet.ratings, table.coverage)


def _left_out(start: Mapping[str, float], table: Table, sheet: Sheet) -> tuple[LeftOut, ...]:
    """Of many bias points a few are tried, from the first to the last."""
    biases = table.biases
    chosen = np.unique(np.linspace(0, len(biases) - 1, _MOST_LEFT_OUT).round().astype(int))
    found: list[LeftOut] = []
    for bias in [biases[index] for index in chosen] if len(biases) > 1 else []:
        progress.report("Leaving out bias points", len(found), len(chosen))
        rows = table.rows_at(bias)
        model = _model("trial", fit_parameters(table.take(~rows), sheet, start), table, sheet)
        unseen = table.take(rows)
        found.append(LeftOut(*bias, proof.errors(proof.simulated(model, unseen), unseen.s)))
    return tuple(found)


def _warn_if_poor(result: Fit) -> None:
    found = result.errors
    if found.s21_db > GOOD_S21_DB or max(found.s11, found.s22) > GOOD_REFLECTION:
        _log.warning(
            "the fit misses the usual %g dB in S21 or %g in S11 and S22; look at the plot, check "
            "that the data is of a bipolar transistor at this bias, or fit a narrower band",
            GOOD_S21_DB,
            GOOD_REFLECTION,
        )
    for figure in result.figures:
        if figure.unit == "dB" and abs(figure.model - figure.sheet) > GOOD_NOISE_DB:
            _log.warning("the model misses the %s by over %g dB", figure.label, GOOD_NOISE_DB)
