"""Files as released versions wrote them open whole. Add to tests/released/; never edit it."""

import json
from pathlib import Path

import pytest

import rfamp

FOLDER = Path(__file__).parent / "released" / "1"


@pytest.mark.parametrize(
    ("name", "elements", "checks"),
    [
        ("vhfl", 6, 6),
        ("band1", 8, 2),
        ("diplexer", 12, 6),
        ("stage", 15, 6),
        ("multiband", 187, 10),
    ],
)
def test_designs(name, elements, checks):
    design = rfamp.load_design(FOLDER / f"{name}.toml")
    assert (len(design.circuit.elements), len(design.checks)) == (elements, checks)
    assert name == "multiband" or rfamp.check(design)[0].passed


def test_a_planned_building():
    found = rfamp.budget(FOLDER / "planned.toml")
    assert (len(found.outlets), found.passed) == (100, True)


def test_a_part_file_and_its_model():
    assert rfamp.fit_transistor(FOLDER / "part.toml").errors.s21_db < 0.4
    stage = rfamp.design_stage(
        FOLDER / "tp3401.lib", vce=10, ic=0.1, supply=15, band="47MHz:230MHz"
    )
    model = stage.circuit.devices[0].model
    assert (model.ratings.vceo_volts, model.coverage.ic_amps) == (13, (0.1, 0.15))


def test_a_result_keeps_its_keys(cli):
    old, new = (
        json.loads((FOLDER / "vhfl.json").read_text()),
        cli("sim", FOLDER / "vhfl.toml", "--json").json,
    )
    assert set(old) <= set(new) and set(old["checks"][0]) <= set(new["checks"][0])
    assert new["cutoffs_hz"] == pytest.approx(old["cutoffs_hz"], rel=1e-4)
