"""Amplifier figures against closed forms and scikit-rf, and the stages that rfamp designs."""

import math
from pathlib import Path

import numpy as np
import pytest

import rfamp
from rfamp.analysis.stability import load_circle, maximum_gain_db, mu, rollett_k
from rfamp.circuit.preferred import nearest
from rfamp.engines import ngspice

PORTS = 'ports = [{ node = "in", impedance = 50 }, { node = "out", impedance = 50 }]'
VT = 1.380649e-23 * 300.15 / 1.602176634e-19


def board(lines, sweep=("10 MHz", "1 GHz"), pins="in out", more=""):
    Path("board.cir").write_text(f".subckt board {pins}\n{lines}\n.ends\n")
    text = f'format = 1\nsweep = {{ start = "{sweep[0]}", stop = "{sweep[1]}" }}\n'
    Path("board.toml").write_text(f'{text}[subcircuit]\nfile = "board.cir"\n{PORTS}\n{more}')
    return "board.toml"


def test_distortion_of_a_cubic(cli):
    """The load sees y = a x - b x³. Then IM3 = 3/4 b A³, and DIN's product is 3/2 b A A2 A3."""
    a, b = 5, 2
    design = board(f"R1 in 0 50\nB1 x 0 V=2*({a}*v(in)-{b}*v(in)*v(in)*v(in))\nR2 x out 50")
    (found,) = rfamp.simulate(design, distortion="100 MHz").amplifier.bands[0].distortion

    def dbm(peak_volts):
        return 10 * math.log10(peak_volts**2 / 100) + 30

    intercept = a * math.sqrt(4 * a / (3 * b))
    assert found.oip3_dbm == pytest.approx(dbm(intercept), abs=0.05)
    compressed = intercept * math.sqrt(1 - 10**-0.05)
    assert found.p1db_dbm == pytest.approx(dbm(compressed) - 1, abs=0.06)
    two_tone = 20 * math.log10(intercept / math.sqrt(2)) + 120 - 30
    assert found.two_tone_dbuv == pytest.approx(two_tone, abs=0.08)
    assert found.din_dbuv == pytest.approx(two_tone + (12 - 20 * math.log10(2)) / 2, abs=0.08)
    assert found.slope == pytest.approx(3, abs=0.02)


def test_a_linear_board_has_no_limit_and_the_noise_of_its_loss(cli):
    design = board("R1 in 0 96.25\nR2 in out 71.15\nR3 out 0 96.25")
    band = rfamp.simulate(design, distortion="50 MHz").amplifier.bands[0]
    assert band.distortion[0].oip3_dbm == band.distortion[0].p1db_dbm == math.inf
    at_27_celsius = 10 * math.log10(1 + 9 * 300.15 / 290)
    assert band.noise_figure_db == pytest.approx((at_27_celsius,) * 2, abs=0.002)


def test_the_bandwidth_of_cascaded_poles(cli):
    result = rfamp.simulate(board("R1 in out 1u\nC1 out 0 100p", ("100 kHz", "1 GHz")))
    pole_hz = 1 / (2 * math.pi * 25 * 100e-12)
    wanted = [pole_hz * math.sqrt(2 ** (1 / n) - 1) for n in (1, 2, 3, 4)]
    assert result.amplifier.bands[0].cascaded_bandwidths_hz == pytest.approx(wanted, rel=1e-3)


def test_hybrid_pi_and_shot_noise_of_an_ideal_transistor(cli):
    Path("q.lib").write_text(".model q npn (is=1e-15 bf=80 tf=30p)")
    Path("q.toml").write_text(f"""format = 1
    sweep = {{ start = "1 MHz", stop = "2 MHz" }}
    [circuit]
    {PORTS}
    supplies.V = {{ node = "v", voltage = 5 }}
    devices.Q1 = {{ model = "q.lib", nodes = ["c", "b", 0] }}
    parts.Rb = {{ nodes = ["v", "b"], value = "68k" }}
    parts.L1 = {{ nodes = ["v", "c"], value = "10 mH" }}
    parts.C1 = {{ nodes = ["in", "b"], value = "10 uF" }}
    parts.C2 = {{ nodes = ["c", "out"], value = "10 uF" }}""")
    amplifier = rfamp.simulate("q.toml").amplifier
    gm = amplifier.transistors["Q1"].ic_amps / VT
    found, ft_hz = amplifier.hybrid_pi["Q1"], 1 / (2 * math.pi * 30e-12)
    assert (found.beta, found.gm_siemens) == pytest.approx((80, gm), rel=1e-3)
    assert (found.ft_hz, found.f_beta_hz) == pytest.approx((ft_hz, ft_hz / 80), rel=1e-3)
    added = gm * 50 / 160 + (1 + gm * 50 / 80 + 50 / 68e3) ** 2 / (2 * gm * 50) + 50 / 68e3
    wanted_db = 10 * math.log10(1 + added * 300.15 / 290)
    assert amplifier.bands[0].noise_figure_db[0] == pytest.approx(wanted_db, abs=0.002)


def test_an_ngspice_without_the_sp_analysis_gives_the_same(monkeypatch):
    text = rfamp.load_design("bfr96").text.replace('"75 ohm" }]', '"33 ohm" }]')
    circuit, f = rfamp.parse_design(text).circuit, np.geomspace(1e6, 3e9, 50)
    wanted = ngspice.solve(circuit, f).s
    monkeypatch.setattr(ngspice, "_has_sp", lambda: False)
    assert ngspice.solve(circuit, f).s == pytest.approx(wanted, abs=1e-6)


def test_stability_figures_against_scikit_rf():
    network = rfamp.simulate("tp3401-din").network
    assert network.stability.min() < 1 < network.stability.max()
    assert rollett_k(network.s) == pytest.approx(network.stability, rel=1e-6)
    assert maximum_gain_db(network.s) == pytest.approx(10 * np.log10(network.max_gain), abs=1e-3)
    loci = network.stability_circle(1, npoints=20_001)[:, 0]
    centre, radius = load_circle(network.s[0])
    assert abs(loci - centre) == pytest.approx(radius, rel=1e-6)
    assert mu(network.s[0]) == pytest.approx(abs(loci).min(), rel=1e-4)  # its geometric meaning


@pytest.mark.parametrize("name", ["bfr90", "bfw92a", "bfr96"])
def test_shipped_stages_are_stable_by_scikit_rf(name):
    text = rfamp.load_design(name).text.replace('start = "4.7 MHz"', 'start = "1 MHz"')
    network = rfamp.simulate(rfamp.parse_design(text)).network["1-2000mhz"]
    assert network.f[0] == 1e6
    assert (network.stability > 1).all()
    assert (abs(np.linalg.det(network.s)) < 1).all()


@pytest.mark.parametrize(
    ("part", "vce", "ma", "supply", "bias", "ohms", "gain"),
    [
        ("bfr91", 5, 20, 9, "active", 50, 12),
        ("bfr96", 10, 40, 24, "active", 75, None),
        ("bfr90", 5, 5, 12, "feedback", 75, 10),
        ("bfw92a", 6, 12, 12, "divider", 50, 11),
    ],
)
def test_a_designed_stage_keeps_its_promises(part, vce, ma, supply, bias, ohms, gain):
    design = rfamp.design_stage(
        part, vce=vce, ic=ma / 1e3, supply=supply, bias=bias, impedance=ohms, gain=gain
    )
    result = rfamp.simulate(design)
    assert result.passed
    nominal, *corners = (each.point.transistors["Q1"] for each in result.amplifier.corners)
    assert (nominal.ic_amps, nominal.vce_volts) == pytest.approx((ma / 1e3, vce), rel=0.08)
    ratings = design.circuit.devices[0].model.ratings
    assert corners[0].hfe < ratings.hfe_min * 1.05 and corners[-1].hfe > ratings.hfe_max * 0.95
    if bias == "active":
        assert [each.ic_amps for each in corners] == pytest.approx([ma / 1e3] * 4, rel=0.1)
    assert all(e.value == nearest(e.value, "E24") for e in design.circuit.elements)
    if gain:
        assert result.network["40-500mhz"].s_db[:, 1, 0] == pytest.approx(gain, abs=1.5)


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        ("bfr90 --vce 10 --ic 25mA --supply 15", 1, "Q1 dissipation rating"),
        ("bfr90 --vce 4 --ic 35mA --supply 9", 1, "Q1 Ic max rating"),
        ("bfr91 --vce 14 --ic 5mA --supply 18", 1, "Q1 VCEO rating"),
        ("bfr90 --vce 10 --ic 10mA --supply 9", 1, "--supply: 9 V is too little supply"),
        ("bfr90 --vce 8 --ic 10mA --supply 12 --gain 30", 1, "--gain: a stable stage cannot"),
        ("bfr90 --vce 8 --ic 10 --supply 12", 2, "--ic: "),
        ("bfr99 --vce 8 --ic 10mA --supply 12", 2, "did you mean"),
        ("diode --vce 8 --ic 10mA --supply 12", 2, "not a bipolar transistor"),
    ],
)
def test_a_stage_that_cannot_work_says_why(cli, options, status, message):
    run = cli("stage", *options.split(), "-o", "s.toml")
    assert (run.status, message in run.err) == (status, True), run


def test_notices_and_slow_checks(cli):
    limits = ['min_p1db = "0 dBm"', 'min_oip3 = "40 dBm"', 'min_output = "95 dBuV"']
    checks = "".join(f'[[check]]\nat = "200 MHz"\n{limit}\n' for limit in limits)
    Path("s.toml").write_text(rfamp.load_design("bfr90").text + checks)
    run = cli("sim", "s.toml")
    assert (run.status, "not judged here: 3" in run.out) == (0, True)
    assert "goes beyond the data" in run.err and "may oscillate" in run.err
    run = cli("check", "s.toml", "--json")
    assert [c["status"] for c in run.json["designs"][0]["checks"][-3:]] == ["pass", "fail", "pass"]
    Path("s.toml").write_text(Path("s.toml").read_text().replace('"12 V"', '"0.9 V"'))
    run = cli("sim", "s.toml")
    assert (run.status, "too little supply" in run.err) == (1, True)
