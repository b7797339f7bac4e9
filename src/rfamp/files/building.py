"""Read a design file with a ``[building]`` into a validated `Building`."""

import logging
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from rfamp.analysis.checks import Basis
from rfamp.errors import InputError, located, quoted
from rfamp.files.building_catalogue import Catalogue
from rfamp.files.building_channels import (
    AerialTable,
    find_service,
    read_channels,
    read_limits,
    read_services,
)
from rfamp.files.building_lines import Lines, channel_index, near, with_settings
from rfamp.files.building_values import Label, Level, Loss
from rfamp.files.design import MAX_CHECKS, require_format
from rfamp.files.disk import PathLike, read_text
from rfamp.files.shipped import find_design
from rfamp.files.tables import MAX_FILE_BYTES, Table, parse_toml, place_text
from rfamp.matv.model import Building, Probe, Remark, Rule, Tree
from rfamp.matv.tree import unroll

FIRST_LINE = "main"
_log = logging.getLogger(__name__)


class _BuildingTable(Table):
    channels: list[dict[str, Any]]
    lines: dict[str, Any]
    service: str = "analogue"
    aerial: AerialTable | None = None
    services: dict[str, dict[str, Any]] = Field(default_factory=dict)
    limits: dict[str, Any] = Field(default_factory=dict)
    catalogue: dict[str, Any] = Field(default_factory=dict)


class _CheckTable(Table):
    rule: Rule | None = None
    outlet: str | None = None
    channel: Label | None = None
    level: Level | None = None
    tolerance: Loss | None = None
    name: str = ""
    reference: str = ""
    basis: Basis = "aim"
    expect: Literal["pass", "fail"] = "pass"
    reason: str = ""


class _File(Table):
    format: int
    title: str = ""
    notes: str = ""
    building: _BuildingTable
    settings: dict[str, Any] = Field(default_factory=dict)
    check: list[_CheckTable] = Field(default_factory=list, max_length=MAX_CHECKS)


def is_building(design: PathLike) -> bool:
    """Whether this file or shipped design has a ``[building]``, and so no circuit."""
    path = find_design(design)
    with located(file=path):
        return "building" in parse_toml(read_text(path, MAX_FILE_BYTES))


def load_building(design: PathLike) -> Building:
    path = find_design(design)
    with located(file=path):
        return parse_building(read_text(path, MAX_FILE_BYTES), path.stem, path.parent, path)


def parse_building(
    text: str, name: str = "building", folder: Path = Path(), path: Path | None = None
) -> Building:
    """Paths in the text start from `folder`."""
    document = parse_toml(text)
    require_format(document)
    if "building" not in document:
        raise InputError("it has no [building]; add one, or use `rfamp sim` for a circuit")
    file = _File.read(document)
    with located(place="building"):
        catalogue = _catalogue(file.building, folder)
        tree = _tree(file.building.lines, catalogue)
    with located(place="settings"):
        tree = with_settings(tree, file.settings, catalogue)
    remarks: dict[Rule, Remark] = {}
    probes = []
    for index, check in enumerate(file.check):
        with located(place=place_text(["check", index])):
            remark = _remark(check, index)
            if check.rule in remarks:
                raise InputError("another check has this rule; keep one", place="rule")
            if check.rule:
                remarks[check.rule] = remark
            else:
                probes.append(_probe(check, remark, tree, catalogue))
    return Building(
        name=name,
        title=file.title or name,
        notes=file.notes.strip(),
        channels=tuple(catalogue.channels),
        limits=catalogue.limits,
        tree=tree,
        remarks=remarks,
        probes=tuple(probes),
        spares=catalogue.spares(),
        engine="ngspice" if catalogue.is_simulated else "budget",
        path=path,
        text=text,
        folder=folder.absolute(),
    )


def _catalogue(table: _BuildingTable, folder: Path) -> Catalogue:
    with located(place="services"):
        services = read_services(table.services)
    with located(place="limits"):
        limits = read_limits(table.limits)
    find_service(table.service, services)
    aerial = table.aerial or AerialTable.read({})
    catalogue = Catalogue(read_channels(table.channels, services, table.service, aerial), limits)
    with located(place="catalogue"):
        catalogue.extend(table.catalogue, folder)
    return catalogue


def _tree(tables: dict[str, Any], catalogue: Catalogue) -> Tree:
    if FIRST_LINE not in tables:
        cause = f'the signal enters by the line "{FIRST_LINE}", which is missing; add it'
        raise InputError(cause, place="lines")
    lines = Lines(tables, catalogue)
    tree = unroll(lines.named(FIRST_LINE, "lines"))
    if unused := [quoted(name) for name in tables if name not in lines.done]:
        _log.warning(
            "nothing leads to these lines, so they are left out: %s", ", ".join(unused[:9])
        )
    return tree


def _remark(check: _CheckTable, index: int) -> Remark:
    measured = (check.outlet, check.level, check.tolerance)
    if (None in measured) if check.rule is None else {*measured, check.channel} != {None}:
        raise InputError("give either a rule, or an outlet with its level and tolerance")
    if check.expect == "fail" and not check.reason.strip():
        raise InputError("a known miss needs its reason; add one", place="reason")
    known_miss = check.reason if check.expect == "fail" else ""
    return Remark(check.name, check.reference, check.basis, known_miss, index)


def _probe(check: _CheckTable, remark: Remark, tree: Tree, catalogue: Catalogue) -> Probe:
    assert check.outlet is not None and check.level is not None and check.tolerance is not None
    names = [tree.names[node] for node in tree.outlets]
    if check.outlet not in names:
        cause = f"there is no outlet {quoted(check.outlet)}; {near(check.outlet, names)}"
        raise InputError(cause, place="outlet")
    channels = tuple(range(len(catalogue.channels)))
    if check.channel is not None:
        with located(place="channel"):
            channels = (channel_index(catalogue, check.channel),)
    return Probe(names.index(check.outlet), channels, check.level, check.tolerance, remark)
