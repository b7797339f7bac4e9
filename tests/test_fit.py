"""Fitted models, measured by the ngspice program on a bias rig of this file's own."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

import rfamp
from rfamp.engines import ngspice
from rfamp.engines.fixture import fixture
from rfamp.engines.locate import find_program
from rfamp.files.conditions import bias_in_comments
from rfamp.files.models import load_model
from rfamp.files.transistor_tables import joined, read_sweeps

MODELS = Path(__file__).parents[1] / "models"
CSV = (MODELS / "tp3401.csv").read_text().split("\n", 1)[1]
UNSEEN = """.subckt UNSEEN c b e
Lb b b1 1.1n
Le e1 e 0.6n
Cce c e 0.2p
Q1 c b1 e1 chip
.model chip {} (IS=3e-16 BF=120 VAF=40 IKF=0.2 RB=9 RE=0.8 RC=5 CJE=1.5p CJC=0.6p TF=14p)
.ends
"""


def measured(library, name, vce, ic, frequencies_hz, folder):
    """S11, S21, S12, S22 at 50 ohm, by ngspice's own S-parameter analysis."""
    runs = "\n".join(f"sp lin 1 {f} {f}\nprint s_1_1 s_2_1 s_1_2 s_2_2" for f in frequencies_hz)
    (folder / "rig.cir").write_text(f"""rig
.include {library}
X1 c b 0 {name}
V1 p1 0 dc 0 ac 1 portnum 1 z0 50
V2 p2 0 dc 0 ac 0 portnum 2 z0 50
C1 p1 b 1u
C2 p2 c 1u
Vc vc 0 {vce}
Lc vc c 1m
Ib 0 b {ic / 100}
.control
repeat 8
op
alter Ib dc = -@Ib[dc]*{ic}/i(Vc)
end
{runs}
.endc
.end
""")
    out = subprocess.run([find_program(), "-b", "rig.cir"], cwd=folder, capture_output=True).stdout
    pairs = re.findall(r"^s_\d_\d = (\S+),(\S+)", out.decode(errors="replace"), re.MULTILINE)
    return np.array([complex(float(a), float(b)) for a, b in pairs]).reshape(-1, 4)


@pytest.mark.parametrize("part", ["bfr90", "bfw92a", "bfr96", "bfr91", "tp3401"])
def test_shipped_models_meet_their_tables(part, tmp_path):
    rows = np.loadtxt(MODELS / f"{part}.csv", delimiter=",", skiprows=2)
    data = rows[:, 3::2] * np.exp(1j * np.radians(rows[:, 4::2]))
    model = np.empty_like(data)
    for vce, ma in np.unique(rows[:, :2], axis=0):
        at = (rows[:, 0] == vce) & (rows[:, 1] == ma)
        model[at] = measured(
            MODELS / f"{part}.lib", part, vce, ma / 1e3, rows[at, 2] * 1e6, tmp_path
        )
    s21_db = np.sqrt(np.mean((20 * np.log10(abs(model[:, 1] / data[:, 1]))) ** 2))
    assert s21_db < 0.4
    assert (np.sqrt(np.mean(abs(model - data) ** 2, axis=0))[[0, 3]] < 0.06).all()
    stated = re.search(r"S21 (\S+) dB", (MODELS / f"{part}.lib").read_text())
    assert float(stated[1]) == pytest.approx(s21_db, abs=0.02)


@pytest.mark.parametrize("part", sorted(path.stem for path in MODELS.glob("*.toml")))
def test_shipped_models_are_physical(part):
    model = load_model(part, Path())
    assert float(re.search(r"VAF=(\S+)", model.text)[1]) >= 20
    for ic in model.coverage.ic_amps:
        s = ngspice.solve(fixture(model, 10, ic), np.geomspace(1e7, 1e10, 61)).s
        assert abs(s[:, [0, 1], [0, 1]]).max() < 1.001


def test_noise_follows_the_sheet_and_misprints_are_listed():
    fit = rfamp.fit_transistor("bfr90")
    noise = [figure for figure in fit.figures if figure.unit == "dB"]
    assert [figure.model for figure in noise] == pytest.approx([2.4, 3.0], abs=0.5)
    cells = [(x.vce_volts, x.ic_amps, x.frequency_hz, x.cell) for x in fit.misprints]
    assert (10, 2e-3, 500e6, "S12 magnitude") in cells
    assert len(cells) < 6
    assert len(fit.left_out) == 5
    assert all(0 < each.errors.s21_db < 0.8 for each in fit.left_out)


@pytest.mark.parametrize("polarity", ["npn", "pnp"])
def test_a_part_never_seen_from_one_touchstone_file(cli, polarity):
    Path("unseen.lib").write_text(UNSEEN.format(polarity))
    truth = load_model("unseen.lib", Path())
    f = np.linspace(1e8, 3e9, 30)
    network = ngspice.solve(fixture(truth, 6, 0.01), f).to_network()
    network.renormalize(75)
    network.write_touchstone("x")
    assert "x.s2p@6V,10mA" in cli("fit", "x.s2p", "-o", "x.lib").err
    run = cli("fit", "x.s2p@6V,10mA", "--name", "my/part", "--polarity", polarity, "-o", "x.lib")
    assert (run.status, "one bias point" in run.err) == (0, True)
    assert Path("x.fit.png").stat().st_size > 10_000
    ours = ngspice.solve(fixture(load_model("x.lib", Path()), 6, 0.01), f).s
    assert ours == pytest.approx(ngspice.solve(fixture(truth, 6, 0.01), f).s, rel=0.03, abs=0.02)
    stage = ("stage", "x.lib", "--vce", 6, "--ic", "10mA", "--supply", 9, "-o", "sub/s.toml")
    assert cli(*stage).status == 0
    assert cli("check", "sub/s.toml").status == 0


def table(text, encoding="utf-8"):
    Path("t.csv").write_bytes(text.encode(encoding))
    found = joined(read_sweeps("t.csv", Path()))
    return np.c_[found.vce_volts, found.ic_amps, found.frequency_hz, found.s.reshape(-1, 4)]


HEAD, *BODY = CSV.strip().split("\n")
SAVED = {
    "european": lambda: (CSV.replace(",", ";").replace(".", ","), "cp1252"),
    "utf-16": lambda: (CSV.replace(",", "\t").replace("\n", "\r\n"), "utf-16"),
    "from a pdf": lambda: (CSV.replace(",", " ").replace("-", "−").replace("\n", "\r"),),
    "titled": lambda: ("TP3401, 50 ohm\n\n" + CSV.replace("\n", "\n,,,\n"), "utf-8-sig"),
    "shuffled": lambda: ("\n".join([HEAD, *BODY[::-1], BODY[3]]),),
    "bias once": lambda: (re.sub(r"(?m)^[\d.]+,\d+,(?!200)", ",,", CSV),),
    "other words": lambda: (
        CSV.replace("vce_v,ic_ma,f_mhz", "VCE (V),Ic [mA],Frequency MHz")
        .replace("s11_mag,s11_deg", "|S11|,∠S11")
        .replace("s21_mag,s21_deg", "mag(S21),S21 Angle"),
    ),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_table_however_it_was_saved(cli, how):
    clean = table(CSV)
    assert clean[0, :3] == pytest.approx([7.5, 0.1, 200e6])
    assert clean[0, 5] == pytest.approx(10.19 * np.exp(1j * np.radians(92.1)))
    assert table(*SAVED[how]()) == pytest.approx(clean)


def test_an_empty_cell_is_left_out_alone(cli):
    gap = table(CSV.replace(",10.19,", ",,"))
    assert np.argwhere(np.isnan(gap)).tolist() == [[0, 5]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("ic_ma", "ic", 'line 1: "ic" has no unit'),
        ("7.52", "7.5z2", "line 3: "),
        (",s22_deg", "", "S22 needs two columns"),
        ("0.046", "-26.7", "is negative"),
    ],
)
def test_a_doubtful_table_is_refused(cli, old, new, message):
    Path("t.csv").write_text(CSV.replace(old, new))
    run = cli("fit", "t.csv", "-o", "t.lib")
    assert (run.status, message in run.err, Path("t.lib").exists()) == (2, True, False)


@pytest.mark.parametrize(
    ("comments", "bias"),
    [
        (["Bias: VCE = 5 V, IC = 10 mA"], (5, 0.01)),
        (["Uce=2,5V Ic=500uA"], (2.5, 5e-4)),
        (["VAR V_out= 3.0", "VAR I_out= 9.5", "VAR V_in= 0.8"], (3, 0.0095)),
        (["measured at 8V 30mA"], (8, 0.03)),
        (["Vce=5V Ic=10mA", "noise at Vce=5V Ic=2mA"], None),
    ],
)
def test_the_bias_in_a_comment(comments, bias):
    assert bias_in_comments(tuple(comments)) == bias
