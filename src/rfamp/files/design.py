"""Read a design file into a validated `Design`."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from rfamp.analysis.design import Design
from rfamp.circuit.model import Circuit
from rfamp.circuit.validate import validate
from rfamp.errors import InputError, located, quoted, suggest
from rfamp.files.checks import read_check
from rfamp.files.context import Context
from rfamp.files.disk import PathLike, read_text
from rfamp.files.parts import RealParts
from rfamp.files.sections import read_section, section_names
from rfamp.files.shipped import find_design
from rfamp.files.sweeps import SweepTable, default_sweep, require_covered
from rfamp.files.tables import MAX_FILE_BYTES, Table, parse_toml, place_text, refuse_unknown_keys

FORMAT = 1
MAX_CHECKS = 200
MAX_NESTING = 8


class _Common(Table):
    """The top level, without the circuit's section."""

    format: int
    title: str = ""
    notes: str = ""
    parts: RealParts | None = None
    sweep: SweepTable | None = None
    check: list[dict[str, Any]] | None = None


def load_design(design: PathLike) -> Design:
    """Read and validate a design, given as a path or as the name of a shipped one."""
    return _Loader().load(design, Path())


def parse_design(text: str, name: str = "design", folder: PathLike = ".") -> Design:
    """Validate the text of a design file. Paths in it start from `folder`."""
    return _Loader().build(parse_toml(text), text, name, Path(folder), None)


def turned(text: str, folder: Path, settings: Mapping[str, Any]) -> Circuit:
    """A design's circuit with its variable pads set. A design that is a pad calls it "pad"."""
    document = {key: value for key, value in parse_toml(text).items() if key != "check"}
    holders = {"pad": document, **document.get("system", {}).get("blocks", {})}
    pads = {name: each["pad"] for name, each in holders.items() if "range" in each.get("pad", {})}
    for name, loss in settings.items():
        if name not in pads:
            cure = suggest(name, pads) if pads else "give a pad a range"
            raise InputError(f"the design has no variable pad {quoted(name)}; {cure}")
        pads[name]["loss"] = loss
    try:
        return _Loader().build(document, text, "design", folder, None).circuit
    except InputError as error:
        raise InputError(error.message) from None


def require_format(document: dict[str, Any]) -> None:
    """Look at the version first: a later format's keys are not misspellings."""
    if "format" not in document:
        raise InputError(f"this key is missing; begin with format = {FORMAT}", place="format")
    if document["format"] != FORMAT:
        raise InputError(
            f"{quoted(document['format'])} is not a format that this rfamp reads; "
            f"write format = {FORMAT}, or upgrade rfamp",
            place="format",
        )


class _Loader:
    """Reads a design and those that it uses, each once."""

    def __init__(self) -> None:
        self.open: list[Path] = []
        self.done: dict[Path, Design] = {}

    def load(self, name: PathLike, folder: Path) -> Design:
        path = find_design(name, folder)
        key = path.resolve()
        if key in self.open:
            raise InputError(f"{quoted(name)} would contain itself; break the loop")
        if len(self.open) >= MAX_NESTING:
            raise InputError(f"designs are nested over {MAX_NESTING} deep; flatten them")
        if key not in self.done:
            self.open.append(key)
            with located(file=path):
                text = read_text(path, MAX_FILE_BYTES)
                self.done[key] = self.build(parse_toml(text), text, path.stem, path.parent, path)
            self.open.pop()
        return self.done[key]

    def build(
        self, document: dict[str, Any], text: str, name: str, folder: Path, path: Path | None
    ) -> Design:
        kind = _section_name(document)
        common = _Common.read({key: value for key, value in document.items() if key != kind})
        load, turn = partial(self.load, folder=folder), partial(turned, text, folder)
        context = Context(folder, common.parts or RealParts(), load, turn)
        with located(place=kind):
            section = read_section(kind, document[kind], context)
            validate(section.circuit)
        with located(place="sweep"):
            sweep = common.sweep.sweep() if common.sweep else None
        if len(common.check or ()) > MAX_CHECKS:
            raise InputError(f"over the limit of {MAX_CHECKS}; split the design", place="check")
        checks = list(section.checks)
        for index, table in enumerate(common.check or ()):
            with located(place=place_text(["check", index])):
                checks.append(read_check(table, section.circuit, context))
                if sweep:
                    require_covered(sweep, checks[-1].rule.bands_hz)
        bands = [band for check in checks for band in check.rule.bands_hz]
        return Design(
            name=name,
            title=common.title or name,
            circuit=section.circuit,
            sweep=sweep or default_sweep(section.circuit, section.sweep, bands),
            checks=tuple(checks),
            notes=common.notes.strip(),
            path=path,
            text=text,
            folder=folder.absolute(),
            places={part: (kind, *place) for part, place in section.places.items()},
        )


def _section_name(document: dict[str, Any]) -> str:
    names = section_names()
    if "format" in document:
        require_format(document)
    if "building" in document:
        raise InputError("this is a building, not a circuit; use `rfamp budget` for it")
    refuse_unknown_keys(document, [*_Common.known_keys(), *names])
    require_format(document)
    found = [key for key in document if key in names]
    if len(found) != 1:
        cause = f"it has {' and '.join(found)}" if found else "it has no circuit"
        raise InputError(f"{cause}; give exactly one of {', '.join(f'[{n}]' for n in names)}")
    return found[0]
