"""Monte Carlo against closed forms and ngspice, and tuning."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
import pytest
from drawings import drawing
from scipy import stats

import rfamp
from rfamp.analysis import trials
from rfamp.analysis.margins import values_of
from rfamp.circuit.model import with_values
from rfamp.circuit.preferred import nearest
from rfamp.engines import batch, ngspice, session

# S21 = 100 / (100 + R1), so the check holds for R1 up to 102 ohm.
DIVIDER = f"""format = 1
sweep = {{ start = "1 MHz", stop = "2 MHz" }}
[filter]
source = 50
load = 50
ladder = [{{ series = {{ R1 = 100 }} }}, {{ shunt = {{ C2 = "1 fF" }} }}]
[[check]]
pass = ["1 MHz", "2 MHz"]
max_loss = {20 * np.log10(2.02)}
"""


@pytest.mark.parametrize(
    ("distribution", "wanted"), [("uniform", 0.7), ("normal", stats.norm.cdf(1.2))]
)
def test_a_yield_with_a_closed_form(distribution, wanted):
    found = rfamp.estimate_yield(
        rfamp.parse_design(DIVIDER), distribution=distribution, trials=40_000, points=5
    )
    assert found.fraction == pytest.approx(wanted, abs=0.007)
    assert found.interval == pytest.approx(
        stats.binomtest(found.passed, 40_000).proportion_ci(0.95, "wilson")
    )
    assert [(x.part, round(x.share)) for x in found.influences] == [("R1", 1), ("C2", 0)]
    (check,) = found.checks
    assert check.corner["R1"] == 1
    assert check.corner_margin == pytest.approx(20 * np.log10(202 / 205), abs=1e-5)
    assert found.worst.ngspice_margin == pytest.approx(found.worst.margin, abs=1e-5)


def test_the_narrowest_tolerance_wins(cli):
    Path("d.toml").write_text(DIVIDER)
    for tolerances, wanted in [
        ("R1=2% R=9% 20%", 1),
        ("R=4% 1%", 0.75),
        ("C=9%", 1),
        ("R*=4%", 0.75),
    ]:
        options = [word for each in tolerances.split() for word in ("--tolerance", each)]
        assert cli("yield", "d.toml", *options, "--json").json["yield"] == pytest.approx(
            wanted, abs=0.02
        )
    assert "--tolerance: there is no part" in cli("yield", "d.toml", "--tolerance", "R7=1%").err
    Path("d.toml").write_text(DIVIDER + '[[check]]\nmin_yield = "80 %"\ntolerance = { R = "4 %" }')
    assert (cli("sim", "d.toml").status, cli("check", "d.toml").status) == (0, 1)


@pytest.mark.parametrize(
    "name", ["vhfl", "elliptic band-stop", "in parallel", "coupled", "triplexer"]
)
def test_the_batch_engine_agrees_with_ngspice(name):
    circuit, f = drawing(name).circuit, np.linspace(*drawing(name).sweep.band, 151)
    values = values_of(circuit) * np.random.default_rng(0).uniform(
        0.9, 1.1, (3, len(circuit.elements))
    )
    routes = [(0, 0), *drawing(name).routes]
    gains = batch.gains(batch.prepare(circuit, f), values, routes, is_rough=True)
    for trial, row in enumerate(values):
        board = with_values(
            circuit, {e.name: x for e, x in zip(circuit.elements, row, strict=True)}
        )
        wanted = ngspice.solve(board, f).s
        assert batch.solve_batch(circuit, row[None], f).s[0] == pytest.approx(wanted, abs=1e-6)
        for a, b in routes:
            assert 10 ** (gains.db((a, b))[trial] / 20) == pytest.approx(
                abs(wanted[:, b, a]), abs=1e-6
            )


def outcome(found):
    return found.passed, [check.failures for check in found.checks], dict(found.worst.values)


def test_one_seed_gives_the_same_trials_everywhere():
    from distributed import LocalCluster

    few = {"tolerance": "1%", "trials": 24, "points": 41, "seed": 5}
    wanted = outcome(rfamp.estimate_yield("vhfl", **few))
    assert 0 < wanted[0] < 24
    assert outcome(rfamp.estimate_yield("vhfl", engine="ngspice", jobs=2, **few)) == wanted
    assert outcome(rfamp.estimate_yield("vhfl", **few | {"seed": 6})) != wanted
    many = few | {"trials": 40_000}
    with LocalCluster(
        n_workers=1, host="127.0.0.1", dashboard_address=None, worker_dashboard_address=None
    ) as cluster:
        remote = rfamp.estimate_yield("vhfl", scheduler=cluster.scheduler_address, **many)
    assert outcome(remote) == outcome(rfamp.estimate_yield("vhfl", **many))


def test_an_amplifier_spreads_hfe_and_survives_a_dead_worker(monkeypatch, caplog):
    real, calls = trials.in_ngspice, []

    def hang_once(plan, circuit):
        """The third trial's ngspice really stops answering, and is killed at its time limit."""
        calls.append(circuit)
        with monkeypatch.context() as patch:
            if len(calls) == 3:
                patch.setenv("RFAMP_TIME_LIMIT", "0.2")
                session.start().process.send_signal(signal.SIGSTOP)
            return real(plan, circuit)

    monkeypatch.setattr(trials, "in_ngspice", hang_once)
    found = rfamp.estimate_yield("bfr90", tolerance="0%", trials=30, jobs=1)
    assert (found.engine, found.crashed, "ngspice failed in 1" in caplog.text) == (
        "ngspice",
        (3,),
        True,
    )
    assert found.influences[0].part == "Q1 hFE"
    assert np.ptp([circuit.temperature_celsius for circuit in calls[:30]]) > 60


def test_ctrl_c_reports_the_trials_so_far_and_leaves_nothing(tmp_path):
    code = """import logging, sys, rfamp.cli
log = logging.getLogger("rfamp.progress")
log.setLevel(logging.INFO)
log.addHandler(logging.StreamHandler())
rfamp.cli.main("yield vhfl --engine ngspice --trials 99999 --points 21 --jobs 2".split())"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        [sys.executable, "-c", code], cwd=tmp_path, start_new_session=True, **pipes
    ) as run:
        next(line for line in run.stderr if line.startswith("Trials: 16 "))
        children = psutil.Process(run.pid).children(recursive=True)
        os.killpg(run.pid, signal.SIGINT)
        out, err = run.communicate()
    assert (run.returncode, "Interrupted after" in out, "Traceback" in err) == (130, True, False), (
        err
    )

    def alive():
        return [c for c in children if c.is_running() and c.status() != psutil.STATUS_ZOMBIE]

    for _ in range(100):
        time.sleep(0.1 * bool(alive()))
    assert len(children) > 2 and not alive()


def test_tuning_brings_uhf_to_its_aim_and_keeps_the_comments(cli):
    assert cli("tune", "uhf", "--vary", "L*", "--vary", "C*=1pF:5pF", "-o", "t.toml").status == 0
    result = rfamp.simulate("t.toml")
    assert result.cutoffs_hz == pytest.approx([470e6], rel=0.01)
    assert [(v.basis, v.status) for v in result.verdicts] == [("simulation", "known miss")] * 3 + [
        ("aim", "pass")
    ] * 3
    for part in result.design.circuit.elements:
        assert part.kind == "L" or (1e-12 <= part.value == nearest(part.value, "E24") <= 5e-12)
    comments = [
        line[line.index("#") :] for line in rfamp.load_design("uhf").text.split("\n") if "#" in line
    ]
    assert all(comment in result.design.text for comment in comments)


def test_tuning_for_yield():
    checks = '[[check]]\npass = ["1 MHz", "88 MHz"]\nmax_loss = 1\n'
    checks += '[[check]]\nstop = ["170 MHz", "300 MHz"]\nmin_loss = 22'
    text = rfamp.design_filter("lowpass", order=5, cutoff=1e8).text.split("[[check]]")[0]
    before, after = rfamp.tune(
        rfamp.parse_design(text + checks), goal="yield", tolerance="5%"
    ).yields
    assert before < 0.6 < 0.95 < after


def test_tuning_an_amplifier():
    text = (
        rfamp.load_design("bfw92a")
        .text.replace('"9.5 dB"', '"7.5 dB"')
        .replace('"12.5 dB"', '"9 dB"')
    )
    found = rfamp.tune(rfamp.parse_design(text), vary=["Rf", "Re", "Lf"], coils="bought")
    assert not all(verdict.passed for verdict in found.before)
    assert found.passed and rfamp.simulate(found.design).passed
    assert {change.part for change in found.changes} <= {"Rf", "Re", "Lf"}
