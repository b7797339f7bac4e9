"""The redesign against its targets, stated here apart from its file. `make check` has its yield."""

import numpy as np
import pytest

import rfamp
from rfamp.analysis.distortion import intermodulation
from rfamp.circuit.preferred import nearest
from rfamp.engines import ngspice

BANDS_HZ = [(47e6, 108e6), (174e6, 230e6), (470e6, 790e6)]


@pytest.fixture(scope="module")
def result():
    return rfamp.simulate("multiband-redesign")


def test_the_small_signal_targets(result):
    circuit = result.design.circuit
    assert circuit.ports == rfamp.load_design("multiband").circuit.ports
    db = [20 * np.log10(abs(ngspice.solve(circuit, np.linspace(*x, 81)).s)) for x in BANDS_HZ]
    for port, own in enumerate(db):
        gain = own[:, 3, port]
        assert gain.min() >= 32 and np.ptp(gain) <= 3
        assert max(own[:, port, port].max(), own[:, 3, 3].max()) <= -10
        assert all(gain.min() - other[:, 3, port].max() >= 30 for other in db if other is not own)
    assert all(band.noise_figure_db[1] <= 7 for band in result.amplifier.bands)
    assert {verdict.status for verdict in result.verdicts} == {"pass"}


def test_it_can_be_built(result):
    for part in result.design.circuit.elements:
        if part.kind == "L":
            assert part.parasitics.q <= 100 or part.parasitics.series_ohms > 0
            assert rfamp.design_coil(part.value, at=min(10 / part.value, 7.9e8))
        else:
            assert part.value == nearest(part.value, "E24")


def test_rounding_does_not_pass_for_intermodulation(result):
    """A third-order product puts DIN 45004B 3 dB above two tones; time-step noise would not."""
    circuit, route = result.design.circuit, (2, 3)
    din, two = (intermodulation(circuit, route, 790e6, way) for way in ("din", "two-tone"))
    assert din.level_dbuv >= 114
    assert din.level_dbuv - two.level_dbuv == pytest.approx(3, abs=1)
