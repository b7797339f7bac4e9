"""The two engines against each other, closed forms and scikit-rf; and ngspice when it fails."""

import math
import os
import signal
import threading

import numpy as np
import pytest
import skrf
from hypothesis import given, settings
from hypothesis import strategies as st

import rfamp
from rfamp.circuit.model import Circuit, Element, Parasitics, Port
from rfamp.engines import linear, ngspice, session

ENGINES = pytest.mark.parametrize("engine", [linear, ngspice], ids=["linear", "ngspice"])
OMEGA = 2.0**28  # powers of two make a resonance exact in floating point
F0 = OMEGA / (2 * math.pi)


@st.composite
def circuits(draw):
    """Connected networks whose reactances at F0 often cancel exactly."""
    nodes = [f"n{number}" for number in range(draw(st.integers(2, 7)))]
    pairs = [(node, draw(st.sampled_from(nodes[:i]))) for i, node in enumerate(nodes) if i]
    extra = st.lists(st.sampled_from([*nodes, "0"]), min_size=2, max_size=2, unique=True)
    pairs += map(tuple, draw(st.lists(extra, min_size=1, max_size=9)))
    elements = []
    for number, pair in enumerate(pairs):
        kind = draw(st.sampled_from("LLCCR"))
        ohms = draw(st.one_of(st.sampled_from([64.0, 64.0, 128.0]), st.floats(1, 3000)))
        value = {"R": ohms, "L": ohms / OMEGA, "C": 1 / (ohms * OMEGA)}[kind]
        elements.append(Element(kind, f"{kind}{number}", pair, value))
    where = draw(st.lists(st.sampled_from(nodes), min_size=2, max_size=4))
    impedance = st.sampled_from([50.0, 75.0, 300.0])
    ports = tuple(Port(f"p{n}", node, draw(impedance)) for n, node in enumerate(where))
    return Circuit(ports, tuple(elements))


@settings(max_examples=250)
@given(circuits())
def test_engines_agree_on_random_circuits(circuit):
    frequency_hz = F0 * np.array([0.01, 0.5, 1 / math.sqrt(2), 1, math.sqrt(2), 2, 37])
    ours, theirs = linear.solve(circuit, frequency_hz).s, ngspice.solve(circuit, frequency_hz).s
    assert np.abs(ours - theirs).max() < 1e-6
    assert np.abs(ours - ours.transpose(0, 2, 1)).max() < 1e-6  # reciprocal
    assert np.linalg.svd(ours, compute_uv=False).max() < 1 + 1e-6  # passive


@ENGINES
def test_matrix_matches_a_scikit_rf_cascade_at_unequal_ports(engine):
    frequency_hz = np.linspace(50e6, 900e6, 18)
    media = skrf.media.DefinedGammaZ0(skrf.Frequency.from_f(frequency_hz, unit="Hz"), z0=50)
    wanted = media.capacitor(3.97e-12) ** media.shunt_inductor(28.88e-9) ** media.resistor(20)
    wanted.renormalize([56, 82])
    parts = (
        Element("C", "C1", ("a", "b"), 3.97e-12),
        Element("L", "L2", ("b", "0"), 28.88e-9),
        Element("R", "R3", ("b", "c"), 20),
    )
    circuit = Circuit((Port("in", "a", 56), Port("out", "c", 82)), parts)
    assert engine.solve(circuit, frequency_hz).s == pytest.approx(wanted.s, abs=1e-7)


@ENGINES
@pytest.mark.parametrize(
    ("source", "load", "transfer", "wanted"),
    [
        (0, 100, "voltage", 50 / (30 + 50)),
        (20, math.inf, "voltage", 100 / (20 + 30 + 100)),
        (math.inf, 300, "current", 100 / (100 + 300)),
        (20, 0, "current", 20 / (20 + 30)),
        (0, math.inf, "voltage", 100 / 130),
        (math.inf, 0, "current", 1),
    ],
)
def test_singly_terminated_transfers(engine, source, load, transfer, wanted):
    parts = (Element("R", "R1", ("a", "b"), 30), Element("R", "R2", ("b", "0"), 100))
    circuit = Circuit((Port("in", "a", source), Port("out", "b", load)), parts)
    response = engine.solve(circuit, np.array([1e6]))
    assert response.transfer == transfer
    assert response.s[0, 1, 0] == pytest.approx(wanted)


@ENGINES
def test_a_real_inductor_is_its_lumped_model(engine):
    real = Parasitics(q=80, q_at_hz=1e8, parallel_farads=0.3e-12)
    ports = (Port("in", "a", 50), Port("out", "b", 50))
    circuit = Circuit(ports, (Element("L", "L1", ("a", "b"), 250e-9, real),))
    f = np.array([1e7, 1e8, 5.8e8, 2e9])
    w = 2 * np.pi * f
    z = 1 / (1 / (2 * np.pi * 1e8 * 250e-9 / 80 + 1j * w * 250e-9) + 1j * w * 0.3e-12)
    assert engine.solve(circuit, f).s[:, 1, 0] == pytest.approx(100 / (100 + z), rel=1e-8)


def test_a_hang_becomes_an_error_and_the_next_run_works(monkeypatch):
    endless = "* endless\nV1 a 0 sin(0 1 1e9)\nR1 a 0 1\n.end"
    with monkeypatch.context() as patch:
        patch.setenv("RFAMP_TIME_LIMIT", "0.5")
        with pytest.raises(rfamp.SimulatorError, match=r"did not finish within 0\.5 s"):
            session.run(endless, [session.Step(["tran 1p 1 0.999999 1p"], ["a"])])
    assert rfamp.simulate("vhfl", engine="ngspice").passed


def test_a_crash_becomes_an_error():
    endless = "* endless\nV1 a 0 sin(0 1 1e9)\nR1 a 0 1\n.end"
    threading.Timer(0.3, os.kill, (session.start().process.pid, signal.SIGKILL)).start()
    with pytest.raises(rfamp.SimulatorError, match="crashed"):
        session.run(endless, [session.Step(["tran 1p 1 0.999999 1p"], ["a"])])


def test_a_refused_deck_is_reported_in_ngspices_words():
    with pytest.raises(rfamp.SimulatorError, match="unknown subckt"):
        session.run_all("* bad\nX1 a 0 absent\n.end", [session.Step(["op"], ["a"])])


def test_without_ngspice_the_linear_engine_runs_with_one_notice(cli, monkeypatch):
    monkeypatch.setenv("NGSPICE_LIBRARY_PATH", "absent.so")
    run = cli("check", "vhfl", "uhf", "--json")
    assert run.status == 0
    assert [design["engine"] for design in run.json["designs"]] == ["linear", "linear"]
    assert len(run.err.splitlines()) == 1
    assert cli("sim", "vhfl", "--engine", "ngspice").status == 3
    assert cli("doctor").status == 3


def test_a_library_that_does_not_load_is_exit_3(cli, monkeypatch, tmp_path):
    (tmp_path / "broken.so").write_text("not a library")
    monkeypatch.setenv("NGSPICE_LIBRARY_PATH", "broken.so")
    run = cli("sim", "vhfl")
    assert run.status == 3
    assert "rfamp doctor" in run.err
