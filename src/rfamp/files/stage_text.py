"""A gain stage's request, and the design file that is written for it."""

import json
import math
from collections.abc import Mapping
from typing import Annotated

from pydantic import BeforeValidator, Field

from rfamp.circuit.model import UNIT_OF_KIND, Circuit, Element
from rfamp.circuit.preferred import series_name
from rfamp.circuit.response import Band
from rfamp.circuit.sweep import Sweep
from rfamp.files.design import FORMAT
from rfamp.files.sweeps import sweep_lines
from rfamp.files.tables import Decibels, FrequencyBand, Table, positive
from rfamp.synthesis.bias import BiasKind
from rfamp.synthesis.feedback import GAIN_TOLERANCE_DB, STABLE_BAND
from rfamp.synthesis.stage import TRANSISTOR, StageSpec
from rfamp.units import format_quantity

Volts = Annotated[float, positive("V"), Field(le=1000)]
_ROLES = {
    "Cin": "coupling",
    "Rf": "shunt feedback",
    "Re": "series feedback",
    "Rx": "base stopper, for stability",
    "Cm": "input match",
    "Cz": "snubber, for stability",
    "Lc": "choke",
    "Rd": "damping, for stability",
    "Cd": "decoupling",
    "Rc": "bias",
}
_BIAS_WORDS = {"active": "active bias", "feedback": "collector feedback", "divider": "divider bias"}


class StageTable(Table):
    vce: Volts
    ic: Annotated[float, positive("A"), Field(ge=1e-5, le=10)]
    supply: Volts
    band: FrequencyBand
    impedance: Annotated[float, positive("ohm"), Field(ge=5, le=1000)]
    gain: Decibels | None
    bias: BiasKind
    series: Annotated[str, BeforeValidator(series_name)]


def stage_text(spec: StageSpec, circuit: Circuit, references: Mapping[str, str]) -> str:
    """`references` gives, by a model's name, how the file names it."""
    ic, vce = format_quantity(spec.ic_amps, "A"), format_quantity(spec.vce_volts, "V")
    ohms = format_quantity(spec.ohms, "ohm")
    ports = [f'{{ node = "{port.node}", impedance = "{ohms}" }}' for port in circuit.ports]
    (supply,), (low, high) = circuit.supplies, spec.band
    lines = [
        f"format = {FORMAT}",
        f'title = "{spec.model.name} gain stage, {vce}, {ic}, {_BIAS_WORDS[spec.bias]}"',
        "",
        "[circuit]",
        f"ports = [{', '.join(ports)}]",
        f'supplies.{supply.name} = {{ node = "{supply.node}", voltage = "{supply.volts:g} V" }}',
        "",
        "[circuit.devices]  # a transistor's nodes are C, B, E",
        *(
            f"{d.name} = {{ model = {json.dumps(references[d.model.name], ensure_ascii=False)}, "
            f"nodes = {json.dumps(d.nodes)} }}"
            for d in circuit.devices
        ),
        "",
        "[circuit.parts]",
        *map(_part_line, circuit.elements),
        "",
        *sweep_lines(Sweep(low / 10, max(4 * high, STABLE_BAND[1]), 401, "log")),
    ]
    checks = [f'bias = "{TRANSISTOR}"\nic = "{ic}"\ntolerance = "5 %"']
    if spec.bias == "active":
        checks.append(f'bias = "{TRANSISTOR}"\nic = "{ic}"\ntolerance = "10 %"\ncorners = true')
    if spec.model.ratings.are_limits:
        checks.append('ratings = true\nbasis = "data sheet"')
    checks.append(f"stable = {_band_text((STABLE_BAND[0], max(STABLE_BAND[1], high)))}")
    bounds = {"min_gain": 0.0}
    if spec.gain_db is not None:
        bounds = {
            "min_gain": spec.gain_db - GAIN_TOLERANCE_DB,
            "max_gain": spec.gain_db + GAIN_TOLERANCE_DB,
        }
    checks += [f'band = {_band_text(spec.band)}\n{key} = "{db:g} dB"' for key, db in bounds.items()]
    return "\n".join([*lines, *(f"\n[[check]]\n{check}" for check in checks)]) + "\n"


def _part_line(part: Element) -> str:
    real = part.parasitics
    value = format_quantity(part.value, UNIT_OF_KIND[part.kind])
    keys = f'nodes = {json.dumps(part.nodes)}, value = "{value}"'
    if real.parallel_farads:
        srf_hz = 1 / (2 * math.pi * math.sqrt(part.value * real.parallel_farads))
        keys += f', esr = "{format_quantity(real.series_ohms, "ohm")}"'
        keys += f', srf = "{format_quantity(srf_hz, "Hz", 2)}"'
    return f"{part.name} = {{ {keys} }}" + (
        f"  # {_ROLES[part.name]}" if part.name in _ROLES else ""
    )


def _band_text(band: Band) -> str:
    return json.dumps([format_quantity(f, "Hz", 9) for f in band])
