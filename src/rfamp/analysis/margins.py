"""The checks on S-parameters as functions of part values, for thousands of trials at a time."""

from collections.abc import Callable, Sequence

import numpy as np

from rfamp.analysis.checks import Rule
from rfamp.analysis.rules import BandLimit, Curves, Cutoffs, Level
from rfamp.circuit.model import Circuit
from rfamp.circuit.response import Band, Floats, Route
from rfamp.engines import batch

FastRule = Cutoffs | Level | BandLimit
Terms = Callable[
    [Floats], Floats
]  # values[trial, element] to margins[trial, term], each in `unit`s


def fast_rules(rules: Sequence[Rule]) -> list[FastRule]:
    return [rule for rule in rules if isinstance(rule, FastRule)]


def unit(rule: FastRule) -> float:
    """A margin that is worth as much as one unit of any other rule's."""
    if not isinstance(rule, BandLimit):
        return rule.tolerance
    if rule.quantity == "gain":
        return 1.0
    if rule.quantity == "return loss":
        return 3.0
    return rule.limit_db / 2 if rule.bound == "at most" else 6.0


def routes_of(rules: Sequence[FastRule]) -> list[Route]:
    return list(dict.fromkeys(rule.route for rule in rules))


def grids_hz(rules: Sequence[FastRule], span: Band, points: int) -> list[Floats]:
    """`points` across each band, closest at its edges; and for cutoffs, the whole span."""
    along = (1 - np.cos(np.linspace(0, np.pi, points))) / 4 + np.linspace(0, 0.5, points)
    bands = dict.fromkeys(band for rule in rules for band in rule.bands_hz)
    grids = [np.array([low, *(low * (high / low) ** along[1:-1]), high]) for low, high in bands]
    if any(isinstance(rule, Cutoffs) for rule in rules):
        grids.append(np.geomspace(*span, 301))
    return grids


def scaled_terms(rules: Sequence[FastRule], curves: Curves) -> Floats:
    terms = [rule.point_margins(curves) / unit(rule) for rule in rules]
    return np.nan_to_num(np.concatenate(terms, axis=-1), nan=-100.0)  # a cutoff that has vanished


def passive_terms(
    circuit: Circuit, rules: Sequence[FastRule], span: Band, points: int = 41
) -> Terms:
    prepared = batch.prepare(circuit, np.unique(np.concatenate(grids_hz(rules, span, points))))
    routes = routes_of(rules)
    return lambda values: scaled_terms(rules, batch.gains(prepared, values, routes))


def values_of(circuit: Circuit) -> Floats:
    return np.array([element.value for element in circuit.elements])
