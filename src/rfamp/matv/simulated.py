"""One of our own amplifier designs as a catalogue line."""

from dataclasses import replace

import numpy as np

from rfamp.analysis.distortion import intermodulation
from rfamp.circuit.model import Circuit
from rfamp.circuit.response import Floats
from rfamp.engines import ngspice
from rfamp.engines.noise import noise_figure_db
from rfamp.errors import InputError
from rfamp.matv.reception import OHMS


def simulated_figures(circuit: Circuit, frequency_hz: Floats) -> tuple[Floats, Floats, Floats]:
    """Gain, noise figure and DIN 45004B output level in dBµV, between 75 Ω, at each frequency.

    The last port is the output. Of several inputs, a channel takes the one with the most gain.
    """
    if not circuit.is_active:
        raise InputError("this design has no transistor; name an amplifier, or list it as a pad")
    circuit = replace(circuit, ports=tuple(replace(port, ohms=OHMS) for port in circuit.ports))
    distinct_hz, back = np.unique(frequency_hz, return_inverse=True)
    response, out = ngspice.solve(circuit, distinct_hz), len(circuit.ports) - 1
    gains_db = np.array([response.db((source, out)) for source in range(out)])
    rows = []
    for index, source in enumerate(gains_db.argmax(axis=0).tolist()):
        route, at_hz = (source, out), distinct_hz[index : index + 1]
        limit_dbuv = intermodulation(circuit, route, float(at_hz[0]), "din").level_dbuv
        rows.append(
            (gains_db[source, index], noise_figure_db(circuit, route, at_hz)[0], limit_dbuv)
        )
    gain_db, noise_db, output_dbuv = np.array(rows)[back].T
    return gain_db, noise_db, output_dbuv
