"""The waveform that tones at one port give at another, from ngspice's transient analysis."""

import logging
import math
from collections.abc import Mapping

from rfamp.circuit.model import Circuit
from rfamp.circuit.response import Floats, Route
from rfamp.engines import session
from rfamp.engines.netlist import netlist, number, options, terminated

# Where rounding keeps Newton's method from a tolerance, ngspice cuts its step, and that adds noise
# some 65 dB down. So the tightest is tried first: a looser one costs up to 0.1 dB.
_TOLERANCES = ("reltol=1e-6 abstol=1e-9", "reltol=1e-5 abstol=1e-7", "reltol=1e-4 abstol=1e-6")
_EXTRA_STEPS = 40  # that ngspice takes at the start and the end
_log = logging.getLogger(__name__)


def waveform(
    circuit: Circuit,
    route: Route,
    tones: Mapping[float, float],
    *,
    step_s: float,
    ramp_s: float,
    stop_s: float,
) -> tuple[Floats, Floats]:
    """Times, and the load's voltage. `tones` maps each frequency to the source's peak EMF.

    The tones rise smoothly over `ramp_s`, so that they do not ring the chokes and coupling
    capacitors. The step is fixed, since a changing one would add distortion of its own.
    """
    body = netlist(circuit)
    source, load = (circuit.ports[index] for index in route)
    sines = " + ".join(
        f"{number(volts / source.ohms)}*sin({number(2 * math.pi * hz)}*time)"
        for hz, volts in tones.items()
    )
    ramp = f"(0.5 - 0.5*cos({math.pi}*min(time/{number(ramp_s)}, 1)))"
    probe = f"v({body.node_names[load.node]})"
    lines = [
        "* rfamp",
        *body.models,
        *terminated(circuit, body, -1, ""),
        f"Bdrive 0 {body.node_names[source.node]} I={ramp}*({sines})",
        *options(circuit),
        f".save {probe}",
    ]
    command = f"tran {number(step_s)} {number(stop_s)} 0 {number(step_s)}"
    for tolerances in _TOLERANCES:
        deck = "\n".join([*lines, f".options method=trap trtol=1e9 itl4=50 {tolerances}", ".end"])
        outcome = session.run(deck, [session.Step([command], ["time", probe])])
        vectors = outcome.vectors[0]
        if vectors is None or vectors[0][-1] < stop_s - step_s:
            raise session.failure(outcome.messages)
        times, volts = vectors
        if len(times) < stop_s / step_s + _EXTRA_STEPS:
            break
    else:
        _log.warning("ngspice had to vary its time step, so distortion figures may be too poor")
    return times, volts
