"""Designs made of blocks, against scikit-rf's cascades and printed pad tables."""

from pathlib import Path

import numpy as np
import pytest

import rfamp

SWEEP = 'format = 1\nsweep = { start = "20 MHz", stop = "300 MHz", points = 57 }\n'
PAD = 'pad = { loss = "6 dB", source = 75 }'


def network(text, engine=None):
    return rfamp.simulate(rfamp.parse_design(SWEEP + text), engine=engine).network


@pytest.mark.parametrize(
    ("shape", "ohms"), [("pi", [96.25, 71.15, 96.25]), ("t", [25.97, 35.14, 25.97])]
)
def test_a_10_db_pad_has_the_handbook_values(shape, ohms):
    design = rfamp.parse_design(
        f'format = 1\npad = {{ loss = 10, source = 50, shape = "{shape}" }}'
    )
    assert [part.value for part in design.circuit.elements] == pytest.approx(ohms, abs=0.005)


@pytest.mark.parametrize("shape", ["pi", "t"])
def test_a_pad_matches_unequal_ends(shape):
    s = network(f'pad = {{ loss = 8, source = 50, load = 75, shape = "{shape}" }}').s[0]
    assert s == pytest.approx(np.array([[0, 1], [1, 0]]) * 10 ** (-8 / 20), abs=1e-9)
    with pytest.raises(rfamp.SpecificationError, match=r"5\.72 dB"):
        network("pad = { loss = 5, source = 50, load = 75 }")


@pytest.mark.parametrize("ways", [2, 3])
def test_a_combiner_is_matched(ways):
    s = network(f"combiner = {{ ways = {ways}, impedance = 75 }}").s[0]
    assert s == pytest.approx((1 - np.eye(ways + 1)) / ways, abs=1e-9)


def test_a_chain_is_the_cascade_of_its_blocks():
    alone = network('system.blocks.a.design = "vhfl"')
    assert alone.s[:, 1, 0] == pytest.approx(
        rfamp.simulate("vhfl").network.interpolate(alone.frequency, kind="cubic").s[:, 1, 0],
        abs=1e-4,
    )
    shunt = 'filter = { source = 75, load = 75, ladder = [{ shunt = { C1 = "9 pF" } }] }'
    chain = f'[system.blocks]\na.design = "vhfl"\nb.{shunt}\nc.{PAD}\nd.design = "vhfl"'
    wanted = alone ** network(shunt) ** network(PAD) ** alone
    assert network(chain).s == pytest.approx(wanted.s, abs=1e-8)


def test_blocks_wired_by_node_make_a_three_port():
    whole = network("""[system]
    ports = [
      { node = "low", impedance = 75 }, { node = "high", impedance = 75 },
      { node = "out", impedance = 75 },
    ]
    [system.blocks]
    a = { design = "vhfl", nodes = ["low", "x"] }
    sum = { combiner = { impedance = 75 }, nodes = ["x", "high", "out"] }
    """)
    alone = network('system.blocks.a.design = "vhfl"')
    assert whole.s[:, 2, 0] == pytest.approx(alone.s[:, 1, 0] / 2, abs=1e-8)


def test_a_measured_block_stands_in_for_its_circuit(cli):
    Path("part.toml").write_text(SWEEP + 'system.blocks.a.design = "uhf"')
    assert cli("sim", "part.toml", "--out", ".").status == 0
    chain = "[system.blocks]\na." + PAD + "\nb.%s\nc." + PAD
    measured = network(chain % 'measured.file = "part.s2p"')
    assert measured.s == pytest.approx(network(chain % 'design = "uhf"').s, abs=1e-8)
    Path("whole.toml").write_text(SWEEP + chain % 'measured.file = "part.s2p"')
    assert cli("sim", "whole.toml", "--json").json["engine"] == "linear"
    assert "use the linear engine" in cli("sim", "whole.toml", "--engine", "ngspice").err
    Path("whole.toml").write_text(Path("whole.toml").read_text().replace("300 MHz", "1 GHz"))
    assert "has data for 20-300 MHz only" in cli("sim", "whole.toml").err


def test_a_variable_pad_is_turned_from_outside(cli):
    Path("inner.toml").write_text(
        SWEEP + '[system.blocks.knob]\npad = { loss = "min", range = [1, 20], source = 75 }'
    )
    for setting, loss_db in [('"min"', 1), ('"max"', 20), ('"7 dB"', 7)]:
        turned = f'system.blocks.a = {{ design = "inner.toml", settings.knob = {setting} }}'
        assert network(turned).s[0, 1, 0] == pytest.approx(10 ** (-loss_db / 20))
    with pytest.raises(rfamp.InputError, match=r"blocks\.a\.settings: this pad turns from 1 to 20"):
        network('system.blocks.a = { design = "inner.toml", settings.knob = 30 }')


@pytest.mark.parametrize(
    ("block", "message"),
    [
        ('design = "mine.toml"', 'blocks.a.design: "mine.toml" would contain itself'),
        ('design = "vhfll"', 'did you mean "vhfl"?'),
        ('desing = "vhfl"', "blocks.a.desing: unknown key"),
        (f'design = "vhfl"\n{PAD}', "exactly one of"),
        ("combiner.impedance = 75", "give the system its ports"),
        ('design = "vhfl"\nrail = "v"', "blocks.a.rail: "),
        ('design = "bfr90"\nrail = "v"', 'nothing feeds "v"'),
        ('design = "vhfl"\nsettings.knob = 3', "no variable pad"),
        ('pad = { loss = "0 dB", source = 75 }', "blocks.a.pad.loss: "),
    ],
)
def test_mistakes_name_their_block(cli, block, message):
    Path("mine.toml").write_text(f"format = 1\n[system.blocks.a]\n{block}")
    run = cli("check", "mine.toml")
    assert run.status == 2
    assert message in run.err
