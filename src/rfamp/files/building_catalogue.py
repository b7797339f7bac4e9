"""The catalogue of distribution parts: the shipped one, a user's file, and the building's own."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from rfamp.circuit.response import Floats
from rfamp.errors import InputError, located, quoted, suggest
from rfamp.files.building_channels import shipped_data
from rfamp.files.building_values import LevelCurve, LossCurve, lookup_key, parse_label, within
from rfamp.files.design import load_design, require_format
from rfamp.files.disk import read_text
from rfamp.files.shipped import find_design
from rfamp.files.tables import MAX_FILE_BYTES, Table, parse_toml, place_text, refuse_unknown_keys
from rfamp.matv.model import Amplifier, Channel, Kind, Limits, Part
from rfamp.matv.simulated import simulated_figures
from rfamp.matv.spectrum import Curve
from rfamp.units import format_quantity

Mask = NDArray[np.bool_]
MAX_WAYS = 32
MAX_FAMILY = 64


class _Cable(Table):
    loss_per_100m: LossCurve


class _Splitter(Table):
    ways: int = Field(ge=2, le=MAX_WAYS)
    loss: LossCurve
    isolation: LossCurve | None = None
    family: str = ""


class _Tap(Table):
    ways: int = Field(1, ge=1, le=MAX_WAYS)
    loss: LossCurve
    through: LossCurve | None = None
    isolation: LossCurve | None = None
    directional_loss: LossCurve | None = None
    family: str = ""


class _Outlet(Table):
    loss: LossCurve
    through: LossCurve | None = None
    directional_loss: LossCurve | None = None
    family: str = ""


class _Attenuator(Table):
    loss: LossCurve
    family: str = ""


class _Amplifier(Table):
    design: str | None = None
    gain: LossCurve | None = None
    noise_figure: LossCurve | None = None
    max_output: LevelCurve | None = None
    min_input: LevelCurve | None = None
    max_input: LevelCurve | None = None
    max_trim: Annotated[float, within("dB", 0, 60)] = 0.0
    per_channel: bool = False


_TABLES: dict[Kind, type[Table]] = {
    "cable": _Cable,
    "splitter": _Splitter,
    "tap": _Tap,
    "outlet": _Outlet,
    "pad": _Attenuator,
    "equaliser": _Attenuator,
    "amplifier": _Amplifier,
}


class _Entry(NamedTuple):
    name: str
    table: Table
    folder: Path


class Catalogue:
    """Gives its lines as parts on one building's channels."""

    def __init__(self, channels: Sequence[Channel], limits: Limits) -> None:
        self.channels, self.limits = channels, limits
        self.frequency_hz = np.array([channel.frequency_hz for channel in channels])
        self.everything = np.ones(len(channels), bool)
        self.entries: dict[Kind, dict[str, _Entry]] = {kind: {} for kind in _TABLES}
        self.is_simulated = False
        self._parts: dict[tuple[Kind, str, bytes], Part] = {}
        self._families: dict[tuple[Kind, str, bytes], tuple[Part, ...]] = {}
        self._add(shipped_data("catalogue"), Path(), "format")

    def extend(self, tables: Mapping[str, Any], folder: Path) -> None:
        """A later line replaces an earlier one of the same name."""
        if "file" in tables:
            with located(place="file"):
                path = find_design(Path(str(tables["file"])), folder)
            with located(file=path):
                document = parse_toml(read_text(path, MAX_FILE_BYTES))
                require_format(document)
                self._add(document, path.parent, "format")
        self._add(tables, folder, "file")

    def _add(self, tables: Mapping[str, Any], folder: Path, other_key: str) -> None:
        refuse_unknown_keys(dict(tables), [*_TABLES, other_key])
        for kind, model in _TABLES.items():
            if not isinstance(tables.get(kind, {}), dict):
                raise InputError("give a table of parts by their names", place=kind)
            for name, data in tables.get(kind, {}).items():
                with located(place=place_text([kind, name])):
                    entry = _Entry(parse_label(name), model.read(data), folder)
                    _require_whole(entry.table)
                self.entries[kind][lookup_key(name)] = entry

    def part(self, kind: Kind, name: str, carried: Mask) -> Part:
        """A cable is 100 m long. Channels that are not `carried` go round a pad or amplifier."""
        entry = self.entries[kind].get(lookup_key(name))
        if entry is None:
            known = [each.name for each in self.entries[kind].values()]
            raise InputError(f"there is no {kind} {quoted(name)}; {suggest(name, known)}")
        key = kind, entry.name, carried.tobytes()
        if key not in self._parts:
            self._parts[key] = self._fitted(kind, entry, carried)
        return self._parts[key]

    def family(self, part: Part, carried: Mask) -> tuple[Part, ...]:
        """Those that can stand in its place and carry the channels, itself among them."""
        entries, key = self.entries[part.kind], (part.kind, part.name, carried.tobytes())
        family = getattr(entries[lookup_key(part.name)].table, "family", "")
        if family and key not in self._families:
            names = [e.name for e in entries.values() if getattr(e.table, "family", "") == family]
            found = [each for each in self._usable(part.kind, names, carried) if fits(each, part)]
            if len(found) > MAX_FAMILY:
                raise InputError(f"its family has over {MAX_FAMILY} parts; divide it")
            self._families[key] = tuple(found)
        return self._families.get(key, ())

    def spares(self) -> tuple[Part, ...]:
        """For a cure: pads, equalisers, and amplifiers that need no simulation, broadband first."""
        found: list[Part] = []
        for kind in ("pad", "equaliser", "amplifier"):
            entries = list(self.entries[kind].values())[:MAX_FAMILY]
            names = [each.name for each in entries if not getattr(each.table, "design", None)]
            found += self._usable(kind, names, self.everything)
        return tuple(sorted(found, key=lambda p: bool(p.amplifier and p.amplifier.per_channel)))

    def _usable(self, kind: Kind, names: Sequence[str], carried: Mask) -> list[Part]:
        found = []
        for name in names:
            with suppress(InputError):  # it lacks one of the channels
                found.append(self.part(kind, name, carried))
        return found

    def _fitted(self, kind: Kind, entry: _Entry, carried: Mask) -> Part:
        def at(curve: Curve | None, otherwise: Floats | float = 0.0) -> Floats:
            values = curve.at(self.frequency_hz, kind == "cable") if curve else otherwise
            if (missing := np.isnan(values) & carried).any():
                channel = self.channels[int(missing.argmax())]
                raise InputError(
                    f"the {kind} {quoted(entry.name)} has no figures for {channel.name}, at "
                    f"{format_quantity(channel.frequency_hz, 'Hz')}; choose another, or add your "
                    "own to [building.catalogue]"
                )
            return np.where(carried, values, 0.0)

        table, bare = entry.table, Part(kind, entry.name)
        if isinstance(table, _Cable):
            return replace(bare, through_db=at(table.loss_per_100m), length_m=100.0)
        if isinstance(table, _Attenuator):
            return replace(bare, through_db=at(table.loss))
        if isinstance(table, _Amplifier):
            figures = [at(table.gain), at(table.noise_figure), at(table.max_output, math.inf)]
            if table.design:
                self._simulate(find_design(table.design, entry.folder), carried, figures)
            together = 1 if table.per_channel else int(carried.sum())
            amplifier = Amplifier(
                carried=carried,
                full_gain_db=figures[0],
                trim_db=at(None),
                max_trim_db=table.max_trim,
                noise_figure_db=figures[1],
                max_output_dbuv=np.where(carried, figures[2], np.inf)
                - self.limits.derating_for(together),
                min_input_dbuv=np.where(carried, at(table.min_input, -math.inf), -np.inf),
                max_input_dbuv=np.where(carried, at(table.max_input, math.inf), np.inf),
                per_channel=table.per_channel,
            )
            return replace(bare, amplifier=amplifier).trimmed(0)
        assert isinstance(table, _Splitter | _Tap | _Outlet)
        loss = at(table.loss)
        if isinstance(table, _Splitter):
            return replace(
                bare, branch_db=loss, ways=table.ways, isolation_db=at(table.isolation, loss)
            )
        bare = replace(bare, branch_db=loss, directional_db=at(table.directional_loss, loss))
        if isinstance(table, _Outlet):
            return replace(bare, through_db=at(table.through) if table.through else None)
        through = at(table.through) if table.through else ideal_through_db(loss, table.ways)
        isolation = at(table.isolation, 2 * loss)
        return replace(bare, through_db=through, ways=table.ways, isolation_db=isolation)

    def _simulate(self, path: Path, carried: Mask, figures: list[Floats]) -> None:
        circuit = load_design(path).circuit
        with located(file=path):
            found = simulated_figures(circuit, self.frequency_hz[carried])
        for target, values in zip(figures, found, strict=True):
            target[carried] = values
        self.is_simulated = True


def ideal_through_db(loss_db: Floats, ways: int) -> Floats:
    """A lossless tap passes on the power that its ways leave."""
    return np.asarray(-10 * np.log10(1 - ways * 10 ** (-loss_db / 10)))


def fits(part: Part, place_of: Part) -> bool:
    """Whether it has the same connectors."""
    ends = [(each.ways, each.through_db is None) for each in (part, place_of)]
    return ends[0] == ends[1]


def _require_whole(table: Table) -> None:
    if isinstance(table, _Tap) and not table.through:
        if min(table.loss.values) <= 10 * math.log10(table.ways) + 1e-6:
            raise InputError("its ways take all the power; raise the loss", place="loss")
    elif isinstance(table, _Amplifier):
        given = [key for key in ("gain", "noise_figure", "max_output") if getattr(table, key)]
        if table.design and given:
            raise InputError("the design supplies this; remove it", place=given[0])
        if not table.design and not (table.gain and table.noise_figure):
            raise InputError("give a gain and a noise_figure, or a design")
