"""Makers' model files and users' own subcircuits. The models here are made up."""

from pathlib import Path

import numpy as np
import pytest
from test_amplifiers import board

import rfamp
from rfamp.engines import ngspice
from rfamp.engines.fixture import fixture
from rfamp.files.models import load_model

CARD = "IS=2e-16 BF=90 VAF=30 RB=12 CJE=1p CJC=0.5p TF=20p"
PLAIN = f".subckt P C B E\nLb B b1 1n\nQ1 C b1 E q\n.model q NPN ({CARD})\n.ends\n"
PLUS_LINES = CARD.replace(" ", "\r\n* a note\r\n+ ")
DIALECTS = {
    "pspice": ".SUBCKT BFX1/XYZ 3 1 2 ; C B E\r\nLB 1 5 1.0nH\r\nQ1 3 5 2 2 Q/1\r\n"
    f".MODEL Q/1 NPN(\r\n+ {PLUS_LINES} )\r\n.ENDS\r\n",
    "ltspice": PLAIN.replace("TF=20p", "TF=20p mfg=Acme Vceo=15 Icrating=30m"),
    "pins in package order": PLAIN.replace("P C B E", "P B E C"),
    "parameters": ".param lead=1n\n" + PLAIN.replace("b1 1n", "b1 {lead}"),
    "include": ".subckt P C B E\nLb B b1 1n\nQ1 C b1 E q\n.ends\n.include CHIP.mod\n",
}


def s_of(text):
    Path("m.lib").write_text(text, newline="")
    return ngspice.solve(fixture(load_model("m.lib", Path()), 5, 0.01), np.array([1e8, 1e9])).s


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_makers_habits_change_nothing(cli, dialect):
    Path("chip.mod").write_text(f".model q NPN {CARD}")
    wanted = s_of(PLAIN)
    assert abs(wanted[0, 1, 0]) > 10
    assert s_of(DIALECTS[dialect]) == pytest.approx(wanted, rel=1e-4)


def test_a_bare_model_makes_a_stage(cli):
    Path("m.lib").write_text(f".model 2SC/1 NPN({CARD} mfg=Acme Vceo=4)")
    run = cli("stage", "m.lib", "--vce", 5, "--ic", "10mA", "--supply", 9, "-o", "s.toml")
    assert (run.status, "VCEO rating is broken" in run.err) == (1, True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN + ".control\nshell touch made\n.endc", "m.lib: line 6: a .control block"),
        (PLAIN + "  .CONTROL\nshell touch made\n.endc", "a .control block"),
        (PLAIN + ".include inner.lib", "inner.lib: line 1: a .control block"),
        (PLAIN + ".lib inner.lib", "a .control block"),
        (PLAIN + "*# shell touch made", "as a command"),
        (PLAIN + ".include m.lib", "would include itself"),
        (PLAIN.replace("E q", "E r"), 'the model "r" of "Q1" is missing'),
        (PLAIN.replace(".ends", ""), "has no .ends"),
    ],
)
def test_a_model_file_is_data(cli, text, message):
    Path("inner.lib").write_text(".control\nshell touch made\n.endc")
    Path("m.lib").write_text(text)
    run = cli("stage", "m.lib", "--vce", 5, "--ic", "10mA", "--supply", 9, "-o", "s.toml")
    assert (run.status, message in run.err) == (2, True), run.err
    assert not Path("made").exists()


def test_a_users_subcircuit_is_checked_as_a_design_is(cli):
    ladder = (
        "L1 in a 252n\nC1 a m 17.235p\nL2 m G 69.3n\nC2 m G 62.628p\nL3 m b 252n\nC3 b OUT 17.235p"
    )
    design = Path(board(ladder, ("20 MHz", "300 MHz"), "OUT G in", 'ground = ["g"]'))
    design.write_text(design.read_text().replace("= 50", "= 75"))
    wanted = rfamp.simulate("vhfl").cutoffs_hz
    assert rfamp.simulate(design).cutoffs_hz == pytest.approx(wanted, rel=1e-4)
    design.write_text(design.read_text().replace('ground = ["g"]', ""))
    assert 'pin "G" is left open' in cli("sim", design).err


def test_non_convergence_is_told_in_ngspices_words(cli):
    run = cli("sim", board("R1 in out 50\nV1 a 0 1\nV2 a 0 2\nD1 a in d\n.model d D"))
    assert (run.status, "singular matrix" in run.err) == (3, True), run.err
