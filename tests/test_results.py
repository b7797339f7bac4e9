"""Figures against closed forms, and the files that `sim` writes."""

import csv
import io
import json
import math
from pathlib import Path

import numpy as np
import pytest
import skrf

import rfamp


def resonator(q, sweep, checks=""):
    """A series LC at 100 MHz between 50 ohm ends, with this loaded Q."""
    henries = q * 100 / (2 * math.pi * 1e8)
    farads = 1 / ((2 * math.pi * 1e8) ** 2 * henries)
    return rfamp.parse_design(f"""format = 1
    sweep = {{ start = "1 MHz", stop = "1 GHz", {sweep} }}
    [filter]
    source = 50
    load = 50
    ladder = [{{ series = {{ L1 = "{henries!r} H", C1 = "{farads!r} F" }} }}]
    {checks}""")


@pytest.mark.parametrize("engine", ["linear", "ngspice"])
@pytest.mark.parametrize("q", [2, 20_000])
@pytest.mark.parametrize("sweep", ["points = 2", 'points = 7, spacing = "log"'])
def test_figures_do_not_depend_on_the_grid(engine, q, sweep):
    result = rfamp.simulate(resonator(q, sweep), engine=engine)
    middle, half = 1e8 * math.hypot(1, 0.5 / q), 0.5e8 / q
    found = result.figures
    assert found.cutoffs_hz == pytest.approx([middle - half, middle + half], rel=1e-5)
    assert found.bandwidth_hz == pytest.approx(1e8 / q, rel=1e-4)
    assert found.centre_hz == pytest.approx(1e8, rel=1e-6)
    assert found.peak_db == pytest.approx(0, abs=1e-4)
    slope = 10 * math.log10(2) * math.hypot(2 * q, 1)
    assert found.slopes_db_per_octave == pytest.approx([slope, -slope], rel=1e-3)
    assert result.routes[0].centre_delay_s == pytest.approx(q / (math.pi * 1e8), rel=1e-4)


def test_ripple_and_return_loss_of_a_chebyshev_filter():
    design = rfamp.design_filter("lowpass", family="chebyshev", order=7, ripple=0.5, cutoff=3e7)
    found = rfamp.simulate(design).figures
    assert found.ripple_db == pytest.approx(0.5, abs=1e-3)
    assert found.return_loss_db == pytest.approx(-10 * math.log10(1 - 10**-0.05), abs=1e-2)


@pytest.mark.parametrize(
    ("check", "margin"),
    [  # with Q = 2, x = Q (f/f0 - f0/f) is 3 at 50 and 200 MHz, and the loss is 1 + x^2 = 10
        ('pass = ["50 MHz", "120 MHz"]\nmax_loss = 9', -1),
        ('stop = ["200 MHz", "1 GHz"]\nmin_loss = 8', 2),
        ('stop = ["2 MHz", "1 GHz"]\nmin_loss = 8', -8),
        ('band = ["60 MHz", "200 MHz"]\nreturn_loss = 10', 10 * math.log10(10 / 9) - 10),
        ('band = ["50 MHz", "110 MHz"]\nmax_spread = 11', 1),
        ('band = ["50 MHz", "110 MHz"]\nmin_gain = -12', 2),
        ('band = ["50 MHz", "110 MHz"]\nmax_gain = -1', -1),
        ('at = "200 MHz"\nlevel = "-10.2 dB"\ntolerance = "0.5 dB"', 0.3),
        ('at = "100 MHz"\nlevel = "1 V"\ndrive = "2 V"\ntolerance = "1 %"', 0.01),
        ('at = "100 MHz"\nlevel = "25 mA"\ndrive = "2 V"\ntolerance = "5 %"', -0.15),
    ],
)
def test_margins(check, margin):
    (outcome,) = rfamp.check(resonator(2, "points = 3", f"[[check]]\n{check}"))
    assert outcome.verdicts[0].readings[0].margin == pytest.approx(margin, abs=1e-4)
    assert outcome.passed == (margin > 0)


def test_two_wanted_cutoffs_cannot_share_one():
    design = rfamp.design_filter("lowpass", order=3, cutoff="100 MHz")
    text = design.text.replace('["100 MHz"]', '["99.9 MHz", "100.2 MHz"]')
    assert not rfamp.check(rfamp.parse_design(text))[0].passed


@pytest.mark.parametrize(("name", "ohms"), [("vhfl", [75, 75]), ("uhf", [56, 82])])
def test_written_files_hold_the_result(cli, name, ohms):
    run = cli("sim", name, "--out", "here", "--json")
    assert (run.status, run.err, run.json["engine"]) == (0, "", "ngspice")
    suffixes = {path.suffix for path in Path("here").iterdir()}
    assert suffixes == {".cir", ".s2p", ".csv", ".json", ".png"}
    result = rfamp.simulate(name, engine="linear")
    text = io.StringIO(Path(f"here/{name}.s2p").read_text())
    text.name = "result.s2p"
    network = skrf.Network()
    network.read_touchstone(text)
    assert network.z0[0].tolist() == ohms
    assert network.s == pytest.approx(result.network.s, abs=1e-8)
    rows = list(csv.DictReader(Path(f"here/{name}.csv").read_text().splitlines()))
    assert [float(row["s21_db"]) for row in rows] == pytest.approx(result.gain_db, abs=1e-6)
    delay_s = np.array([float(row["group_delay_s"]) for row in rows])
    assert delay_s[1:-1] == pytest.approx(network.s21.group_delay.real.ravel()[1:-1], rel=2e-3)
    stored = json.loads(Path(f"here/{name}.json").read_text())
    assert stored["cutoffs_hz"] == pytest.approx(result.cutoffs_hz)


def test_a_singly_terminated_filter_has_a_transfer_and_no_touchstone(cli):
    cli("filter", "lowpass", "--order", 3, "--cutoff", "7MHz", "--load", "open", "-o", "f.toml")
    run = cli("sim", "f.toml", "--json")
    assert (run.status, run.json["transfer"]) == (0, "voltage")
    assert run.json["cutoffs_hz"] == pytest.approx([7e6], rel=1e-4)
    assert not list(Path("out").glob("*.s2p"))


def test_the_plot_is_in_mhz_with_masks_and_reference_marks():
    figure = rfamp.plot(rfamp.simulate("vhfl"))
    whole = figure.axes[0]
    assert whole.get_xlim() == pytest.approx((20, 300))
    labels = {text.get_text() for text in figure.legends[0].get_texts()}
    assert {"S21", "S11", "mask: design aim", "level: reference simulation"} <= labels
