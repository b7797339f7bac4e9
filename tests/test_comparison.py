"""Measurements over designs. The boards are simulated, and spoilt as a bench would spoil them."""

from pathlib import Path

import numpy as np
import pytest

import rfamp

VHFL = rfamp.load_design("vhfl").text.split("[[check]]")[0]


def board(points=401, start="20 MHz", stop="300 MHz", **changes):
    text = (
        VHFL.split("[sweep]")[0] + f'[sweep]\nstart = "{start}"\nstop = "{stop}"\npoints = {points}'
    )
    for old, new in changes.values():
        text = text.replace(old, new)
    return rfamp.simulate(rfamp.parse_design(text), engine="linear")


def table(f, db, unit="dB"):
    np.savetxt("x.csv", np.c_[f, db], delimiter=",", header=f"Hz,{unit}", comments="")
    return "x.csv"


@pytest.mark.parametrize("forward_only", [False, True])
def test_a_50_ohm_instrument_on_a_75_ohm_design(cli, forward_only):
    network = board(333, "5 MHz", "900 MHz").network
    network.renormalize(50)
    network.s[:, :, 1] *= not forward_only
    network.write_touchstone("x")
    run = cli("compare", "vhfl", "x.s2p", "--json")
    assert (run.json["rms_error_db"] < 1e-6, "measured at 50 ohm" in run.err) == (True, True)
    assert all(Path(name).stat().st_size > 1000 for name in run.json["files"])
    assert rfamp.compare("vhfl", "x.s2p", impedance=75).rms_error_db > 0.3


def test_a_shifted_board(cli):
    """With every part 4 % smaller, everything happens at 1/0.96 of the frequency."""
    good = board(2001)
    found = rfamp.compare("vhfl", table(good.frequency_hz / 0.96, good.gain_db))
    assert [each.shift for each in found.cutoffs] == pytest.approx([1 / 0.96 - 1] * 2, abs=1e-4)
    wanted = good.gain_db - np.interp(good.frequency_hz / 0.96, good.frequency_hz, good.gain_db)
    wanted = wanted[: found.points]
    assert found.rms_error_db == pytest.approx(np.sqrt(np.mean(wanted**2)), abs=1e-3)
    assert abs(found.worst_error_db) == pytest.approx(abs(wanted).max(), abs=1e-3)
    assert found.floor_db is None


@pytest.mark.parametrize("seed", range(5))
def test_noisy_edges_count_once(cli, seed):
    good = board(2001)
    noisy = good.gain_db + np.random.default_rng(seed).normal(0, 0.5, 2001)
    assert np.count_nonzero(np.diff(noisy > -3)) > 2
    found = rfamp.measure(table(good.frequency_hz, noisy))
    assert found.cutoffs_hz == pytest.approx(good.cutoffs_hz, rel=0.01)
    assert (found.peak_db, found.noise_db) == pytest.approx((0, 0.5), abs=0.25)


@pytest.mark.parametrize("seed", range(3))
def test_a_floor_and_an_offset(cli, seed):
    good = board()
    noise = np.random.default_rng(seed).normal(size=(401, 2)) @ [1, 1j] * 10 ** (-38 / 20) / 1.41
    db = 20 * np.log10(abs(good.network.s[:, 1, 0] + noise)) - 10
    found = rfamp.compare("vhfl", table(good.frequency_hz, db, "dBm"))
    assert found.offset_db == pytest.approx(10, abs=0.05)
    assert found.floor_db == pytest.approx(-38, abs=3)
    assert found.rms_error_db < 0.7
    assert "try --offset auto" in cli("compare", "vhfl", table(good.frequency_hz, db)).out
    assert rfamp.compare("vhfl", "x.csv", offset="10 dB").rms_error_db < 0.7


@pytest.mark.parametrize(("farads", "status"), [("62.628", "pass"), ("75", "fail")])
def test_a_measurement_as_a_check(cli, farads, status):
    board(c2=("62.628", farads)).network.write_touchstone("x")
    limits = ['max_rms = "0.3 dB"', 'max_error = "1 dB"', 'max_shift = "1 %"']
    Path("d.toml").write_text(
        VHFL + "".join(f'[[check]]\nmeasured = "x.s2p"\n{x}\n' for x in limits)
    )
    rfamp.save_design("d.toml", "elsewhere/d.toml")
    checks = cli("sim", "elsewhere/d.toml", "--json").json["checks"]
    assert [(check["status"], check["basis"]) for check in checks] == [(status, "bench")] * 3


def test_a_bracket_holds_the_true_cutoff_95_times_in_100(cli):
    design = VHFL + '[[check]]\nmeasured = "x.csv"\nbracket = "upper"'
    good, random, held = board(30, "60 MHz", "200 MHz"), np.random.default_rng(0), []
    for scale in [1] * 40 + [0.75] * 5:
        table(good.frequency_hz * scale, good.gain_db + 17 + random.laplace(0, 2, 30))
        held.append(rfamp.check(rfamp.parse_design(design), engine="linear")[0].passed)
    assert sum(held[:40]) >= 35
    assert not any(held[40:])


def test_the_reconstruction_against_the_bench(tmp_path):
    result = rfamp.simulate("multiband")
    assert [port.name for port in result.design.circuit.ports] == ["vhfl", "vhfh", "uhf", "out"]
    quartiles = {(54, 108): (32.9, 43.8), (174, 281): (37.1, 50.4), (470, 862): (43.2, 51.6)}
    for port, ((low, high), (least, most)) in enumerate(quartiles.items()):
        assert least < np.median(result.network[f"{low}-{high}mhz"].s_db[:, 3, port]) < most
    statuses = {verdict.name: verdict.status for verdict in result.verdicts}
    assert (statuses["VHF-H shape"], statuses["VHF-L shape"]) == ("pass", "known miss")
    assert (
        sum(len(x.overlay.residual_db) for x in result.bench if x.overlay.file == "gain.csv") == 150
    )
    full, turned = (each.overlay.simulated_db for each in result.bench[:2])
    assert full - turned == pytest.approx(19, abs=1e-3)
    links = result.amplifier.bands[2].cascade
    assert links[-2].total_gain_db == pytest.approx(sum(link.gain_db for link in links[:-1]))
    assert links[-2].total_noise_figure_db == pytest.approx(links[-1].noise_figure_db, abs=1)
