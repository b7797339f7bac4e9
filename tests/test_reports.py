"""Schematics traced back to their netlists, and pages as text. test_browser.py opens the pages."""

import csv
import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from drawings import NAMES, drawing

import rfamp

SVG = "{http://www.w3.org/2000/svg}"
NASTY = "=1+1</script></svg><img src=x onerror=alert(1)> $x^{ & {{7*7}}"


def nasty_design():
    name = json.dumps(NASTY)
    return f"""format = 1
    title = {name}
    notes = {name}
    [circuit]
    ports = [{{ node = {name}, impedance = 50 }}, {{ node = "out", impedance = 50 }}]
    parts.{name} = {{ nodes = [{name}, "out"], value = "100 nH" }}
    parts.C1 = {{ nodes = ["out", 0], value = "20 pF" }}
    [[check]]
    name = {name}
    reference = {name}
    pass = ["1 MHz", "20 MHz"]
    max_loss = 1
    """


def nets_of(svg):
    """For each part, the net on each pin, as a reader would follow the drawn lines."""
    root, parent = ElementTree.fromstring(svg), {}

    def top(point):
        while parent.setdefault(point, point) != point:
            point = parent[point]
        return point

    wires = [
        [(int(x.get(f"x{n}")), int(x.get(f"y{n}"))) for n in (1, 2)]
        for x in root.iter(f"{SVG}line")
    ]
    symbols = [
        (
            g.get("class"),
            g.get("data-name"),
            [tuple(map(int, p.split(","))) for p in g.get("data-pins").split()],
        )
        for g in root.iter(f"{SVG}g")
        if g.get("data-pins")
    ]
    for x, y in [end for wire in wires for end in wire] + [p for *_, pins in symbols for p in pins]:
        for a, b in wires:
            if a[0] <= x <= b[0] and a[1] <= y <= b[1]:
                parent[top((x, y))] = top(a)
    for kind, name, pins in symbols:
        if kind != "part":
            parent[top(pins[0])] = top((kind, name))
    return {name: [top(pin) for pin in pins] for kind, name, pins in symbols if kind == "part"}, top


@pytest.mark.parametrize("name", NAMES)
def test_a_schematic_has_the_netlists_wires_and_no_others(name, tmp_path):
    circuit = drawing(name).circuit
    nets, top = nets_of(rfamp.write_report(drawing(name), tmp_path / "s.svg").path.read_text())
    parts = [*circuit.elements, *circuit.devices]
    assert sorted(nets) == sorted(part.name for part in parts)
    pairs = {pair for part in parts for pair in zip(part.nodes, nets[part.name], strict=True)}
    pairs |= {(port.node, top(("port", port.name))) for port in circuit.ports}
    pairs |= {(supply.node, top(("supply", supply.name))) for supply in circuit.supplies}
    pairs |= {("0", top(("ground", "0")))}
    assert len(pairs) == len({node for node, _ in pairs}) == len({net for _, net in pairs})


def test_a_page_has_all_its_parts_and_needs_no_network(cli):
    text = rfamp.load_design("vhfl").text
    rfamp.simulate(rfamp.parse_design(text.replace("69.3 nH", "77.6 nH"))).network.write_touchstone(
        "x"
    )
    options = ("--tolerance", "1%", "--measured", "x.s2p", "--beside", "catalogue/commercial.toml")
    assert cli("report", "vhfl", "-o", "r.html", *options, "--beside", "vhfh").status == 0
    page = Path("r.html").read_text()
    for wanted in (
        "52.26 MHz",
        "known miss",
        "L2 is about 12 % high",
        "Yield 5",
        "AWG",
        ".print ac",
        "30 to 31 dB",
    ):
        assert wanted in page
    assert not re.findall(r'(?:src|href)="(?!#|data:)|url\((?!#)', page)


def test_a_buildings_page(cli):
    assert cli("report", "building", "-o", "r.html").status == 0
    page = Path("r.html").read_text()
    assert all(wanted in page for wanted in ("93.84", "known miss", "Riser", "Parts list"))
    assert page.count("<svg") >= 2


def test_users_text_stays_text_in_a_spreadsheet_and_a_drawing(cli):
    Path("d.toml").write_text(nasty_design())
    assert [cli("report", "d.toml", "-o", f"r.{x}").status for x in ("csv", "svg", "pdf")] == [
        0,
        0,
        2,
    ]
    rows = list(csv.reader(Path("r.csv").read_text().splitlines()))
    assert rows[2][:4] == [f"'{NASTY}", "1", "inductor", "100 nH"]
    assert NASTY in [text.text for text in ElementTree.parse("r.svg").iter(f"{SVG}text")]
