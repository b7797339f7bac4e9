"""Boards with known faults, simulated in ngspice and given an analyser's noise."""

from pathlib import Path

import numpy as np
import pytest

import rfamp
from rfamp.circuit.model import with_values
from rfamp.engines import ngspice

DESIGN = rfamp.load_design("vhfl")
F = np.linspace(20e6, 300e6, 201)


def sweep(circuit, seed=0, delays_s=(0, 0)):
    """As a NanoVNA saves it: S11 and S21 only."""
    s = ngspice.solve(circuit, F).s[:, :, 0]
    s *= np.exp(-2j * np.pi * F[:, None] * (delays_s[0] + np.array(delays_s)))
    s += np.random.default_rng(seed).normal(0, 0.003, (len(F), 2, 2)) @ [1, 1j]
    rows = np.c_[F, np.ascontiguousarray(s).view(float), np.zeros((len(F), 4))]
    np.savetxt("x.s2p", rows, header="Hz S RI R 75")
    return "x.s2p"


def faulty(**ratios):
    parts = DESIGN.circuit.elements
    return with_values(DESIGN.circuit, {e.name: e.value * ratios.get(e.name, 1) for e in parts})


def diagnosis(file):
    return rfamp.compare(DESIGN, file, diagnose=True, engine="linear").diagnosis


def test_a_hundred_single_faults(cli):
    random, right = np.random.default_rng(1), 0
    for seed in range(100):
        part = DESIGN.circuit.elements[random.integers(6)].name
        ratio = 1 + random.choice((-1, 1)) * random.uniform(0.1, 0.4)
        first = diagnosis(sweep(faulty(**{part: ratio}), seed)).suspects[0]
        right += first.part == part and abs(first.ratio / ratio - 1) < 0.03
    print(f"{right} of 100")
    assert right >= 95


@pytest.mark.parametrize("delays_s", [(0, 0), (1.3e-9, 2.1e-9)])
def test_a_good_board_is_not_blamed(cli, delays_s):
    for seed in range(4):
        found = diagnosis(sweep(DESIGN.circuit, seed, delays_s))
        assert found.suspects == ()
        assert found.delay_s == pytest.approx(sum(delays_s), abs=2e-11)


def test_two_faults_behind_cables(cli):
    run = cli(
        "compare", "vhfl", sweep(faulty(L2=1.12, C3=0.7), 0, (2e-9, 1e-9)), "--diagnose", "--json"
    )
    found = {each["part"]: each["ratio"] for each in run.json["suspects"]}
    assert found == pytest.approx({"L2": 1.12, "C3": 0.7}, rel=0.01)
    assert (
        "L2 is about 12 % high: spread its turns"
        in cli("compare", "vhfl", "x.s2p", "--diagnose").out
    )


@pytest.mark.parametrize(
    ("old", "new", "part", "kind", "value"),
    [
        ('"62.628 pF"', '"1e-6 pF"', "C2", "open", None),
        ('C1 = "17.235 pF"', 'C1 = "100 uF"', "C1", "short", None),
        ('"69.3 nH"', '{ value = "69.3 nH", q = 10, q_at = "77 MHz" }', "L2", "low Q", 10),
        (
            "[sweep]",
            '[parts]\ninductor_q = 40\nq_at = "77 MHz"\n[sweep]',
            "every coil",
            "low Q",
            40,
        ),
        ("[\n  {", '[\n  { shunt = { C9 = "4 pF" } },\n  {', "node in", "stray", 4e-12),
    ],
)
def test_faults_of_other_kinds(cli, old, new, part, kind, value):
    (found,) = diagnosis(sweep(rfamp.parse_design(DESIGN.text.replace(old, new)).circuit)).suspects
    assert (found.part[: len(part)], found.kind) == (part, kind)
    assert value is None or found.value == pytest.approx(value, rel=0.1)


def test_s21_alone_cannot_tell_the_ends_of_a_symmetric_filter_apart(cli):
    db = ngspice.solve(faulty(L3=1.2), F).db((0, 1)) + np.random.default_rng(0).normal(0, 0.02, 201)
    Path("x.csv").write_text("Hz,dB\n" + "".join(f"{f},{x}\n" for f, x in zip(F, db, strict=True)))
    found = diagnosis("x.csv")
    assert {each.part: round(each.ratio, 2) for each in found.suspects} == {"L1": 1.2, "L3": 1.2}
    assert "cannot tell" in found.words[1]
