"""The design file for a synthesised filter: its values, and its specification as checks."""

import json
import math
from collections.abc import Sequence

from rfamp.analysis.margins import FastRule
from rfamp.analysis.rules import BandLimit, Cutoffs
from rfamp.circuit.ladder import COMMON
from rfamp.circuit.sweep import Sweep
from rfamp.files.design import FORMAT
from rfamp.files.filter_request import parts_lines
from rfamp.files.ladders import ladder_lines
from rfamp.files.sweeps import sweep_lines
from rfamp.synthesis.buildable import Ladders
from rfamp.units import format_quantity

_KEYS = {
    ("loss", "at most"): ("pass", "max_loss"),
    ("loss", "at least"): ("stop", "min_loss"),
    ("return loss", "at least"): ("band", "return_loss"),
    ("gain spread", "at most"): ("band", "max_spread"),
}


def filter_text(
    title: str,
    ladders: Ladders,
    ohms: tuple[float, float],
    sweep: Sweep,
    rules: Sequence[FastRule],
    *,
    real_parts: dict[str, float],
    comments: Sequence[str] = (),
    digits: int = 6,
) -> str:
    """The title, the comments and the names in `ladders` are rfamp's own words."""
    lines = [*(f"# {line}" for line in comments), f"format = {FORMAT}", f'title = "{title}"', ""]
    source, load = map(_termination, ohms)
    if len(ladders) == 1:
        lines += ["[filter]", f'source = "{source}"', f'load = "{load}"']
    else:
        lines += ["[multiplexer]", f'impedance = "{source}"', ""]
    for name, arms in ladders.items():
        lines += ["[[multiplexer.branch]]", f'name = "{name}"'] * (len(ladders) > 1)
        lines += [*ladder_lines(arms, digits), ""]
    lines += [*parts_lines(real_parts), *sweep_lines(sweep)]
    ports = [*ladders, COMMON] if len(ladders) > 1 else ["in", "out"]
    for rule in rules:
        lines += [
            "",
            "[[check]]",
            *_check_lines(rule, ports, digits),
            'reference = "the specification"',
        ]
    return "\n".join(lines) + "\n"


def _termination(ohms: float) -> str:
    return {0: "short", math.inf: "open"}.get(ohms) or format_quantity(ohms, "ohm", 9)


def _check_lines(rule: FastRule, ports: Sequence[str], digits: int) -> list[str]:
    def listed(frequencies_hz: Sequence[float]) -> str:
        return json.dumps([format_quantity(f, "Hz", digits + 2) for f in frequencies_hz])

    if isinstance(rule, Cutoffs):
        tolerance = format_quantity(rule.tolerance, "%")
        return [f"cutoffs = {listed(rule.wanted_hz)}", f'tolerance = "{tolerance}"']
    assert isinstance(rule, BandLimit)
    where, limit = _KEYS[rule.quantity, rule.bound]
    band = listed(rule.band) if rule.band[0] < rule.band[1] else listed(rule.band[:1])[1:-1]
    lines = [f"{where} = {band}", f'{limit} = "{rule.limit_db:g} dB"']
    if rule.route[0] or len(ports) > 2:
        name = ports[rule.route[0]]
        key = "port" if rule.quantity == "return loss" else "from"
        lines = [f'name = "{name}"', f'{key} = "{name}"', *lines]
    return lines
