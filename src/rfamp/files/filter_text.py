"""The design file for a synthesised filter: its values, and its specification as checks."""

import math

from rfamp.analysis.figures import HALF_POWER_DB
from rfamp.files.design import FORMAT
from rfamp.files.ladders import ladder_lines
from rfamp.files.sweeps import sweep_lines
from rfamp.synthesis.filters import FilterSpec, half_power_hz, suitable_sweep, synthesise
from rfamp.units import format_quantity


def termination_text(ohms: float) -> str:
    return {0: "short", math.inf: "open"}.get(ohms) or format_quantity(ohms, "ohm", 9)


def filter_text(spec: FilterSpec) -> str:
    arms = synthesise(spec)
    low, high = spec.cutoffs_hz[0], spec.cutoffs_hz[-1]
    # A narrow band magnifies rounding, and so does a high order.
    digits = 6 + (spec.order > 7) + (int(math.log10(high / (high - low))) if high > low else 0)
    ripple = f" {spec.ripple_db:g} dB" if spec.ripple_db else ""
    edges = " to ".join(format_quantity(f, "Hz", 9) for f in spec.cutoffs_hz)
    edge = "ripple edge" if spec.edge == "ripple" else f"{HALF_POWER_DB:.0f} dB"
    lines = [
        f"format = {FORMAT}",
        f'title = "{spec.family.title()}{ripple} {spec.kind}, order {spec.order}, '
        f'{edges} ({edge})"',
        "",
        "[filter]",
        f'source = "{termination_text(spec.source_ohms)}"',
        f'load = "{termination_text(spec.load_ohms)}"',
        *ladder_lines(arms, digits),
        "",
        *sweep_lines(suitable_sweep(spec)),
    ]
    if cutoffs := half_power_hz(spec):
        listed = ", ".join(f'"{format_quantity(f, "Hz", digits + 1)}"' for f in cutoffs)
        lines += ["", "[[check]]", f"cutoffs = [{listed}]", 'tolerance = "1 %"']
        lines.append('reference = "the specification"')
    return "\n".join(lines) + "\n"
