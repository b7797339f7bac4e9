"""Butterworth and Chebyshev ladders against Zverev's tables and SciPy's responses."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

import rfamp
from rfamp.engines import linear
from rfamp.synthesis.filters import FilterSpec, synthesise

LINES = (Path(__file__).parent / "data" / "zverev.csv").read_text().splitlines()
ROWS = list(csv.DictReader(line for line in LINES if not line.startswith("#")))
# (family, order, rs): the elements, counted from 1, that are misprinted
MISPRINTS = {
    ("butterworth", "2", "2.0000"): [1],  # 0.4485 for 0.4483
    ("butterworth", "4", "1.6667"): [4],  # 2.6151 for 2.6131
    ("butterworth", "4", "3.3333"): [1],  # 0.1257 for 0.1237
    ("butterworth", "7", "0.1000"): [2],  # 0.0565 for 0.0665
    ("butterworth", "7", "inf"): [2, 4],  # 1.7993 for 1.7988, 1.3072 for 1.3972
    ("chebyshev_0.1db", "5", "0.2000"): [5],  # 7.8800 for 7.8890
    ("chebyshev_0.1db", "7", "1.0000"): [3],  # 2.2992 for 2.2392
    ("chebyshev_0.1db", "8", "1.3554"): [1],  # 0.9254 for 0.9234
}


def test_zverev_rows_differ_only_where_misprinted():
    epsilon = math.sqrt(10**0.01 - 1)
    differing = {}
    for row in ROWS:
        ripple_db = 0.1 if row["family"].startswith("chebyshev") else None
        # 1.3554 stands for the least ratio of an even order, where values move as its square root.
        rs = (epsilon + math.hypot(1, epsilon)) ** 2 if row["rs"] == "1.3554" else float(row["rs"])
        family, order = row["family"].split("_")[0], int(row["order"])
        cutoff_hz = (1 / (2 * math.pi),)
        spec = FilterSpec("lowpass", family, order, cutoff_hz, rs, 1, ripple_db, first="shunt")
        ours = [arm.parts[0].values[0] for arm in synthesise(spec)]
        printed = [float(text) for text in row["elements"].split()]
        if wrong := list(np.flatnonzero(~np.isclose(ours, printed, rtol=2e-4, atol=1e-4)) + 1):
            differing[row["family"], row["order"], row["rs"]] = wrong
    assert len(ROWS) == 155
    assert differing == MISPRINTS


def scipy_db(kind, order, ripple_db, edges_hz, frequency_hz):
    edges = np.squeeze(np.array(edges_hz) / 1e8)
    if ripple_db is None:
        zpk = signal.butter(order, edges, kind, analog=True, output="zpk")
    else:
        zpk = signal.cheby1(order, ripple_db, edges, kind, analog=True, output="zpk")
    return 20 * np.log10(np.abs(signal.freqs_zpk(*zpk, frequency_hz / 1e8)[1]) + 1e-30)


ENDS = [(50, 50), (75, 50), (50, 600), (1000, 10), (0, 50), (50, 0), (math.inf, 75), (75, math.inf)]


@pytest.mark.parametrize("order", range(1, 22))
@settings(max_examples=12)
@given(
    kind=st.sampled_from(["lowpass", "highpass", "bandpass", "bandstop"]),
    ripple_db=st.sampled_from([None, None, 0.001, 0.1, 0.5, 2, 6]),
    ends=st.sampled_from(ENDS),
    first=st.sampled_from([None, "series", "shunt"]),
    width=st.sampled_from([1.02, 1.5, 5]),
)
def test_responses_match_scipy(order, kind, ripple_db, ends, first, width):
    edges_hz = [1e8, 1e8 * width] if kind.startswith("band") else [1e8]
    options = {"family": "chebyshev", "ripple": ripple_db, "edge": "ripple"} if ripple_db else {}
    source, load = ends
    is_matched = 0 < min(ends) <= max(ends) < math.inf
    dc_gain = 4 * source * load / (source + load) ** 2 if is_matched else 1
    lift_db = ripple_db if ripple_db and order % 2 == 0 else 0
    top_db = 10 * math.log10(dc_gain) + lift_db
    try:
        design = rfamp.design_filter(
            kind, order=order, cutoff=edges_hz, source=source, load=load, first=first, **options
        )
    except rfamp.SpecificationError as error:
        needs_gain = is_matched and top_db > 0
        is_one_sided = not is_matched or (order % 2 == 0 and source != load)
        assert needs_gain or (first and is_one_sided and error.place == "first")
        return
    frequency_hz = design.sweep.frequencies_hz()[::4]
    wanted = scipy_db(kind, order, ripple_db, edges_hz, frequency_hz) + top_db
    got = linear.solve(design.circuit, frequency_hz).db((0, 1))
    assert np.abs(got - wanted)[wanted > -100].max() < 0.02
    if first:
        assert design.text.split("ladder = [")[1].split()[1] == first


@pytest.mark.parametrize("order", [1, 2, 5, 21])
@pytest.mark.parametrize("ripple", [None, "0.5 dB"])
@pytest.mark.parametrize(
    ("kind", "cutoff"),
    [
        ("lowpass", [30e6]),
        ("highpass", [470e6]),
        ("bandpass", [144e6, 146e6]),
        ("bandstop", [88e6, 108e6]),
    ],
)
def test_cutoffs_land_on_the_request(kind, cutoff, ripple, order):
    family = "chebyshev" if ripple else "butterworth"
    design = rfamp.design_filter(
        kind, family=family, order=order, cutoff=cutoff, ripple=ripple, source=50, load=150
    )
    result = rfamp.simulate(design, engine="linear")
    assert result.cutoffs_hz == pytest.approx(cutoff, rel=1e-4)
    assert result.figures.shape == kind
    assert result.passed


def test_even_chebyshev_between_equal_ends_says_what_would_work():
    request = {"family": "chebyshev", "cutoff": "100 MHz", "ripple": 0.1, "source": 50}
    with pytest.raises(rfamp.SpecificationError, match=r"odd order, such as 5.*67\.768"):
        rfamp.design_filter("lowpass", order=4, **request)
    cured = rfamp.design_filter("lowpass", order=4, load="67.768 ohm", **request)
    assert rfamp.simulate(cured).figures.ripple_db == pytest.approx(0.1, abs=1e-3)
