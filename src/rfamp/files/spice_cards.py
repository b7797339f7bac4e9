"""Read a SPICE library, with all that it includes, into its definitions.

A model file is data. Only the cards named here get past this module, and no comment does,
because ngspice runs those that begin with ``*#``.
"""

import logging
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from rfamp.errors import InputError, quoted, suggest
from rfamp.files.disk import read_text

MAX_BYTES = 10_000_000  # of a file and all that it includes
MAX_FILES = 100
MAX_DEPTH = 16
MAX_CARD_CHARACTERS = 20_000
_INCLUDES = (".include", ".inc", ".lib")
_DEFINITIONS = (".subckt", ".ends", ".model", ".param", ".params", ".func")
# These belong to a test bench around the model, and do not change it.
_BENCH = re.compile(
    r"\.(end|endl|title|backanno|probe|print|plot|save|meas(ure)?|op|dc|ac|sp|tran|noise|tf|four"
    r"|net|step|width|options?|temp|nodeset|ic)"
)
_TYPOGRAPHY = str.maketrans("µμ−–‐‑“”’", 'uu----""\'')


class Card(NamedTuple):
    """One statement, with its continuation lines joined and its comments gone."""

    text: str
    path: Path
    line: int

    @property
    def keyword(self) -> str:
        return self.text.split(maxsplit=1)[0].lower()

    def error(self, message: str) -> InputError:
        return InputError(message, file=self.path, place=f"line {self.line}")


@dataclass(eq=False)
class Scope:
    """A subcircuit, or with no `header` the file itself. Definitions go by lower-case name."""

    header: Card | None = None
    parent: "Scope | None" = None
    elements: list[Card] = field(default_factory=list)
    parameters: list[Card] = field(default_factory=list)
    models: dict[str, Card] = field(default_factory=dict)
    subcircuits: dict[str, "Scope"] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return defined_name(self.header) if self.header else ""

    def outward(self) -> Iterator["Scope"]:
        """This scope and those around it, in the order in which a name is looked up."""
        scope: Scope | None = self
        while scope:
            yield scope
            scope = scope.parent

    def model(self, name: str) -> Card | None:
        found = (scope.models.get(name.lower()) for scope in self.outward())
        return next(filter(None, found), None)

    def subcircuit(self, name: str) -> "Scope | None":
        found = (scope.subcircuits.get(name.lower()) for scope in self.outward())
        return next(filter(None, found), None)


def defined_name(card: Card) -> str:
    words = card.text.split()
    if len(words) < 3:
        raise card.error(f"this {card.keyword} is cut short; copy the whole of it")
    return words[1]


def read_library(path: Path) -> Scope:
    """The file's top level."""
    top = scope = Scope()
    for card in _Reader().cards(path, None, ()):
        if card.keyword == ".subckt":
            if len(list(scope.outward())) > MAX_DEPTH:
                raise card.error(f"subcircuits are nested over {MAX_DEPTH} deep; add their .ends")
            inner = Scope(card, scope)
            scope.subcircuits.setdefault(inner.name.lower(), inner)  # the first one counts
            scope = inner
        elif card.keyword == ".ends":
            scope = scope.parent or scope
        elif card.keyword == ".model":
            scope.models.setdefault(defined_name(card).lower(), card)
        else:
            (scope.parameters if card.text[0] == "." else scope.elements).append(card)
    if scope.header:
        raise scope.header.error("this .subckt has no .ends; is the file cut short?")
    return top


class _Reader:
    def __init__(self) -> None:
        self.bytes_left, self.files_left = MAX_BYTES, MAX_FILES

    def cards(
        self, path: Path, section: str | None, within: tuple[tuple[Path, str | None], ...]
    ) -> Iterator[Card]:
        """The cards of a file, or of one ``.lib`` section of it, with includes in their place."""
        text = read_text(path, MAX_BYTES)
        self.bytes_left, self.files_left = self.bytes_left - len(text), self.files_left - 1
        if min(self.bytes_left, self.files_left) < 0:
            raise InputError(
                f"the includes are over the limit of {MAX_FILES} files or {MAX_BYTES / 1e6:g} MB; "
                "copy the one model into a file of its own",
                file=path,
            )
        within = (*within, (path.resolve(), section))
        for card in _in_section(_joined(text, path), section, path):
            if card.keyword in _INCLUDES:
                target, part = _included(card)
                if (target.resolve(), part) in within:
                    raise card.error(f"{quoted(target.name)} would include itself; break the loop")
                yield from self.cards(target, part, within)
            elif card.keyword in _DEFINITIONS or card.text[0] != ".":
                yield card
            elif card.keyword.startswith((".opt", ".temp")):
                logging.getLogger(__name__).warning(
                    "%s", card.error(f"{card.keyword} is not part of a model, and is left out")
                )


def _joined(text: str, path: Path) -> list[Card]:
    pieces: list[tuple[int, list[str]]] = []
    for number, raw in enumerate(text.translate(_TYPOGRAPHY).split("\n"), 1):
        if re.match(r"\s*\*#\s*[a-z]", raw):
            raise Card(raw, path, number).error(
                "ngspice runs a line that begins with *# as a command, and a model file is data; "
                "remove the line"
            )
        line = re.split(r";|(?:^|\s)(?:\$(?:\s|$)|//)", " ".join(raw.split()), maxsplit=1)[0]
        if not line.strip() or line[0] in "*#":
            continue
        if line[0] == "+" and pieces:
            pieces[-1][1].append(line[1:])
        else:
            pieces.append((number, [line]))
    cards = [Card(" ".join(" ".join(lines).split()), path, number) for number, lines in pieces]
    for card in cards:
        _require_allowed(card)
    return cards


def _require_allowed(card: Card) -> None:
    keyword = card.keyword
    if len(card.text) > MAX_CARD_CHARACTERS:
        raise card.error(f"over the limit of {MAX_CARD_CHARACTERS} characters; is this a model?")
    if keyword.startswith((".control", ".endc", ".exec")):
        raise card.error(
            "a .control block can run any command, and a model file is data; remove the block"
        )
    if keyword[0] == "." and not (keyword in _INCLUDES + _DEFINITIONS or _BENCH.fullmatch(keyword)):
        raise card.error(
            f"{quoted(keyword)} is not accepted in a model file; remove it, and keep to "
            ".subckt, .model, .param, .func, .include and .lib"
        )


def _in_section(cards: list[Card], section: str | None, path: Path) -> list[Card]:
    """What lies between ``.lib section`` and ``.endl``, or for None outside all such sections."""
    starts, opening = set(), None
    for card in cards:
        if card.keyword == ".lib" and re.fullmatch(r"\S+ [\w-]+", card.text):
            opening = card
        elif card.keyword == ".endl" and opening:
            starts.add(opening)
    parts: dict[str | None, list[Card]] = {None: []}
    current = parts[None]
    for card in cards:
        if card in starts:
            current = parts.setdefault(card.text.split()[1].lower(), [])
        elif card.keyword == ".endl":
            current = parts[None]
        else:
            current.append(card)
    names = [name for name in parts if name]
    if section not in parts:
        cure = suggest(section or "", names) if names else "it has none"
        raise InputError(f"there is no .lib section {quoted(section)}; {cure}", file=path)
    if section is None and names and not parts[None]:
        if len(names) > 1:
            raise InputError(
                "all of it is in .lib sections; choose one in a file of your own that holds "
                f'the line .lib "{path.name}" {names[0]}',
                file=path,
            )
        return parts[names[0]]
    return parts[section]


def _included(card: Card) -> tuple[Path, str | None]:
    """The file and section that a card names. It may have been written on Windows."""
    argument = card.text.partition(" ")[2]
    section = None
    if match := re.fullmatch(r"""(["'])(.+)\1 ?(\S*)""", argument):
        argument, section = match[2], match[3]
    elif card.keyword == ".lib":
        argument, _, section = argument.partition(" ")
    path = card.path.parent / argument.replace("\\", "/")
    try:
        alike = (p for p in sorted(path.parent.iterdir()) if p.name.lower() == path.name.lower())
        path = path if path.exists() else next(alike, path)
        if path.is_file():
            return path, section.lower() if section else None
    except (OSError, ValueError):
        pass
    raise card.error(
        f"the included file {quoted(argument)} is missing; put it beside this one, "
        "or remove the line"
    )
