"""A biased common-emitter gain stage with shunt and series feedback."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from rfamp.circuit.model import (
    GROUND,
    Circuit,
    Device,
    Element,
    Parasitics,
    Port,
    SpiceModel,
    Supply,
)
from rfamp.circuit.preferred import values_between
from rfamp.circuit.response import Band
from rfamp.engines import ngspice
from rfamp.engines.fixture import fixture, held_bias
from rfamp.errors import InputError, quoted
from rfamp.synthesis import feedback
from rfamp.synthesis.bias import (
    BASE,
    FEED,
    RAIL,
    BiasKind,
    Network,
    bias_network,
    in_standard_values,
    require_headroom,
)

TRANSISTOR = "Q1"
# Our assumption for a small wound inductor. Its RF loss is left out: that would only add damping.
_CHOKE = Parasitics(series_ohms=0.5, parallel_farads=0.15e-12)


@dataclass(frozen=True)
class StageSpec:
    """Voltages and currents are sizes, also for a PNP."""

    model: SpiceModel
    vce_volts: float
    ic_amps: float
    supply_volts: float
    band: Band
    ohms: float
    gain_db: float | None
    bias: BiasKind
    series: str


def gain_stage(spec: StageSpec, helpers: Mapping[str, SpiceModel]) -> Circuit:
    """The two-port with ports ``in`` and ``out``. `helpers` are as `bias_network` takes them."""
    model = spec.model
    if model.kind not in ("npn", "pnp"):
        raise InputError(
            f"{quoted(model.name)} is not a bipolar transistor; name one", place="part"
        )
    bias = replace(held_bias(model, spec.vce_volts, spec.ic_amps), name=TRANSISTOR)
    spare_volts = require_headroom(spec.bias, bias, spec.supply_volts)

    def network(emitter_ohms: float) -> Network:
        return bias_network(spec.bias, model, bias, spec.supply_volts, emitter_ohms, helpers)

    rig = fixture(model, spec.vce_volts, spec.ic_amps)
    chosen = feedback.choose_feedback(
        ngspice.solve(rig, feedback.frequencies_hz(spec.band)),
        spec.band,
        spec.ohms,
        spec.gain_db,
        series=spec.series,
        most_emitter_ohms=0.6 * spare_volts / spec.ic_amps,
        base_ohms=network(0).base_ohms,
    )
    biasing = network(chosen.emitter_ohms)
    emitter = "e" if chosen.emitter_ohms else biasing.foot
    circuit = Circuit(
        ports=(Port("in", "in", spec.ohms), Port("out", "out", spec.ohms)),
        elements=(*_signal_parts(spec, chosen, biasing.foot), *biasing.elements),
        devices=(
            Device(TRANSISTOR, ("c", "b1" if chosen.stopper_ohms else BASE, emitter), model),
            *biasing.devices,
        ),
        supplies=(Supply("Vcc", RAIL, spec.supply_volts * (1 if model.kind == "npn" else -1)),),
    )
    return in_standard_values(circuit, biasing, bias, spec.series)


def _signal_parts(spec: StageSpec, chosen: feedback.Feedback, foot: str) -> list[Element]:
    """Coupling is a twentieth of the system impedance at the lowest frequency, the choke six times.

    Feedback and decoupling must still work at the foot of the band where stability is promised.
    """
    omega = 2 * math.pi * spec.band[0]
    coupling, choke = _at_least(20 / (omega * spec.ohms)), _at_least(6 * spec.ohms / omega)
    blocking = _at_least(max(10 * coupling, 10e-9))
    joint = "f2" if chosen.peaking_henries else "f1"
    parts = [
        Element("C", "Cin", ("in", BASE), coupling),
        Element("C", "Cout", ("c", "out"), coupling),
        Element("R", "Rf", (BASE, "f1"), chosen.shunt_ohms),
        Element("L", "Lf", ("f1", joint), chosen.peaking_henries),
        Element("C", "Cf", (joint, "c"), blocking),
        Element("R", "Re", ("e", foot), chosen.emitter_ohms),
        Element("R", "Rx", (BASE, "b1"), chosen.stopper_ohms),
        Element("C", "Cm", ("in", GROUND), chosen.input_farads),
        Element("C", "Cz", ("c", "z"), chosen.snubber_farads),
        Element("R", "Rz", ("z", GROUND), chosen.snubber_ohms if chosen.snubber_farads else 0),
        Element("L", "Lc", (FEED, "c"), choke, _CHOKE),
        Element("R", "Rd", (FEED, "c"), chosen.damping_ohms),
        Element("C", "Cd", (FEED, GROUND), blocking),
        Element("C", "Cv", (RAIL, GROUND), _at_least(10 * blocking)),
    ]
    return [part for part in parts if part.value]


def _at_least(value: float) -> float:
    return values_between(value, 2 * value, "E6")[0]
