"""Tune a design's values against its own checks."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator

from rfamp.analysis.checks import Verdict
from rfamp.analysis.design import Design
from rfamp.analysis.margins import values_of
from rfamp.analysis.simulate import gather, verdicts
from rfamp.analysis.trials import element_tolerances, matching
from rfamp.analysis.tuning import aims, problem_of, tuned
from rfamp.analysis.yields import estimate
from rfamp.circuit.model import UNIT_OF_KIND
from rfamp.circuit.preferred import series_name, values_between
from rfamp.circuit.response import Floats
from rfamp.engines.choice import choose_engine
from rfamp.errors import InputError, located, quoted
from rfamp.files.design import parse_design
from rfamp.files.editing import with_entries, with_expectations
from rfamp.files.tables import Table
from rfamp.tasks.designs import DesignLike, as_design
from rfamp.tasks.yields import spread_of
from rfamp.units import format_quantity, parse_positive

_REACH = 3.0  # the default bounds, as a ratio
_OUTDATED = "this reference describes the circuit as it was before tuning"
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Change:
    part: str
    unit: str
    before: float
    after: float


@dataclass(frozen=True, eq=False)
class Tuned:
    """The new design, with the verdicts before and after; and the yields, if tuned for that."""

    design: Design = field(repr=False)
    engine: str
    passed: bool
    changes: tuple[Change, ...]
    before: tuple[Verdict, ...]
    after: tuple[Verdict, ...]
    yields: tuple[float, float] | None


class _Request(Table):
    goal: Literal["margin", "yield"]
    series: Annotated[str, BeforeValidator(series_name)]
    coils: Literal["bought", "wound"] | None


def tune(
    design: DesignLike,
    *,
    vary: Sequence[str] | None = None,
    goal: str = "margin",
    series: str = "E24",
    coils: str | None = None,
    **spread: Any,
) -> Tuned:
    """Optimise values for the widest margin or the best yield, and end on standard values.

    Each of `vary` is a part's name, perhaps with ``*``, and perhaps bounds: ``"C1=2pF:10pF"``.
    By default all values written in the file vary. `spread` is as for `estimate_yield`.
    """
    design, request = (
        as_design(design),
        _Request.read({"goal": goal, "series": series, "coils": coils}),
    )
    elements, wanted = design.circuit.elements, spread_of(design, spread)
    with located(place="vary"):
        low, high = _bounds(design, [vary] if isinstance(vary, str) else vary)
    engine = choose_engine(design.circuit)

    def judged(each: Design) -> tuple[Verdict, ...]:
        return verdicts(each, gather(each, engine), ["distortion", "yield"])

    def menu(buys_coils: bool) -> list[Floats | None]:
        return [
            np.array(values_between(a / 1.5, b * 1.5, request.series))
            if buys_coils or e.kind != "L"
            else None
            for e, a, b in zip(elements, low, high, strict=True)
        ]

    sigmas = None
    if request.goal == "yield":
        sigmas = element_tolerances(design.circuit, dict(wanted.tolerances))
        sigmas = sigmas / (3 if wanted.distribution == "normal" else 3**0.5)
    has_coils = any(e.kind == "L" and a < b for e, a, b in zip(elements, low, high, strict=True))
    buys = [request.coils == "bought"] if request.coils or not has_coils else [True, False]
    with located(file=design.path or design.name):
        before = judged(design)
        values = tuned(problem_of(design, low, high), design.circuit, list(map(menu, buys)), sigmas)
        changes = tuple(
            Change(e.name, UNIT_OF_KIND[e.kind], e.value, new)
            for e, value in zip(elements, values.tolist(), strict=True)
            if value != e.value and (new := float(f"{value:.4g}")) != e.value
        )
        entries = {design.places[c.part]: format_quantity(c.after, c.unit) for c in changes}
        result = parse_design(with_entries(design.text, entries), design.name, design.folder)
        after = judged(result)
        result = _with_new_expectations(result, after)
        after = judged(result) if any(v.status != "pass" for v in after) else after
        yields = None
        if request.goal == "yield":
            unchanged = replace(result, circuit=design.circuit)
            yields = (
                estimate(unchanged, wanted, None).fraction,
                estimate(result, wanted, None).fraction,
            )
    passed = all(verdict.status == "pass" or verdict.known_miss == _OUTDATED for verdict in after)
    return Tuned(result, engine.name, passed, changes, before, after, yields)


def _bounds(design: Design, vary: Sequence[str] | None) -> tuple[Floats, Floats]:
    elements = design.circuit.elements
    names, values = [element.name for element in elements], values_of(design.circuit)
    low, high = values.copy(), values.copy()
    for item in vary or ["*"]:
        pattern, _, span = item.partition("=")
        written = [n for n in matching(pattern.strip(), names) if names[n] in design.places]
        if not written:
            raise InputError(
                f"no value of {quoted(pattern)} is written in this file; tune the file that has "
                "it, or write a specification out with `rfamp filter`"
            )
        for n in written:
            ends = [
                parse_positive(x, UNIT_OF_KIND[elements[n].kind]) for x in span.split(":") if span
            ]
            if span and (len(ends) != 2 or ends[0] >= ends[1]):
                raise InputError(f"{quoted(item)} needs two bounds, lower first, as in C1=2pF:10pF")
            low[n], high[n] = ends or (values[n] / _REACH, values[n] * _REACH)
    return low, high


def _with_new_expectations(design: Design, found: Sequence[Verdict]) -> Design:
    """A known miss that now holds is one no more; a reference to the old circuit becomes one."""
    aimed, judged = aims(design.checks), iter(found)
    reasons: dict[int, str] = {}
    for index, check in enumerate(design.checks):
        status = next(judged).status if check.cost == "small signal" else ""
        if status == "unexpected pass":
            reasons[index] = ""
        elif status == "fail" and check not in aimed:
            reasons[index] = _OUTDATED
            _log.warning("references to the circuit before tuning are now marked as known misses")
    return parse_design(with_expectations(design.text, reasons), design.name, design.folder)
