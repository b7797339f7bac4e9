"""Trials a second on one core: rfamp with its checks, ngspice's alter/ac loop, and scikit-rf."""

from timing import best_s  # isort: skip

import resource
import subprocess
import tempfile
from functools import reduce
from pathlib import Path

import numpy as np
import skrf

import rfamp
from rfamp.engines.locate import find_program

POINTS = 401
LOSSY = '[parts]\ninductor_q = 100\nq_at = "100 MHz"\ncapacitor_esr = 0.2\n'
MASK = '[[check]]\npass = ["1 MHz", "90 MHz"]\nmax_loss = 2\n'


def rfamp_s(design, trials=50_000, points=POINTS):
    """For one trial, without what a run costs once."""

    def run(count):
        return best_s(lambda: rfamp.estimate_yield(design, trials=count, points=points, jobs=1))

    return (run(trials + 1000) - run(1000)) / trials


def ngspice_s(design, trials=600):
    """One port is driven, and nothing is checked."""
    lines = [
        x for x in rfamp.netlist(design).split("\n") if not x.startswith((".ac", ".pr", ".end"))
    ]
    alters = [f"alter {e.name} = {e.value}*(1+0.05*sunif(0))" for e in design.circuit.elements]
    sweep = f"ac lin {POINTS} {design.sweep.start_hz} {design.sweep.stop_hz}"

    def run(count):
        loop = [
            ".control",
            f"repeat {count}",
            *alters,
            sweep,
            "destroy all",
            "end",
            "quit",
            ".endc",
        ]
        with tempfile.TemporaryDirectory() as folder:
            deck = Path(folder, "loop.cir")
            deck.write_text("\n".join([*lines, *loop, ".end\n"]))
            return best_s(lambda: subprocess.run([find_program(), "-b", deck], capture_output=True))

    return (run(trials + 10) - run(10)) / trials


def scikit_rf_s(design, trials=3):
    frequency = skrf.Frequency(design.sweep.start_hz, design.sweep.stop_hz, POINTS, "Hz")
    media, circuit = skrf.media.DefinedGammaZ0(frequency, z0=75), design.circuit
    makers = {"L": media.inductor, "C": media.capacitor, "R": media.resistor}

    def run():
        for _ in range(trials):
            nodes = {"0": [(skrf.circuit.Circuit.Ground(frequency, "ground", z0=75), 0)]}
            for port in circuit.ports:
                end = skrf.circuit.Circuit.Port(frequency, f"port {port.name}", z0=port.ohms)
                nodes.setdefault(port.node, []).append((end, 0))
            for part in circuit.elements:
                network = makers[part.kind](
                    part.value * np.random.uniform(0.95, 1.05), name=part.name
                )
                for end, node in enumerate(part.nodes):
                    nodes.setdefault(node, []).append((network, end))
            yield skrf.circuit.Circuit(list(nodes.values()), auto_reduce=True).s_external

    return best_s(lambda: reduce(np.add, run()), 1) / trials


def ladder(order):
    return rfamp.design_filter("lowpass", order=order, cutoff="100 MHz")


if __name__ == "__main__":
    shape = {"family": "elliptic", "order": 9, "ripple": 0.1, "stop_loss": 60}
    elliptic = rfamp.design_filter("lowpass", cutoff="100 MHz", source=75, **shape)
    bands = ["47MHz:108MHz:1dB", "174MHz:230MHz:1dB", "470MHz:790MHz:1dB"]
    designs = {
        "vhfl": rfamp.load_design("vhfl"),
        "lossy elliptic, order 9": rfamp.parse_design(elliptic.text + MASK + LOSSY),
        "triplexer": rfamp.design_filter("triplexer", passes=bands, source=75),
    }
    for name, design in designs.items():
        ours, theirs, cascade = rfamp_s(design), ngspice_s(design), scikit_rf_s(design)
        print(
            f"yield of {name:<24} {theirs / ours:5.0f} x ngspice (target >= 40), "
            f"{cascade / ours:6.0f} x scikit-rf  ({ours * 1e6:.1f} us a trial)"
        )
    vhfl, base_s = designs["vhfl"], rfamp_s(designs["vhfl"])
    print(f"4 times the points / base{rfamp_s(vhfl, 20_000, 4 * POINTS) / base_s:38.2f}")
    print(f"order 20 / order 5{rfamp_s(ladder(20), 20_000) / rfamp_s(ladder(5), 20_000):45.2f}")
    million_s = best_s(lambda: rfamp.estimate_yield(vhfl, trials=1_000_000), 1)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"a million trials / base{million_s / 1e6 / base_s:40.2f}  (peak {megabytes:.0f} MB)")
