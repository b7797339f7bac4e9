"""The shipped filters against the 1997 PSpice readings, stated here apart from the design files."""

import numpy as np
import pytest

import rfamp
from rfamp.engines import ngspice

CURSORS_MHZ = {
    "vhfl": ([52.499, 111.817], 0.01),
    "vhfh": ([174.627, 468.487], 0.01),
    "uhf": ([388.556], 0.015),
    "vhf-lpf": ([294.628], 0.01),
}


@pytest.mark.parametrize("name", CURSORS_MHZ)
def test_cutoffs(name):
    cursors_mhz, tolerance = CURSORS_MHZ[name]
    result = rfamp.simulate(name, engine="ngspice")
    assert np.array(result.cutoffs_hz) / 1e6 == pytest.approx(cursors_mhz, rel=tolerance)
    assert result.passed


@pytest.mark.parametrize(
    ("name", "mhz", "volts", "tolerance"),
    [
        ("vhfl", 52.499, 355.712e-6, 0.02),
        ("vhfl", 111.817, 353.617e-6, 0.02),
        ("vhfh", 174.627, 4.8383e-6 * 75, 0.005),
        ("vhfh", 468.487, 4.8383e-6 * 75, 0.005),
        ("uhf", 388.556, 399.131e-6, 0.005),
        ("uhf", 100, 141.619e-9, 0.005),
        ("vhf-lpf", 294.628, 293.309e-6, 0.005),
        ("vhf-lpf", 401.192, 17.738e-6, 0.005),
    ],
)
def test_levels_from_a_1_mv_source(name, mhz, volts, tolerance):
    circuit = rfamp.load_design(name).circuit
    source, load = (port.ohms for port in circuit.ports)
    s21 = ngspice.solve(circuit, np.array([mhz * 1e6])).s[0, 1, 0]
    assert 1e-3 * abs(s21) * np.sqrt(load / source) / 2 == pytest.approx(volts, rel=tolerance)


def test_a_reader_sees_uhf_miss_its_aim(cli):
    rows = [line for line in cli("check", "uhf").out.splitlines() if "470 MHz ±" in line]
    assert len(rows) == 1
    assert "383.78 MHz" in rows[0]
    assert "known miss" in rows[0]
