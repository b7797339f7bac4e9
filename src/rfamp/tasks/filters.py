"""Synthesise a filter's design."""

from collections.abc import Sequence

from rfamp.analysis.design import Design
from rfamp.files.design import parse_design
from rfamp.files.filter_text import filter_text
from rfamp.files.sections.filter import SpecTable
from rfamp.units import Quantity


def design_filter(
    kind: str,
    *,
    order: int,
    cutoff: Quantity | Sequence[Quantity],
    family: str = "butterworth",
    ripple: Quantity | None = None,
    source: Quantity = 50,
    load: Quantity | None = None,
    first: str | None = None,
    edge: str = "3db",
) -> Design:
    """A "lowpass", "highpass", "bandpass" or "bandstop" ladder, with its cutoffs as checks.

    The arguments are the keys of a ``[filter]`` specification. `load` defaults to `source`.
    """
    table = {
        "kind": kind,
        "family": family,
        "order": order,
        "cutoff": cutoff,
        "ripple": ripple,
        "source": source,
        "load": source if load is None else load,
        "first": first,
        "edge": edge,
    }
    return parse_design(filter_text(SpecTable.read(table).spec()), kind)
