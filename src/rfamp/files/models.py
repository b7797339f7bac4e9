"""Load a SPICE model: a shipped part, one that `rfamp fit` wrote, or a maker's."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Literal

from rfamp.circuit.model import GROUND, Ratings, SpiceModel
from rfamp.errors import InputError, located, quoted, suggest
from rfamp.files.disk import read_text
from rfamp.files.model_notes import read_notes
from rfamp.files.shipped import shipped_folder
from rfamp.files.spice_cards import MAX_BYTES, Card, Scope, defined_name, read_library
from rfamp.files.spice_dialect import Model, Part, read_header, read_model, spice_number
from rfamp.files.spice_extract import extract, flattened, plain_name

Kind = Literal["npn", "pnp", "diode", "other"]
Parts = Sequence[tuple[Part, Model | None]]
_LEAD_OHMS = 500  # a larger resistor is a leak or a bias network, and not the way to a pin
_KINDS: dict[str, Kind] = {"NPN": "npn", "PNP": "pnp", "D": "diode"}
# The element that uses a bare model of each type.
_WRAPPERS = {"NPN": "Q1 C B E", "PNP": "Q1 C B E", "D": "D1 A K", "VDMOS": "M1 D G S"}
_WRAPPERS |= {"NJF": "J1 D G S", "PJF": "J1 D G S", "NMF": "Z1 D G S", "PMF": "Z1 D G S"}
_WRAPPERS |= {"NMOS": "M1 D G S S", "PMOS": "M1 D G S S"}


def shipped_models() -> dict[str, Path]:
    return {path.stem: path for path in sorted(shipped_folder("models").glob("*.lib"))}


def find_model(name: str, folder: Path) -> Path:
    """The file that `name` means: a path from `folder`, or else a shipped part."""
    path, shipped = folder / name, shipped_models()
    try:
        if path.is_file():
            return path
    except (OSError, ValueError):
        raise InputError(f"{quoted(name)} cannot be the name of a file; check it") from None
    if name.lower() in shipped:
        return shipped[name.lower()]
    if path.suffix or len(Path(name).parts) > 1:
        raise InputError(f"there is no model file {quoted(name)}; check the path")
    cure = suggest(name, [*shipped, *(file.name for file in sorted(folder.glob("*.lib")))])
    raise InputError(f"there is no model file or shipped part {quoted(name)}; {cure}")


def load_model(name: str, folder: Path, subcircuit: str | None = None) -> SpiceModel:
    """A part, with a transistor's pins put in the order C B E.

    `subcircuit` chooses among the ``.subckt`` and ``.model`` cards of a file that has several.
    """
    path = find_model(name, folder)
    is_shipped = path.parent == shipped_folder("models")  # those do not change while we run
    return (_load_once if is_shipped else _load)(path, subcircuit, as_written=False)


def load_subcircuit(name: str, folder: Path, subcircuit: str | None = None) -> SpiceModel:
    """As `load_model`, with the pins as the file names and orders them."""
    return _load(find_model(name, folder), subcircuit, as_written=True)


def _load(path: Path, wanted: str | None, *, as_written: bool) -> SpiceModel:
    with located(file=path):
        scope = _chosen(read_library(path), wanted, path.stem)
    assert scope.header is not None
    pins = read_header(scope.header)[0]
    if GROUND in pins or len({pin.lower() for pin in pins}) < len(pins):
        raise scope.header.error("a pin is named twice, or is node 0; give each its own name")
    parts = flattened(scope)
    if not parts:
        raise scope.header.error("this subcircuit is empty; add its elements")
    kind, groups, chip = _identified(pins, parts)
    if as_written and groups != [[pin] for pin in pins]:
        kind, groups = "other", [[pin] for pin in pins]
    with located(file=scope.header.path):
        noted, coverage = read_notes(read_text(scope.header.path, MAX_BYTES), scope.header.line)
    settings = chip.settings if chip else {}
    stated = {"vceo_volts": "VCEO", "ic_max_amps": "ICRATING"}
    limits = {k: abs(spice_number(settings.get(v, "")) or 0) or None for k, v in stated.items()}
    name = plain_name(scope.name)
    shown = ("C", "B", "E") if chip and not as_written else tuple(group[0] for group in groups)
    return SpiceModel(
        name, extract(scope, name, groups), shown, kind, Ratings(**limits | noted), coverage
    )


_load_once = cache(_load)


def _chosen(library: Scope, wanted: str | None, stem: str) -> Scope:
    names = [scope.name for scope in library.subcircuits.values()]
    names += [defined_name(card) for card in library.models.values()]
    if not names:
        raise InputError("it has no .subckt or .model; is it a SPICE model, and not encrypted?")
    if wanted is None:
        scopes = library.subcircuits.values()
        used = {word for s in scopes for card in s.elements for word in card.text.lower().split()}
        outer = [s.name for s in scopes if s.name.lower() not in used] or names
        choices = [n for n in outer if plain_name(n).lower() == plain_name(stem).lower()] or outer
        if len(choices) > 1:
            listed = ", ".join(map(quoted, choices[:8])) + (", ..." if len(choices) > 8 else "")
            raise InputError(f"it defines {listed}; name the subcircuit that you mean")
        wanted = choices[0]
    exact = [name for name in names if name.lower() == wanted.lower()]
    alike = exact or [n for n in names if plain_name(n).lower() == plain_name(wanted).lower()]
    if not alike:
        cure = suggest(wanted, names)
        cure = cure if len(cure) < 200 else f"{cure[:200]}..."
        raise InputError(f"it does not define {quoted(wanted)}; {cure}")
    key = alike[0].lower()
    return library.subcircuits.get(key) or _wrapped(library.models[key], library)


def _wrapped(card: Card, library: Scope) -> Scope:
    """A subcircuit around a bare model."""
    name, kind = defined_name(card), read_model(card, library).type
    if kind not in _WRAPPERS:
        raise card.error(f"a model of type {kind} is not a part by itself; put it in a .subckt")
    pins = " ".join(dict.fromkeys(_WRAPPERS[kind].split()[1:]))
    header = card._replace(text=f".subckt {name} {pins}")
    return Scope(header, library, [card._replace(text=f"{_WRAPPERS[kind]} {name}")])


def _identified(pins: list[str], parts: Parts) -> tuple[Kind, list[list[str]], Model | None]:
    """What the subcircuit is; for a transistor, the pins that lead to C, B and E, and its chip.

    Makers number the pins as the package does, so the leads are traced and not assumed.
    """
    neighbours: dict[str, set[str]] = {}
    for part, _ in parts:
        letter, value = part.name[0].upper(), spice_number(part.rest.partition(" ")[0])
        if letter in "LTOV" or (letter == "R" and (value or 0) < _LEAD_OHMS):
            ends = set(part.nodes[::2] if letter in "TO" else part.nodes)
            for end in ends:
                neighbours.setdefault(end, set()).update(ends)
    models = [(part, model) for part, model in parts if model]
    for part, model in models:
        if model.type in ("NPN", "PNP"):
            reached = [_reached(node, neighbours) for node in part.nodes[:3]]
            groups = [[pin for pin in pins if pin.lower() in nodes] for nodes in reached]
            if all(groups) and sorted(pin for group in groups for pin in group) == sorted(pins):
                return _KINDS[model.type], groups, model
    by_name = {pin.upper(): [pin] for pin in pins}
    for _, model in models if set(by_name) == {"C", "B", "E"} else ():
        if model.type in ("NPN", "PNP"):
            return _KINDS[model.type], [by_name[role] for role in "CBE"], model
    is_diode = len(pins) == 2 and {model.type for _, model in models} == {"D"}
    return "diode" if is_diode else "other", [[pin] for pin in pins], None


def _reached(start: str, neighbours: dict[str, set[str]]) -> set[str]:
    reached, queue = {start}, [start]
    for node in queue:
        queue += neighbours.get(node, set()) - reached
        reached |= neighbours.get(node, set())
    return reached
