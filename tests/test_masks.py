"""Filters from masks, each verified on a plain ngspice sweep and not by its own checks."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

import rfamp
from rfamp.circuit.preferred import nearest
from rfamp.engines import ngspice


def assert_meets(design, passes, stops, route=(0, 1)):
    for lines, sign in ((passes, 1), (stops, -1)):
        for low, high, loss in lines:
            db = ngspice.solve(design.circuit, np.linspace(low, high, 101)).db(route)
            assert (sign * (db + loss)).min() >= 0


def test_band_one_in_e24_with_lossy_parts(cli):
    mask = ("--pass", "47MHz:68MHz:2dB", "--stop", "87.5MHz:108MHz:30dB", "--source", 75)
    run = cli("filter", "bandpass", *mask, "--series", "E24", "--inductor-q", 100, "-o", "f.toml")
    assert (run.status, "also meets it" in run.out) == (0, True)
    design = rfamp.load_design("f.toml")
    assert_meets(design, [(47e6, 68e6, 2)], [(87.5e6, 108e6, 30)])
    for part in design.circuit.elements:
        assert part.value == nearest(part.value, "E24")
        assert part.parasitics.q == 100 if part.kind == "L" else part.parasitics.series_henries > 0
    assert sum(part.kind == "L" for part in design.circuit.elements) <= 4


@pytest.mark.parametrize("kind", ["lowpass", "highpass", "bandpass", "bandstop"])
@settings(max_examples=4)
@given(
    st.floats(1.5, 2.5),
    st.integers(20, 40),
    st.sampled_from([None, "E12", "E48"]),
    st.sampled_from([None, "butterworth", "chebyshev", "elliptic", "inverse-chebyshev"]),
)
def test_random_masks_are_met(kind, gap, stop_db, series, family):
    bands = [(10e6 / gap / 2, 10e6 / gap), (10e6, 16e6), (16e6 * gap, 32e6 * gap)]
    passing = {"lowpass": [0, 1], "highpass": [1, 2], "bandpass": [1], "bandstop": [0, 2]}[kind]
    passes = [(*bands[n], 1.5) for n in passing]
    stops = [(*bands[n], stop_db) for n in range(3) if n not in passing]
    design = rfamp.design_filter(kind, passes=passes, stops=stops, series=series, family=family)
    assert_meets(design, passes, stops)


@pytest.mark.parametrize(
    ("family", "least"), [("butterworth", signal.buttord), ("chebyshev", signal.cheb1ord)]
)
def test_the_order_is_scipys_least(family, least):
    passes, stops = [(1e5, 1e7, 1)], [(1.8e7, 1e8, 38)]
    design = rfamp.design_filter("lowpass", passes=passes, stops=stops, family=family)
    assert len(design.circuit.elements) == least(1, 1.8, 1, 38, analog=True)[0]


def test_an_audio_mask_from_dc():
    design = rfamp.design_filter(
        "lowpass", passes="0:3kHz:1dB", stops="6kHz:20kHz:30dB", series="E12"
    )
    assert_meets(design, [(3, 3e3, 1)], [(6e3, 20e3, 30)])


def test_a_steep_band_pass_is_found_behind_many_that_miss():
    passes, stops = [(174e6, 230e6, 2)], [(47e6, 140e6, 45), (280e6, 790e6, 45)]
    design = rfamp.design_filter("bandpass", passes=passes, stops=stops, source=75, series="E24")
    assert_meets(design, passes, stops)


def test_two_pass_bands_and_a_return_loss():
    passes, stops = [(47e6, 68e6, 2), (174e6, 230e6, 2)], [(87.5e6, 108e6, 20), (470e6, 790e6, 25)]
    design = rfamp.design_filter("bandpass", passes=passes, stops=stops, return_loss=10, source=75)
    assert_meets(design, passes, stops)
    assert_meets(design, [], [(low, high, 10) for low, high, _ in passes], (0, 0))


@pytest.mark.parametrize("ways", [2, 3])
def test_multiplexers(ways):
    passes = [(47e6, 108e6, 1), (174e6, 230e6, 1.5), (470e6, 790e6, 1)][-ways:]
    kind = {2: "diplexer", 3: "triplexer"}[ways]
    design = rfamp.design_filter(kind, passes=passes, source=75, series="E24")
    for port, own in enumerate(passes):
        assert_meets(design, [own], [(*x[:2], 30) for x in passes if x != own], (port, ways))
        assert_meets(design, [], [(*own[:2], 12)], (ways, ways))


def test_only_what_is_in_stock(cli):
    Path("box.csv").write_text(
        "value;count\n4,7 pF;9\n10pF;3\n22p;12\n47 pF;2\n", encoding="utf-16"
    )
    passes, stops = [(1e6, 100e6, 1)], [(174e6, 400e6, 35)]
    design = rfamp.design_filter(
        "lowpass", passes=passes, stops=stops, stock="box.csv", parallel=True
    )
    assert {e.value for e in design.circuit.elements if e.kind == "C"} <= {
        4.7e-12,
        10e-12,
        22e-12,
        47e-12,
    }
    assert_meets(design, passes, stops)


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (
            "lowpass --pass 0:10MHz:1dB --stop 11MHz:20MHz:60dB --order 3",
            1,
            "misses loss 11-20 MHz",
        ),
        ("lowpass --pass 1MHz:10MHz:1dB --stop 9MHz:20MHz:60dB", 2, "--stop: 9-20 MHz touches"),
        ("lowpass --pass 10MHz:20MHz:1dB --stop 1MHz:2MHz:60dB", 2, "use bandpass"),
        ("lowpass --pass 1MHz:10MHz --stop 20MHz:30MHz:60dB", 2, "--pass: "),
        ("lowpass --pass 1MHz:10MHz:1dB", 2, "--stop: a mask needs one"),
        ("lowpass --order 3 --cutoff 1MHz --series E25", 2, "--series: "),
        ("lowpass --order 3 --cutoff 1MHz --stock 100n", 2, "add H or F"),
        ("pad", 2, "two different resistances"),
    ],
)
def test_a_mask_that_cannot_be_met_or_read(cli, options, status, message):
    run = cli("filter", *options.split(), "-o", "f.toml")
    assert (run.status, message in run.err, Path("f.toml").exists()) == (status, True, False), (
        run.err
    )
