"""Elliptic, inverse-Chebyshev and Bessel ladders against SciPy; the other topologies; coils."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

import rfamp
from rfamp.engines import linear

KINDS = ["lowpass", "highpass", "bandpass", "bandstop"]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("family", ["elliptic", "inverse-chebyshev", "bessel"])
@settings(max_examples=10)
@given(data=st.data())
def test_a_ladder_has_scipys_response(family, kind, data):
    order = data.draw(
        st.integers(1, 15) if family == "bessel" else st.sampled_from([3, 5, 7, 9, 11])
    )
    load, width = data.draw(st.sampled_from([50, 50, 75, 20, 300])), data.draw(st.floats(1.1, 4))
    edges = [1.0, width] if kind.startswith("band") else 1.0
    ripple, stop = data.draw(st.floats(0.05, 2)), 12 * order + data.draw(st.integers(0, 20))
    if family == "elliptic":
        zpk = signal.ellip(order, ripple, stop, edges, kind, True, "zpk")
        options = {"ripple": ripple, "stop_loss": stop, "edge": "ripple"}
    elif family == "bessel":
        zpk, options = signal.bessel(order, edges, kind, True, "zpk", "mag"), {}
    else:
        zpk = signal.cheby2(order, stop, edges, kind, True, "zpk")
        options = {"stop_loss": stop, "edge": "ripple"}
    cutoff = (1e7 * np.atleast_1d(edges)).tolist()
    design = rfamp.design_filter(
        kind, family=family, order=order, cutoff=cutoff, load=load, **options
    )
    x = np.geomspace(0.05, 30, 600)
    wanted = 20 * np.log10(abs(signal.freqs_zpk(*zpk, x)[1]) + 1e-30)
    mismatch_db = 10 * math.log10(4 * 50 * load / (50 + load) ** 2)
    ours = linear.solve(design.circuit, 1e7 * x).db((0, 1)) - mismatch_db
    assert ours[wanted > -45] == pytest.approx(wanted[wanted > -45], abs=0.02)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"family": "elliptic", "order": 4, "ripple": 0.1, "stop_loss": 40}, "use an odd order"),
        ({"family": "inverse-chebyshev", "order": 9, "stop_loss": 20}, "raise the stop loss to"),
    ],
)
def test_no_negative_element_is_emitted(options, message):
    with pytest.raises(rfamp.SpecificationError, match=message):
        rfamp.design_filter("lowpass", cutoff=1e7, **options)


@settings(max_examples=15)
@given(
    st.integers(2, 5),
    st.floats(0.01, 0.1),
    st.sampled_from([50, 75, 200]),
    st.sampled_from([None, 0.1]),
)
def test_coupled_resonators_have_their_band(order, width, load, ripple):
    edges = [2e8, 2e8 * (1 + width)]
    family = "chebyshev" if ripple else "butterworth"
    design = rfamp.design_filter(
        "bandpass",
        order=order,
        cutoff=edges,
        load=load,
        family=family,
        ripple=ripple,
        topology="coupled",
    )
    found = rfamp.simulate(design, engine="linear").figures
    assert found.cutoffs_hz == pytest.approx(edges, rel=width / 500)
    assert found.peak_db > -0.1


def test_a_narrow_ladder_names_its_cure(cli):
    channel = ("filter", "bandpass", "--order", 3, "--cutoff", "202MHz", "--cutoff", "209MHz")
    assert "--topology coupled" in cli(*channel, "-o", "a.toml").err
    run = cli(*channel, "--topology", "coupled", "-o", "b.toml")
    assert (run.status, run.err) == (0, "")


@pytest.mark.parametrize("form", [{}, {"first": "series"}, {"topology": "coupled"}], ids=str)
def test_a_trap_has_its_notch(form):
    circuit = rfamp.design_filter("trap", cutoff=[95e6, 100e6], **form).circuit
    db = linear.solve(circuit, np.array([70e6, math.sqrt(95e6 * 100e6), 130e6])).db((0, 1))
    assert db[1] < -60 and min(db[0], db[2]) > -0.5


@settings(max_examples=10)
@given(st.floats(5, 45) | st.floats(60, 600), st.sampled_from(["lowpass", "highpass"]))
def test_matches_match(load, shape):
    match = rfamp.design_filter("match", load=load, cutoff=14e6, shape=shape).circuit
    s = linear.solve(match, np.array([14e6, 1e3])).s
    assert abs(s[0, 0, 0]) < 1e-4
    assert (abs(s[1, 1, 0]) > 0.1) == (shape == "lowpass")
    s = linear.solve(rfamp.design_filter("pad", load=load).circuit, np.array([1e6])).s[0]
    ratio = max(load / 50, 50 / load)
    through = 1 / (math.sqrt(ratio) + math.sqrt(ratio - 1))
    assert s == pytest.approx(np.array([[0, through], [through, 0]]), abs=1e-4)


@given(st.floats(1.2e-8, 5e-6), st.sampled_from(["awg", "swg", "mm"]))
def test_coils_follow_wheeler_and_can_be_wound(henries, wire):
    for coil in rfamp.design_coil(henries, wire=wire):
        r_cm, l_cm = 50 * (coil.former_m + coil.wire.diameter_m), 100 * coil.length_m
        microhenries = 0.394 * r_cm**2 * coil.turns**2 / (9 * r_cm + 10 * l_cm)
        assert microhenries == pytest.approx(henries * 1e6, rel=1e-3)
        assert coil.length_m > coil.turns * coil.wire.diameter_m
        assert 30 < coil.q < 800


def test_the_coil_command(cli):
    coil = cli("coil", "252nH", "--wire", "AWG 20", "--former", "6mm", "--json").json["coils"][0]
    assert (coil["wire_diameter_m"], coil["former_m"]) == pytest.approx((0.812e-3, 6e-3), rel=1e-3)
    assert (cli("coil", "0.5nH").status, cli("coil", "5pF").status) == (1, 2)
