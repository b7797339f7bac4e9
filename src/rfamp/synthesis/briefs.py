"""Each kind of request as a brief: the rules to meet, and the ladders that might."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from rfamp.analysis.figures import HALF_POWER_DB
from rfamp.analysis.margins import FastRule
from rfamp.analysis.rules import BandLimit, Cutoffs
from rfamp.circuit.ladder import Arm, Position, ladder_circuit
from rfamp.circuit.sweep import Sweep
from rfamp.engines import linear
from rfamp.synthesis import matching
from rfamp.synthesis.buildable import Ladders
from rfamp.synthesis.filters import (
    frequencies_hz,
    half_power_hz,
    stop_edge,
    suitable_sweep,
    synthesise,
)
from rfamp.synthesis.mask import Line, Mask, Structure, sections, starts, structures
from rfamp.synthesis.multiplexer import multiplexer_candidates, multiplexer_rules
from rfamp.synthesis.pads import least_loss_db
from rfamp.synthesis.search import Candidate
from rfamp.synthesis.specification import WITH_ZEROS, Family, FilterSpec, Topology
from rfamp.units import format_band, format_quantity

_FAMILIES: tuple[Family, ...] = ("butterworth", "chebyshev", "elliptic", "inverse-chebyshev")
_MATCHED_DB = 25.0


@dataclass(frozen=True)
class Brief:
    """With `exact` ladders, ideal parts need no search."""

    title: str
    rules: Sequence[FastRule]
    sweep: Sweep
    working_hz: float  # where the coils' Q counts most
    candidates: Sequence[Candidate]
    exact: Ladders | None = None
    digits: int = 6


def classical_brief(spec: FilterSpec, is_real: bool) -> Brief:
    arms, sweep = synthesise(spec), suitable_sweep(spec)
    low, high = spec.cutoffs_hz[0], spec.cutoffs_hz[-1]
    # A narrow band magnifies rounding, and so does a high order.
    digits = 6 + (spec.order > 7) + (int(math.log10(high / (high - low))) if high > low else 0)
    ripple = f" {spec.ripple_db:g} dB" if spec.ripple_db else ""
    edges = " to ".join(format_quantity(f, "Hz", 9) for f in spec.cutoffs_hz)
    edge = "ripple edge" if spec.edge == "ripple" else f"{HALF_POWER_DB:.0f} dB"
    title = f"{spec.family.title()}{ripple} {spec.kind}, order {spec.order}, {edges} ({edge})"
    cutoffs = half_power_hz(spec)
    tolerance = min(0.02, float(f"{(high / low - 1 or 1) / 10:.1g}")) if is_real else 0.01
    rules: list[FastRule] = [Cutoffs((0, 1), cutoffs, tolerance)] if cutoffs else []
    if is_real:
        rules += _shape_rules(spec, arms, sweep)
    return _single(title, arms, rules, sweep, math.sqrt(low * high), digits)


def mask_brief(
    mask: Mask,
    family: Family | None,
    order: int | None,
    topology: Topology | None,
    first: Position | None,
) -> Brief:
    def made(structure: Structure) -> list[Ladders]:
        return [{"": arms} for arms in starts(mask, structure)]

    found = structures(mask, [family] if family else _FAMILIES, order, topology, first)
    candidates = [
        Candidate(str(s), _counts(mask, s), partial(made, s), bool(family)) for s in found
    ]
    edges = sections(mask)[0].edges_hz
    title = (
        f"{mask.kind.title()} for {', '.join(format_band(*band) for band, _ in mask.passes[:3])}"
    )
    working_hz = math.sqrt(edges[0] * edges[-1])
    return Brief(title, mask.rules, _around(mask.rules), working_hz, candidates)


def multiplexer_brief(
    passes: Sequence[Line],
    stop_db: float,
    return_loss_db: float,
    ohms: float,
    family: Family,
    order: int | None,
) -> Brief:
    rules = multiplexer_rules(passes, stop_db, return_loss_db)
    kind = "Diplexer" if len(passes) == 2 else "Triplexer"
    title = f"{kind} for {', '.join(format_band(*band) for band, _ in passes)}"
    candidates = list(multiplexer_candidates(passes, stop_db, ohms, family, order))
    return Brief(
        title, rules, _around(rules), math.sqrt(passes[0][0][1] * passes[-1][0][0]), candidates
    )


def pad_brief(ohms: tuple[float, float], return_loss_db: float | None) -> Brief:
    arms, band = matching.least_loss_pad(*ohms), (1e6, 1e9)
    rules = [
        BandLimit((n, n), band, "return loss", "at least", return_loss_db or _MATCHED_DB)
        for n in (0, 1)
    ]
    title = f"Minimum-loss pad, {ohms[0]:g} to {ohms[1]:g} ohm, {least_loss_db(*ohms):.2f} dB"
    return _single(title, arms, rules, Sweep(*band, 201), 1e8)


def match_brief(
    ohms: tuple[float, float], at_hz: float, is_lowpass: bool, return_loss_db: float | None
) -> Brief:
    arms = matching.l_match(*ohms, at_hz, is_lowpass)
    rule = BandLimit(
        (0, 0), (at_hz, at_hz), "return loss", "at least", return_loss_db or _MATCHED_DB
    )
    title = f"L-match, {ohms[0]:g} to {ohms[1]:g} ohm at {format_quantity(at_hz, 'Hz', 9)}"
    return _single(title, arms, [rule], Sweep(at_hz / 10, at_hz * 10, spacing="log"), at_hz)


def _single(
    title: str,
    arms: tuple[Arm, ...],
    rules: Sequence[FastRule],
    sweep: Sweep,
    working_hz: float,
    digits: int = 6,
) -> Brief:
    candidate = Candidate("as specified", (0, 0), lambda: [{"": arms}])
    return Brief(title, rules, sweep, working_hz, [candidate], {"": arms}, digits)


def _shape_rules(spec: FilterSpec, arms: tuple[Arm, ...], sweep: Sweep) -> list[FastRule]:
    """Real parts must keep the ideal pass band within 1 dB, and its skirt within 3 dB."""
    edged = replace(spec, cutoffs_hz=half_power_hz(spec) or spec.cutoffs_hz)
    skirt = 1.05 * stop_edge(spec) if spec.family in WITH_ZEROS else 2
    near, far = frequencies_hz(edged, 0.7), frequencies_hz(spec, skirt)
    ends = (sweep.start_hz * 1.02, min(sweep.stop_hz / 1.02, 2 * max(*near, *far)))
    inner, outer = (near, far) if spec.kind in ("lowpass", "bandpass") else (far, near)
    if len(near) == 1:
        within, beyond = [(ends[0], min(*near, *far))], [(max(*near, *far), ends[1])]
        passing, stopping = (within, beyond) if spec.kind == "lowpass" else (beyond, within)
    else:
        within, beyond = [(inner[0], inner[1])], [(ends[0], outer[0]), (outer[1], ends[1])]
        passing, stopping = (within, beyond) if spec.kind == "bandpass" else (beyond, within)
    circuit, rules = ladder_circuit(arms, spec.source_ohms, spec.load_ohms), []
    for band in (each for each in passing + stopping if each[0] < each[1]):
        band_hz = (float(f"{band[0]:.5g}"), float(f"{band[1]:.5g}"))
        db = linear.solve(circuit, np.geomspace(*band_hz, 101)).db((0, 1))
        if band in passing:
            rules.append(
                BandLimit((0, 1), band_hz, "gain spread", "at most", round(np.ptp(db) + 1, 1))
            )
        elif (least_db := math.floor(min(-db.max(), 50) - 3)) > 0:
            rules.append(BandLimit((0, 1), band_hz, "loss", "at least", least_db))
    return list(rules)


def _counts(mask: Mask, structure: Structure) -> tuple[int, int]:
    """Of inductors and of all parts, without the work of synthesis."""
    coils = parts = 0
    for index, (part, order) in enumerate(zip(sections(mask), structure.orders, strict=True)):
        size = order + (order // 2) * (structure.family in WITH_ZEROS)
        if structure.topology == "coupled" and not index:
            coils, parts = coils + order, parts + 3 * order + (part.kind == "bandpass")
        elif len(part.edges_hz) == 2:
            coils, parts = coils + size, parts + 2 * size
        else:
            has_more = (structure.first == "series") == (part.kind == "lowpass")
            coils += (order + has_more) // 2 + (size - order) * has_more
            parts += size
    return coils, parts


def _around(rules: Sequence[BandLimit]) -> Sweep:
    low, high = min(rule.band[0] for rule in rules), max(rule.band[1] for rule in rules)
    spare = min(2, (high / low) ** 0.75)
    return Sweep(low / spare, high * spare, spacing="log" if high > 4 * low else "linear")
