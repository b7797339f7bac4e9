"""Exported decks, run by the ngspice program as a user would run them."""

import json
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

import rfamp
from rfamp.engines import ngspice
from rfamp.engines.locate import find_program
from rfamp.files.building import is_building

FOLDER = Path(__file__).parents[1] / "netlists"
CIRCUITS = [name for name in rfamp.list_designs() if not is_building(name)]


def assert_deck_prints_the_gain(design, folder):
    (folder / "deck.cir").write_text(rfamp.netlist(design), encoding="utf-8")
    run = subprocess.run(
        [find_program(), "-b", "deck.cir"], cwd=folder, capture_output=True, errors="replace"
    )
    assert run.returncode == 0, run.stderr
    rows = np.array(re.findall(r"^\d+\t(\S+)\t(\S+)", run.stdout, re.MULTILINE), float)
    assert len(rows) >= design.sweep.points
    rows = rows[:: len(rows) // 25]
    wanted = ngspice.solve(design.circuit, rows[:, 0]).db(design.routes[0])
    assert rows[wanted > -150, 1] == pytest.approx(wanted[wanted > -150], abs=2e-3)


def test_committed_decks_are_fresh():
    committed = {path.stem: path.read_text(encoding="utf-8") for path in FOLDER.glob("*.cir")}
    assert committed == {name: rfamp.netlist(name) for name in CIRCUITS}, "run `make netlists`"


@pytest.mark.parametrize("name", CIRCUITS)
def test_each_deck_runs_by_itself(name, tmp_path):
    assert_deck_prints_the_gain(rfamp.load_design(name), tmp_path)


@pytest.mark.parametrize("ends", [(0, 50), (50, 0), ("open", 50), (50, "open")], ids=str)
def test_singly_terminated_decks(ends, tmp_path):
    design = rfamp.design_filter("highpass", order=3, cutoff=1e8, source=ends[0], load=ends[1])
    assert_deck_prints_the_gain(design, tmp_path)


@pytest.mark.parametrize(
    "words",
    [
        "a\n.control\nshell touch made\n.endc",
        ".include absent.lib",
        "*# shell touch made",
        "ng_script\r.end",
        "error: ends in \\\\",
        "วงจร $\\frac{ [bold]x[/]\u2028.end",
        "gnd1 {2*3} 'x' ; $ y",
    ],
)
def test_users_text_stays_text(words, cli, tmp_path):
    name = json.dumps(words)
    Path("mine.toml").write_text(f"""format = 1
    title = {name}
    sweep = {{ start = "1 MHz", stop = "1 GHz", points = 51 }}
    [circuit]
    ports = [{{ node = {name}, impedance = 50 }}, {{ node = "Frequency", impedance = 50 }}]
    [circuit.parts]
    {name} = {{ nodes = [{name}, "src"], value = "60 ohm" }}
    Rport1 = {{ nodes = ["src", "SRC"], value = 30 }}
    RPORT1 = {{ nodes = ["SRC", "Frequency"], value = 10 }}
    """)
    run = cli("sim", "mine.toml")
    assert (run.status, run.err) == (0, "")
    assert json.loads(Path("out/mine.json").read_text())["loss_db"] == pytest.approx(6.0206)
    assert_deck_prints_the_gain(rfamp.load_design("mine.toml"), tmp_path)
    assert not list(tmp_path.rglob("made"))
