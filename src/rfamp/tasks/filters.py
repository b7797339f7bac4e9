"""Synthesise a filter's design."""

import logging
import math
from collections.abc import Sequence
from typing import Any

from rfamp.analysis.design import Design
from rfamp.errors import InputError
from rfamp.files.design import parse_design
from rfamp.files.filter_request import FilterRequest
from rfamp.files.filter_text import filter_text
from rfamp.synthesis import briefs
from rfamp.synthesis.buildable import Built, Job, impractical
from rfamp.synthesis.mask import Mask
from rfamp.synthesis.search import Tried, search
from rfamp.synthesis.specification import FilterKind, FilterSpec, validate_order
from rfamp.units import Quantity

_CLASSICAL = ("cutoff", "ripple", "stop_loss")
_log = logging.getLogger(__name__)


def design_filter(
    kind: str,
    *,
    source: Quantity = 50,
    load: Quantity | None = None,
    passes: Sequence[str | Sequence[Quantity]] | None = None,
    stops: Sequence[str | Sequence[Quantity]] | None = None,
    **options: Any,
) -> Design:
    """A filter from its `order` and `cutoff`, or from a mask, with its specification as checks.

    A band is ``"47MHz:68MHz:2dB"`` or ``(47e6, 68e6, 2)``. `load` defaults to `source`. `options`
    are those of ``rfamp filter``, with underscores.
    """
    return chosen_filter(
        kind, {"source": source, "load": load, "pass": passes, "stop": stops} | options
    )[0]


def chosen_filter(kind: str, options: dict[str, Any]) -> tuple[Design, list[Tried]]:
    """The design, and the other structures that were tried."""
    keys = {key: value for key, value in options.items() if value is not None}
    request = FilterRequest.read({"kind": kind, "load": keys["source"]} | keys)
    brief, ohms = _brief(request), (request.source, request.load)
    stock, title = request.parts_stock(brief.working_hz), brief.title
    tried: list[Tried] = []
    if brief.exact and not stock.parasitics:
        built = Built(brief.exact, 0)
    else:
        job = Job(brief.rules, brief.sweep.band, ohms, stock, brief.working_hz)
        name, built, tried = search(job, brief.candidates)
        title += "" if brief.exact else f": {name}"
        title += ", adjusted" * built.is_adjusted
    if clauses := impractical(built.parts, brief.working_hz):
        narrow = request.kind in ("bandpass", "trap") and request.topology != "coupled"
        cure = (
            "--topology coupled, in an all-pole family, cures that"
            if narrow
            else "try the other --first arm, or a lower order"
        )
        _log.warning("impractical values: %s; %s", ", ".join(clauses[:3]), cure)
    tried = tried if len(tried) > 1 else []
    comments = [f"{t.name} ({t.inductors} coils, {t.parts} parts): {t.outcome}" for t in tried]
    text = filter_text(
        title,
        built.ladders,
        ohms,
        brief.sweep,
        brief.rules,
        real_parts=request.real_parts(brief.working_hz),
        comments=comments,
        digits=brief.digits,
    )
    return parse_design(text, request.kind), tried


def _brief(request: FilterRequest) -> briefs.Brief:
    kind, ohms = request.kind, (request.source, request.load)
    if kind != "match":
        request.refuse("only a match has a shape", "shape")
    if kind in ("pad", "match"):
        unused = ("family", "order", "ripple", "stop_loss", "first", "topology", "passes", "stops")
        request.refuse(f"a {kind} has none", *unused, *["cutoff"] * (kind == "pad"))
        if kind == "pad":
            return briefs.pad_brief(ohms, request.return_loss)
        if not request.cutoff or len(request.cutoff) > 1:
            raise InputError("a match needs its one frequency", place="cutoff")
        is_lowpass = request.shape != "highpass"
        return briefs.match_brief(ohms, request.cutoff[0], is_lowpass, request.return_loss)
    if request.family and request.order is not None:
        validate_order(request.family, request.order)
    if kind in ("diplexer", "triplexer"):
        return _multiplexer_brief(request, 2 if kind == "diplexer" else 3)
    shape: FilterKind = "bandstop" if kind == "trap" else kind
    order = 1 if kind == "trap" and request.order is None else request.order
    if request.passes or request.stops:
        request.refuse("a mask decides this", *_CLASSICAL)
        if not all(0 < end < math.inf for end in ohms):
            raise InputError("a mask needs a resistance at both ends; give one", place="source")
        if order is not None:
            validate_order("chebyshev", order)
        mask = Mask(shape, request.passes, request.stops, *ohms, request.return_loss)
        return briefs.mask_brief(mask, request.family, order, request.topology, request.first)
    request.refuse("this belongs to a mask, of --pass and --stop bands", "return_loss")
    if order is None or request.cutoff is None:
        place = "order" if order is None else "cutoff"
        raise InputError("give an order and a cutoff, or --pass and --stop bands", place=place)
    spec = FilterSpec(
        kind=shape,
        family=request.family or "butterworth",
        order=order,
        cutoffs_hz=request.cutoff,
        source_ohms=request.source,
        load_ohms=request.load,
        ripple_db=request.ripple,
        edge=request.edge,
        first=request.first or ("shunt" if kind == "trap" else None),
        stop_db=request.stop_loss,
        topology=request.topology or "ladder",
    )
    return briefs.classical_brief(spec, bool(request.real_parts(1)))


def _multiplexer_brief(request: FilterRequest, ways: int) -> briefs.Brief:
    request.refuse("the bands decide this", "cutoff", "ripple", "first", "topology", "stops")
    if len(request.passes) != ways:
        raise InputError(f"a {request.kind} needs {ways} of these", place="pass")
    if not 0 < request.source == request.load < math.inf:
        raise InputError("all ports have one resistance; give it as the source", place="load")
    limits = request.stop_loss or 30, request.return_loss or 12
    family = request.family or "chebyshev"
    return briefs.multiplexer_brief(request.passes, *limits, request.source, family, request.order)
