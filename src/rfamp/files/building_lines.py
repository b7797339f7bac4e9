"""A building's lines: parts in series, with branches and repeats; and settings of single parts."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal, get_args

import numpy as np
from pydantic import Field

from rfamp.circuit.response import Floats
from rfamp.errors import InputError, located, quoted, suggest
from rfamp.files.building_catalogue import MAX_FAMILY, Catalogue, Mask, fits
from rfamp.files.building_values import Label, lookup_key, parse_label, parse_within, within
from rfamp.files.tables import Table, place_text, refuse_unknown_keys
from rfamp.matv.model import Kind, Line, Part, Step, Tree, Use

MAX_NESTING = 50
_KEYS: dict[str, tuple[str, ...]] = {
    "cable": ("length",),
    "splitter": ("to", "choose"),
    "tap": ("to", "choose"),
    "outlet": ("choose",),
    "pad": ("channels", "choose"),
    "equaliser": ("choose",),
    "amplifier": ("trim", "channels", "choose"),
    "terminator": (),
    "line": ("repeat",),
}


class _StepTable(Table):
    """What stands beside the key that says which kind of step it is."""

    name: Label | None = None
    length: Annotated[float, within("m", 0, 10_000)] | None = None
    repeat: int = Field(1, ge=1)
    to: Any = None
    trim: Any = None
    channels: Annotated[list[Label], Field(min_length=1)] | None = None
    choose: Any = True
    terminator: Literal[True] = True


class Lines:
    """Reads each named line once. Places in errors count from ``[building]``."""

    def __init__(self, lines: Mapping[str, Any], catalogue: Catalogue) -> None:
        self.lines, self.catalogue = lines, catalogue
        self.open: list[str] = []
        self.done: dict[str, Line] = {}
        self.depths: dict[int, int] = {}  # by a line's id, how many more are nested in it

    def named(self, name: str, place: str, depth: int = 0) -> Line:
        if name not in self.lines:
            cure = suggest(name, self.lines) if self.lines else "add it to [building.lines]"
            raise InputError(f"there is no line {quoted(name)}; {cure}", place=place)
        if name in self.open:
            loop = " > ".join([*self.open[self.open.index(name) :], name])
            raise InputError(f"this closes a loop, {loop}; break it", place=place)
        if name not in self.done:
            self.open.append(name)
            self.done[name] = self._line(self.lines[name], place_text(["lines", name]), depth)
            self.open.pop()
        _require_shallow(depth + self.depths[id(self.done[name])], place)
        return self.done[name]

    def _line(self, data: object, place: str, depth: int) -> Line:
        _require_shallow(depth, place)
        if isinstance(data, dict):
            line: Line = (self._step(data, place, depth),)
        elif isinstance(data, list) and data:
            line = tuple(
                self._step(item, f"{place}[{i + 1}]", depth) for i, item in enumerate(data)
            )
        elif isinstance(data, str):
            line = (self._step(data, place, depth),)
        else:
            cure = 'give a list of parts, such as [{ outlet = "end" }]'
            raise InputError(f"{quoted(data)} is no line; {cure}", place=place)
        inner = [
            x for item in line for x in ([item.line] if isinstance(item, Use) else item.branches)
        ]
        self.depths[id(line)] = max((self.depths[id(each)] + 1 for each in inner), default=0)
        return line

    def _step(self, data: object, place: str, depth: int) -> Step | Use:
        if isinstance(data, str):
            return Use(self.named(data, place, depth + 1), place, data)
        with located(place=place):
            kind, value, table = _split(data)
        if kind == "line":
            if isinstance(value, str):
                line = self.named(value, f"{place}.line", depth + 1)
            else:
                line, value = self._line(value, f"{place}.line", depth + 1), ""
            return Use(line, place, value if table.name is None else table.name, table.repeat)
        with located(place=place):
            carried = self._carried(table)
            part, choices = self._part(kind, value, table, carried)
            listed = table.to if isinstance(table.to, list) else [table.to] * (table.to is not None)
            if len(listed) > part.ways:
                raise InputError(
                    f"{len(listed)} lines leave the {kind} {quoted(part.name)}, which has outputs "
                    f"for {part.ways}; choose a larger one, or put one line's parts in one [list]",
                    place="to",
                )
        branches = [
            self._line(item, f"{place}.to[{i + 1}]", depth + 1) for i, item in enumerate(listed)
        ]
        return Step(part, place, table.name or "", tuple(branches), choices, carried)

    def _carried(self, table: _StepTable) -> Mask:
        if not table.channels:
            return self.catalogue.everything
        carried = ~self.catalogue.everything
        with located(place="channels"):
            carried[[channel_index(self.catalogue, name) for name in table.channels]] = True
        return carried

    def _part(
        self, kind: Kind, value: object, table: _StepTable, carried: Mask
    ) -> tuple[Part, tuple[Part, ...]]:
        if kind == "terminator":
            return Part(kind, "75 ohm"), ()
        with located(place=kind):
            part = self.catalogue.part(kind, parse_label(value), carried)
        if kind == "cable":
            if table.length is None:
                raise InputError('this key is missing; add one, such as "5 m"', place="length")
            loss_db = part.loss_db(False) * table.length / part.length_m
            return replace(part, through_db=loss_db, length_m=table.length), ()
        if table.trim is not None:
            with located(place="trim"):
                part = part.trimmed(_trim_db(table.trim, part, self.catalogue))
        with located(place="choose"):
            return part, self._choices(part, table.choose, carried)

    def _choices(self, part: Part, choose: object, carried: Mask) -> tuple[Part, ...]:
        if isinstance(choose, bool):
            family = (part,) if part.amplifier else self.catalogue.family(part, carried)
            return family if choose else ()
        if part.amplifier or not isinstance(choose, list) or len(choose) > MAX_FAMILY:
            cure = "" if part.amplifier else f", or a list of up to {MAX_FAMILY} parts"
            raise InputError(f"{quoted(choose)} does not fit here; give true or false{cure}")
        return tuple(_in_place_of(part, name, carried, self.catalogue) for name in choose)


def _require_shallow(depth: int, place: str) -> None:
    if depth > MAX_NESTING:
        cause = f"lines are nested over {MAX_NESTING} deep; put them in series, or use repeat"
        raise InputError(cause, place=place[:80])


def _split(data: object) -> tuple[Any, Any, _StepTable]:
    """The kind of step, the value of that key, and the other keys."""
    if not isinstance(data, dict):
        raise InputError(f'{quoted(data)} is no part; write one like {{ pad = "6 dB" }}')
    kinds = [key for key in data if key in _KEYS]
    if len(kinds) != 1:
        refuse_unknown_keys(data, [*_KEYS, *_StepTable.known_keys()])
        raise InputError(f"give exactly one of {', '.join(get_args(Kind))} and line")
    kind = kinds[0]
    refuse_unknown_keys(data, [kind, "name", *_KEYS[kind]])
    others = {key: value for key, value in data.items() if key != kind or key == "terminator"}
    return kind, data[kind], _StepTable.read(others)


def channel_index(catalogue: Catalogue, name: str) -> int:
    names = [channel.name for channel in catalogue.channels]
    for squeeze in (str, lookup_key, lambda text: lookup_key(text).removeprefix("e")):
        if squeeze(name) in (keys := list(map(squeeze, names))):
            return keys.index(squeeze(name))
    raise InputError(f"the building has no channel {quoted(name)}; {suggest(name, names)}")


def _in_place_of(part: Part, name: object, carried: Mask, catalogue: Catalogue) -> Part:
    other = catalogue.part(part.kind, parse_label(name), carried)
    if not fits(other, part):
        raise InputError(f"{quoted(name)} has other outputs than {quoted(part.name)}; choose again")
    return other


def _trim_db(value: object, part: Part, catalogue: Catalogue) -> Floats:
    amplifier = part.amplifier
    assert amplifier
    if not isinstance(value, dict):
        return np.full(len(amplifier.carried), parse_within(value, "dB", 0, amplifier.max_trim_db))
    if not amplifier.per_channel:
        raise InputError(
            f'{quoted(part.name)} has one gain control; give one value, such as "3 dB"'
        )
    trims_db = np.zeros(len(amplifier.carried))
    for name, item in value.items():
        with located(place=place_text([name])):
            index = channel_index(catalogue, name)
            trims_db[index] = parse_within(item, "dB", 0, amplifier.max_trim_db)
    return trims_db


def with_settings(tree: Tree, settings: Mapping[str, Any], catalogue: Catalogue) -> Tree:
    """A setting puts another part, or for an amplifier another trim, at one named place."""
    nodes = {name: node for node, name in enumerate(tree.names)} if settings else {}
    parts = list(tree.parts)
    for name, value in settings.items():
        with located(place=place_text([name])):
            if name not in nodes:
                raise InputError(f"the building has no such part; {near(name, tree.names)}")
            part, step = parts[nodes[name]], tree.steps[nodes[name]]
            if part.kind in ("cable", "terminator"):
                raise InputError(f"a {part.kind} has no setting; change it in its line")
            if part.amplifier:
                if not isinstance(value, dict) or list(value) != ["trim"]:
                    raise InputError('set an amplifier like { trim = "3 dB" }')
                with located(place="trim"):
                    parts[nodes[name]] = part.trimmed(_trim_db(value["trim"], part, catalogue))
            else:
                carried = catalogue.everything if step.carried is None else step.carried
                parts[nodes[name]] = _in_place_of(part, value, carried, catalogue)
    return replace(tree, parts=tuple(parts))


def near(name: str, names: tuple[str, ...] | list[str]) -> str:
    """As `suggest`, among too many names to list."""
    cure = suggest(name, sorted(names, key=lambda each: each[:8] != name[:8])[:2000])
    return cure if cure.startswith("did") else f"names are like {quoted(names[-1])}"
