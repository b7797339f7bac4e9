"""Mask synthesis, diagnosis and long files, as library calls beside a simulation of `vhfl`."""

from timing import best_s, show  # isort: skip

import logging
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import rfamp

MASKS = {
    "bandpass": (["47MHz:68MHz:2dB"], ["87.5MHz:108MHz:30dB"]),
    "lowpass": (["1MHz:30MHz:0.5dB"], ["40MHz:200MHz:50dB"]),
    "bandpass ": (["174MHz:230MHz:2dB"], ["47MHz:140MHz:45dB", "280MHz:790MHz:45dB"]),
}


def long_file(path, points):
    rows = np.c_[
        np.linspace(1e6, 1e9, points), np.random.default_rng(0).normal(0, 0.1, (points, 8))
    ]
    header = "# Hz S DB R 50" if path.suffix == ".s2p" else "Hz dB"
    np.savetxt(
        path, rows if path.suffix == ".s2p" else rows[:, :2], "%.9g", header=header, comments=""
    )
    return path


if __name__ == "__main__":
    logging.disable()
    base_s = best_s(lambda: rfamp.simulate("vhfl"))
    for kind, (passes, stops) in MASKS.items():
        work = partial(
            rfamp.design_filter, kind.strip(), passes=passes, stops=stops, source=75, series="E24"
        )
        label = f"a mask, {len(work().circuit.elements)} parts in E24 / simulating vhfl"
        show(label, best_s(work, 2), base_s, "target <= 5 s")
    with tempfile.TemporaryDirectory() as folder:
        wrong = rfamp.parse_design(rfamp.load_design("vhfl").text.replace("69.3 nH", "80 nH"))
        rfamp.simulate(wrong).network.write_touchstone(f"{folder}/board")
        took_s = best_s(lambda: rfamp.compare("vhfl", f"{folder}/board.s2p", diagnose=True))
        show("a diagnosis / simulating vhfl", took_s, base_s, "target <= 5 s")
        for suffix in ("s2p", "csv"):
            paths = (long_file(Path(folder, f"x.{suffix}"), n) for n in (100_000, 1_000_000))
            short_s, long_s = (best_s(partial(rfamp.measure, path), 1) for path in paths)
            show(
                f"measuring 1,000,000 points of {suffix} / 100,000", long_s, short_s, "linear is 10"
            )
