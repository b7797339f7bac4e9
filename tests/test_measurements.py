"""Files as instruments and people write them. Each is made up here, around one known curve."""

import pickle
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import skrf

import rfamp

MHZ = np.linspace(10, 400, 40)
S21 = 0.9 / (1 + 1j * MHZ / 100) ** 2
S11 = 0.3 * np.exp(-1j * MHZ / 90)
DB = 20 * np.log10(abs(S21))


def lines(template, **columns):
    columns = {"hz": MHZ * 1e6, "mhz": MHZ, "db": DB, "s": S21, "r": S11} | columns
    rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    return "".join(template.format(**row) + "\n" for row in rows)


def read(text, name="x.csv", encoding="utf-8", **options):
    Path(name).write_bytes(text.encode(encoding))
    return rfamp.measure(name, **options)


Z = 50 * (1 + S21) / (1 - S21)
TYPED = "Frequency (MHz),Gain (dB)\n" + lines("{mhz:.1f},{db:.5f}")
TABLES = {
    "typed": TYPED,
    "semicolons": TYPED.replace(",", ";").replace(".", ","),
    "quoted decimal commas": "f [MHz],S21 [dB]\n"
    + lines('"{mhz:.1f}","{db:.5f}"').replace(".", ","),
    "from a pdf": TYPED.replace(",", "\u00a0\u00a0").replace("-", "−").replace("\n", "\r"),
    "titled, with gaps": "My filter, 3 May 2024\n\n" + TYPED.replace("\n", "\r\n,\r\n") + "end\n",
    "descending, repeated": "MHz\tdB\n"
    + "\n".join(TYPED.split("\n")[:0:-1] * 2).replace(",", "\t"),
    "a missing cell": TYPED.replace("\n20.0,", "\n15.0,\n20.0,"),
    "units in the cells": lines("{mhz:.0f} MHz {db:.5f} dB"),
    "markdown": "| MHz | loss, dB |\n|---|---|\n" + lines("| {mhz} | {x:.5f} |", x=-DB),
    "in and out": "No,f_mhz,Input (dBµV),Output (dBµV)\n" + lines("7,{mhz},80,{x:.5f}", x=80 + DB),
    "volts": "kHz,Vin (mV),Vout (V)\n" + lines("{x},100,{y:.8f}", x=MHZ * 1e3, y=abs(S21) / 10),
    "tinySA": lines("{hz:.0f}, {db:.5f}"),
    "NanoVNA": lines("{hz:.0f},{r.real},{r.imag},{s.real},{s.imag}"),
    "Rigol": "Data Type,Trace\nFreq,,Amp,,\n" + lines("{hz:.0f},Hz,  {db:.5f}, dBm,"),
    "Siglent log": "Meas Type,S21\nFormat,Log Mag\n\nTrace Data\nFrequency,Formatted Data\n"
    + lines("{hz:.0f},{db:.5f},0"),
    "Siglent Smith": "Meas Type,S21\nFormat,Smith,R+jX\n\nTrace Data\nFrequency,Formatted Data\n"
    + lines("{hz:.0f},{z.real},{z.imag},1e-9,H", z=Z),
    "Keysight PNA": "!CSV A.01.01\n\nBEGIN CH1_DATA\nFreq(Hz),S11(DB),S21(DB),S21(DEG)\n"
    + lines("{hz:.0f},-10,{db:.5f},12")
    + "END\n",
    "Keysight FieldFox": "! FILETYPE CSV\n! DATA Freq,S21\n! FREQ UNIT Hz\n! DATA UNIT dB\nBEGIN\n"
    + lines("{hz:.0f},{db:.5f}")
    + "END\n",
    "Keysight X": "Trace\n526 P26 ,01\nPoints,40\nX Axis Units,Hz\nY Axis Units,dBuV\nDATA\n"
    + lines("{hz:.0f},{db:.5f}"),
    "Agilent ESA": "Serial: ,A1\0\nSpan: ,390000000,Hz\n\n,Trace 1,Trace 2\nHz,   ,   \n"
    + lines("{hz:.3f}, {db:.5e}, -2.14748e+03"),
    "Tektronix": "[Markers]\nFrequency,30,,MHz\nPower,9.5,Hz,-1,-1\n[Trace]\nTrace 1,,dBm,-1,-1\n"
    + "XStart,10000000,Hz\n"
    + lines("{db:.5f},{hz:.0f}")
    + "[Trace]\n"
    + lines("{x:.5f},{hz:.0f}", x=DB - 9),
}


@pytest.mark.parametrize("kind", TABLES)
def test_every_table_gives_the_same_curve(cli, kind):
    for encoding in ("utf-8-sig", "utf-16", "cp1252" if "−" not in TABLES[kind] else "utf-8"):
        found = read(TABLES[kind], encoding=encoding)
        assert found.frequency_hz == pytest.approx(MHZ * 1e6)
        assert found.db == pytest.approx(DB, abs=1e-4)


def test_a_workbook(cli):
    book = openpyxl.Workbook()
    for row in [
        ["My filter"],
        [],
        ["MHz", "Input dBm", "Output dBuV"],
        *zip(MHZ, MHZ * 0, DB, strict=True),
    ]:
        book.active.append(row)
    book.save("x.xlsx")
    assert "give --impedance" in cli("measure", "x.xlsx").err
    assert rfamp.measure("x.xlsx", impedance=75).db == pytest.approx(DB - 108.7506, abs=1e-4)


@pytest.mark.parametrize(
    ("text", "message", "option"),
    [
        (lines("{mhz},{db}"), "line 1: 10 has no unit", ["--frequency-unit", "MHz"]),
        (lines("{hz},0,{db}"), "line 1: it is not clear", ["--columns", "Hz,input,output"]),
        ("MHz,a,b\n" + lines("{mhz},3,{db}"), "line 2: several columns", ["--column", "b"]),
        ("MHz,S21\n" + lines("{mhz},{x}", x=abs(S21)), "plain ratio", ["--columns", "MHz,S21 mag"]),
        (
            "kHz;dB\n"
            + lines("{mhz:.0f}.000;{db:.4f}").replace(".", ",").replace(",000;", ".000;"),
            "ambiguous",
            ["--decimal", "comma"],
        ),
    ],
)
def test_what_is_ambiguous_names_its_line_and_its_option(cli, text, message, option):
    Path("x.csv").write_text(text)
    run = cli("measure", "x.csv")
    assert (run.status, message in run.err, option[0] in run.err) == (2, True, True), run.err
    found = cli("measure", "x.csv", *option, "--json").json
    assert (found["start_hz"], found["peak_db"]) == pytest.approx((1e7, DB[0]), abs=1e-3)


@pytest.mark.parametrize(
    ("old", "new"), [("\n10.0,", "\nabout 10,"), ("\n30.0,", "\n3O.0,"), ("\n30.0,-", "\n30.0,~")]
)
def test_a_spoilt_number_is_not_passed_over(cli, old, new):
    with pytest.raises(rfamp.InputError, match=r"x\.csv: line [24]: .* is not a number"):
        read(TYPED.replace(old, new))


@pytest.mark.parametrize("ports", [1, 2, 3, 5])
@pytest.mark.parametrize(
    ("version", "form", "unit"), [("1.0", "db", "khz"), ("1.0", "ri", "ghz"), ("2.0", "ma", "mhz")]
)
def test_touchstone_as_scikit_rf_writes_it(cli, ports, version, form, unit):
    s = np.random.default_rng(ports).normal(size=(7, ports, ports, 2)) @ [0.3, 0.3j]
    ohms = 75 if version == "1.0" else 25.0 * np.arange(1, ports + 1)
    network = skrf.Network(
        frequency=skrf.Frequency(1, 7, 7, unit), s=s, z0=np.ones((7, 1)) * ohms * np.ones(ports)
    )
    text = network.write_touchstone("x", form=form, version=version, return_string=True)
    found = read(text, f"x.s{ports}p").network
    assert found.f == pytest.approx(network.f)
    assert found.s == pytest.approx(s)
    assert found.z0 == pytest.approx(network.z0)


S2P = "# MHz S RI R 50\n" + lines("{mhz} {r.real} {r.imag} {s.real} {s.imag} 0.1 0 0.2 0")
HEAD, *ROWS = S2P.strip().split("\n")
TOUCHSTONES = {
    "no space": S2P.replace("# MHz", "#MHz"),
    "fields in another order": S2P.replace("MHz S RI R 50", "r 50 ri mhz s"),
    "decimal commas": S2P.replace(".", ",").replace(" ", "\t").replace("\n", "\r"),
    "a title": "My board\n\n" + S2P.replace("-", "−").replace("\n", " ! note\r\n\t\r\n"),
    "descending, repeated": "\n".join([HEAD, *ROWS[::-1], ROWS[4]]),
    "noise rows": S2P + "20 1.5 0.3 45 0.2\n90 1.7 0.2 60 0.2\n",
}


@pytest.mark.parametrize("kind", TOUCHSTONES)
def test_every_touchstone_gives_the_same_curve(cli, kind):
    found = read(TOUCHSTONES[kind], "x.S2P", "utf-16")
    assert found.network.s[:, :, 0] == pytest.approx(np.c_[S11, S21])
    assert [row.min_figure_db for row in found.noise_rows] == [1.5, 1.7] * (kind == "noise rows")


def test_zeros_mean_not_measured(cli):
    assert read(S2P, "x.s2p").least_k is not None
    found = read(S2P.replace("0.1 0 0.2 0", "0 0 0 0"), "x.s2p")
    assert (found.least_k, found.peak_db) == (None, pytest.approx(DB[0]))
    assert "were not measured" in cli("measure", "x.s2p").out


def test_hertz_without_an_option_line_are_not_terahertz(cli):
    Path("x.s2p").write_text(lines("{hz} -10 0 {db} 0 {db} 0 -10 0"))
    assert "terahertz" in cli("measure", "x.s2p").err
    options = ("--frequency-unit", "Hz", "--format", "DB", "--json")
    assert cli("measure", "x.s2p", *options).json["peak_db"] == pytest.approx(DB[0])


class Trap:
    def __reduce__(self):
        return Path("made").touch, ()


@pytest.mark.parametrize("protocol", [0, 4])
def test_nothing_is_unpickled(cli, protocol):
    Path("x.s2p").write_bytes(pickle.dumps(Trap(), protocol))
    assert cli("measure", "x.s2p").status == 2
    assert not Path("made").exists()
