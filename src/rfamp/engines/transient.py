"""The waveform that tones at one port give at another, from ngspice's transient analysis."""

import math
from collections.abc import Mapping

from rfamp.circuit.model import Circuit
from rfamp.circuit.response import Floats, Route
from rfamp.engines import session
from rfamp.engines.netlist import netlist, number, options, terminated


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
        ".options method=trap trtol=1e9 itl4=50",
        f".save {probe}",
        ".end",
    ]
    command = f"tran {number(step_s)} {number(stop_s)} 0 {number(step_s)}"
    outcome = session.run("\n".join(lines), [session.Step([command], ["time", probe])])
    vectors = outcome.vectors[0]
    if vectors is None or vectors[0][-1] < stop_s - step_s:
        raise session.failure(outcome.messages)
    return vectors[0], vectors[1]
