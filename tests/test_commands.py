"""The command line and the package, as a user meets them."""

import subprocess
import sys
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

import rfamp

ROOT = Path(__file__).parents[1]


def python(*arguments, **options):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)


def test_help_loads_no_numeric_library():
    run = python("-X", "importtime", "-m", "rfamp", "--help")
    assert run.returncode == 0
    loaded = {line.split("|")[-1].strip() for line in run.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "scipy", "matplotlib", "skrf", "PySpice", "pydantic"}


def test_every_public_name_exists_and_is_in_the_manual():
    manual = (ROOT / "docs" / "library.md").read_text()
    for name in rfamp.__all__:
        assert getattr(rfamp, name).__doc__
        assert f"`{name}" in manual


def test_the_wheel_brings_its_designs_and_models(tmp_path):
    built = python("-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
    assert built.returncode == 0, built.stderr
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path)
    code = "import logging, rfamp; logging.disable()"
    code += "; print(rfamp.__file__, rfamp.simulate('vhfl').passed)"
    code += "; [rfamp.load_design(name) for name in ('bfr90', 'multiband')]"
    run = python("-c", code, cwd=tmp_path)
    assert (run.stdout, run.stderr) == (f"{tmp_path}/rfamp/__init__.py True\n", "")


def test_list_new_and_doctor(cli):
    assert "VHF-L band-pass filter" in cli("list").out
    assert cli("new", "uhf", "-o", "mine.toml").status == 0
    assert Path("mine.toml").read_text() == (ROOT / "sims" / "uhf.toml").read_text()
    assert cli("doctor", "--json").json["healthy"]
    assert 'did you mean "uhf"?' in cli("sim", "uhff").err


@pytest.mark.parametrize(
    "command", [("new", "vhfl"), ("filter", "lowpass", "--order", 3, "--cutoff", "1MHz")]
)
def test_a_design_file_is_replaced_only_on_request(cli, command):
    Path("mine.toml").write_text("precious")
    run = cli(*command, "-o", "mine.toml")
    assert (run.status, Path("mine.toml").read_text()) == (2, "precious")
    assert "--force" in run.err
    assert cli(*command, "-o", "mine.toml", "--force").status == 0
    assert cli("check", "mine.toml").status == 0
    assert [path.name for path in Path().iterdir()] == ["mine.toml"]


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        ("bandpass --order 3 --cutoff 108MHz --cutoff 54MHz", 2, "--cutoff: 108 MHz, 54 MHz are"),
        ("bandpass --order 3 --cutoff 54MHz", 2, "needs two cutoffs"),
        ("lowpass --order 22 --cutoff 54MHz", 2, "--order: "),
        ("lowpass --order 3 --cutoff 54pF", 2, "is a capacitance"),
        ("lopass --order 3 --cutoff 54MHz", 2, "lowpass"),
        ("lowpass --order 4 --cutoff 54MHz --family chebyshev --ripple 0.1", 1, "odd order"),
        ("lowpass --order 3 --cutoff 54MHz --source 0 --load 50 --first shunt", 1, "series arm"),
    ],
)
def test_a_filter_that_cannot_be_made_writes_nothing(cli, options, status, message):
    run = cli("filter", *options.split(), "-o", "f.toml")
    assert run.status == status
    assert message in run.err
    assert not Path("f.toml").exists()


def test_an_unusable_output_folder_is_bad_input(cli):
    Path("taken").write_text("")
    assert cli("sim", "vhfl", "--out", "taken").status == 2


@pytest.mark.parametrize(
    ("limit", "marked", "status", "junit"),
    [
        (3, False, 0, None),
        (1, False, 1, "failure"),
        (1, True, 0, "skipped"),
        (3, True, 1, "failure"),
    ],
)
def test_known_misses_and_junit(cli, limit, marked, status, junit):
    text = rfamp.load_design("uhf").text.split("[[check]]")[0]
    text += f'[[check]]\nname = "<&\\u0001>"\npass = ["470 MHz", "862 MHz"]\nmax_loss = {limit}\n'
    Path("mine.toml").write_text(text + marked * 'expect = "fail"\nreason = "known"')
    run = cli("check", "mine.toml", "--junit", "out.xml", "--json")
    assert (run.status, run.json["passed"]) == (status, not status)
    case = ElementTree.parse("out.xml").find("testsuite/testcase")
    assert [child.tag for child in case if child.tag != "system-out"] == [junit] * bool(junit)
    assert cli("sim", "mine.toml").status == status
