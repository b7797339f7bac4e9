"""Noise figure from ngspice's noise analysis."""

import numpy as np

from rfamp.circuit.model import Circuit
from rfamp.circuit.response import Floats, Route
from rfamp.engines import session
from rfamp.engines.netlist import netlist, number, options, terminated
from rfamp.engines.ngspice import sweep_commands

STANDARD_KELVIN = 290.0
_BOLTZMANN = 1.380649e-23


def noise_figure_db(circuit: Circuit, route: Route, frequency_hz: Floats) -> Floats:
    """10 log10 (1 + vn² / 4 k T0 Rs), where vn is the circuit's noise referred to the source.

    The load adds none. Other ports' terminations are noisy, as they are on a bench.
    """
    body = netlist(circuit)
    ends = tuple(f"Rport{port + 1} " for port in route)
    lines = terminated(circuit, body, route[0], "dc 0 ac 1")
    lines = [f"{line} noisy=0" if line.startswith(ends) else line for line in lines]
    deck = "\n".join(["* rfamp", *body.models, *lines, *options(circuit), ".end"])
    out = body.node_names[circuit.ports[route[1]].node]

    def densities(sweeps: list[str]) -> list[list[Floats]]:
        probes = ["noise1.frequency", "noise1.inoise_spectrum"]
        steps = [session.Step([f"noise v({out}) vdrive {sweep}"], probes) for sweep in sweeps]
        return session.run_all(deck, steps)

    runs = list(sweep_commands(frequency_hz))
    volts = []
    for (_, wanted), (got, found) in zip(runs, densities([s for s, _ in runs]), strict=True):
        size = len(wanted)
        if len(got) >= size and np.allclose(got[:size], wanted, rtol=1e-9, atol=0):
            volts.append(found[:size])
        else:  # a noise sweep is not always spaced as an AC sweep is
            singles = densities([f"lin 1 {number(f)} {number(f)}" for f in wanted.tolist()])
            volts += [density[:1] for _, density in singles]
    thermal = 4 * _BOLTZMANN * STANDARD_KELVIN * circuit.ports[route[0]].ohms
    return np.asarray(10 * np.log10(1 + np.concatenate(volts) ** 2 / thermal))
