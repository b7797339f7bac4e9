"""Read a design file into a validated `Design`."""

from pathlib import Path
from typing import Any

from rfamp.analysis.design import Design
from rfamp.circuit.validate import validate
from rfamp.errors import InputError, located, quoted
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
    return _Loader().parse(text, name, Path(folder), None)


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
                self.done[key] = self.parse(text, path.stem, path.parent, path)
            self.open.pop()
        return self.done[key]

    def parse(self, text: str, name: str, folder: Path, path: Path | None) -> Design:
        document = parse_toml(text)
        kind = _section_name(document)
        common = _Common.read({key: value for key, value in document.items() if key != kind})
        context = Context(folder, common.parts or RealParts(), lambda n: self.load(n, folder))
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
            places={part: (kind, *place) for part, place in section.places.items()},
        )


def _section_name(document: dict[str, Any]) -> str:
    names = section_names()
    if "format" in document:
        require_format(document)
    refuse_unknown_keys(document, [*_Common.known_keys(), *names])
    require_format(document)
    found = [key for key in document if key in names]
    if len(found) != 1:
        cause = f"it has {' and '.join(found)}" if found else "it has no circuit"
        raise InputError(f"{cause}; give exactly one of {', '.join(f'[{n}]' for n in names)}")
    return found[0]
