"""A measurement from the columns of an instrument's CSV or a typed table."""

import logging
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rfamp.analysis.measurement import Measurement, tidy_response
from rfamp.circuit.response import Complexes, Floats, Route, to_db
from rfamp.errors import InputError, quoted, suggest
from rfamp.files.columns import Column, Columns
from rfamp.files.headings import Heading, heading, unit_in
from rfamp.files.numerals import HERTZ, from_pairs

_NOT_A_LEVEL = 1000  # analysers fill an unused trace with -2147.48 or 9.91e37
_SURELY_HZ = 1e5
_NAMES = {"db": "dB", "dbm": "dBm", "dbuv": "dBuV", "dbuv/m": "dBuV/m", "": ""}
_TO_DBUV = {"dbv": 120.0, "dbmv": 60.0}
_LINEAR = {"v": (1e6, 20), "mv": (1e3, 20), "uv": (1, 20), "w": (1e3, 10), "mw": (1, 10)}
_COLUMNS_CURE = 'name them, as in --columns "MHz,input,output" or --columns "Hz,dB,-"'
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Choices:
    """What the user says, where the file does not. `floor_db` drops readings at or below it."""

    frequency_unit: str | None = None
    columns: Sequence[str] | None = None
    column: str | None = None
    ohms: float | None = None
    floor_db: float | None = None


@dataclass(frozen=True, eq=False)
class _Named:
    column: Column
    meaning: Heading

    @property
    def values(self) -> Floats:
        if self.column.fault:
            raise self.column.fault
        return self.column.values


def from_columns(table: Columns, name: str, choices: Choices) -> Measurement:
    settings = {row.cells[0].lower().strip(": "): row.cells[1:] for row in table.preamble}
    titles = choices.columns or _analyser_titles(table, settings, name)
    for column, title in zip(
        table.columns, [*titles, *["-"] * 200] if titles else (), strict=False
    ):
        column.title = title
    named = [_Named(each, heading(each.title)) for each in table.columns if _is_used(each)]
    clock = _frequency_column(named, table)
    f = clock.values * _hertz(clock, table, choices, name)
    others = [each for each in named if each is not clock and each.meaning.role != "frequency"]
    parameters = [each for each in others if each.meaning.role == "s"]
    if parameters and choices.column is None:
        found, has_phase = _parameters(parameters, others, table)
        unit = "dB"
    else:
        ratio, unit, has_phase = _level(others, table, choices)
        found = {(0, 1): ratio}
    size = 1 + max(max(route) for route in found)
    s = np.full((len(f), size, size), np.nan, complex)
    for (source, load), values in found.items():
        s[:, load, source] = values
    kept = np.isfinite(f) & np.isfinite(list(found.values())).all(axis=0)
    _review_rows(f, kept, table, name, choices)
    response = tidy_response(name, f[kept], s[kept], [choices.ohms or 50.0] * size)
    is_vna = has_phase and bool(parameters)  # whose ports are 50 ohm unless the user says not
    return Measurement(name, response, has_phase=has_phase, unit=unit, states_ohms=is_vna)


def _is_used(column: Column) -> bool:
    values = column.values[np.isfinite(column.values)]
    is_filler = len(values) > 1 and not np.ptp(values) and abs(values[0]) > _NOT_A_LEVEL
    is_skipped = column.title == "-" or heading(column.title).role == "other"
    return bool(len(values)) and not is_filler and not is_skipped


def _analyser_titles(table: Columns, settings: dict[str, tuple[str, ...]], name: str) -> list[str]:
    """Headings for an analyser that gives its format above the table, or no headings at all."""
    parameter = "".join(settings.get("meas type", ())[:1]).upper()
    if re.fullmatch("S[12][12]", parameter):  # Siglent
        form = re.sub(r"[^a-z+]", "", "".join(settings.get("format", ())).lower())
        if "r+jx" in form and len(table.columns) > 2:
            r, x = (column.values for column in table.columns[1:3])
            with np.errstate(all="ignore"):
                value = (r + 1j * x - 50) / (r + 1j * x + 50)
            r[:], x[:] = value.real, value.imag
        forms = {r"r\+jx|re(al)?imag": "re im", "logphase": "db deg", "linphase": "mag deg"}
        forms |= {"^log|^$": "db", "^lin": "mag", "swr": "vswr"}
        for pattern, words in forms.items():
            if re.search(pattern, form):
                return ["frequency Hz", *(f"{parameter} {word}" for word in words.split())]
        raise InputError(f"the format {quoted(form)} holds no level; save it as log magnitude")
    is_bare = len(table.columns) in (5, 9) and not any(each.title for each in table.columns)
    if is_bare and all(np.nanmax(np.abs(c.values), initial=0) < 1.5 for c in table.columns[1:]):
        _log.warning(
            "%s: no headings, so it is read as a NanoVNA's S11, S21: real, imaginary", name
        )
        return ["frequency", *(f"{s} {part}" for s in ("S11", "S21") for part in ("re", "im"))]
    return []


def _frequency_column(named: list[_Named], table: Columns) -> _Named:
    for each in named:
        if each.meaning.role == "frequency" or each.column.units == {"hz"}:
            return each
    if len(named) < 2:
        raise InputError("a table needs a frequency and a level", place=f"line {table.lines[0]}")
    # Tektronix puts the level first, and no level is as large as a frequency in Hz.
    sizes = [np.nanmax(np.abs(each.column.values)) for each in named[:2]]
    return named[1] if sizes[1] >= _SURELY_HZ and sizes[0] < _NOT_A_LEVEL else named[0]


def _hertz(clock: _Named, table: Columns, choices: Choices, name: str) -> float:
    units = clock.column.units
    if units == {"hz"}:
        return 1.0
    if units != {""}:
        raise InputError("some frequencies have no unit or an unknown one; write all of them alike")
    unit = choices.frequency_unit or clock.meaning.unit or _stated_unit(table, "x|freq")
    if unit in HERTZ:
        return HERTZ[unit]
    if np.nanmax(clock.values) >= _SURELY_HZ:
        return 1.0
    raise InputError(
        f"{clock.values[0]:g} has no unit; head its column with one, such as MHz, "
        "or give --frequency-unit MHz",
        place=f"line {table.lines[0]}",
    )


def _stated_unit(table: Columns, axis: str) -> str:
    """From a line such as ``Y Axis Units,dBuV``, ``! DATA UNIT dBm`` or ``Trace 1,,dBm,-1,-1``."""
    pattern = rf"\b({axis})( axis)? units?\b" + (r"|^trace \d,," if axis.startswith("y") else "")
    lines = (",".join(row.cells) for row in reversed(table.preamble))
    return next((unit_in(line) for line in lines if re.search(pattern, line, re.I)), "")


def _parameters(
    parameters: list[_Named], others: list[_Named], table: Columns
) -> tuple[dict[Route, Complexes], bool]:
    found, phased = {}, []
    for route in dict.fromkeys(each.meaning.route for each in parameters):
        own = {e.meaning.form: e for e in reversed(parameters) if e.meaning.route == route}
        size = next((own[f] for f in ("db", "mag", "", "loss", "vswr") if f in own), None)
        if "re" in own and "im" in own:
            found[route] = from_pairs(own["re"].values, own["im"].values, "ri")
            phased.append(True)
        elif size:
            after = others[others.index(size) + 1 :][:1]
            angle = own.get("deg") or next((x for x in after if x.meaning.role == "phase"), None)
            degrees = angle.values if angle else np.zeros(len(size.values))
            found[route] = from_pairs(_size_db(size, table), degrees, "db")
            phased.append(angle is not None)
    found = {route: s for route, s in found.items() if np.nanmax(np.abs(s), initial=0) > 1e-19}
    if not found:
        raise InputError(f"no column holds a magnitude; {_COLUMNS_CURE}", place=_head(table))
    return found, all(phased)


def _size_db(size: _Named, table: Columns) -> Floats:
    values, form = size.values, size.meaning.form
    if form == "vswr":
        return to_db((values - 1) / (values + 1))
    if form == "loss":  # written with either sign
        return -np.abs(values)
    if form == "db" or "db" in size.column.units or np.nanmin(values) < 0:
        return values
    if form == "mag":
        return to_db(values)
    if _stated_unit(table, "y|data") == "db":
        return values
    raise InputError(
        f"{quoted(size.column.title)} may be in dB or a plain ratio; say which, as in "
        f'--columns "MHz,{size.column.title[:9]} dB" or "MHz,{size.column.title[:9]} mag"',
        place=_head(table),
    )


def _level(others: list[_Named], table: Columns, choices: Choices) -> tuple[Complexes, str, bool]:
    """The one level or gain, less its input if the table has that; its unit; if it has a phase."""
    inputs = [each for each in others if each.meaning.role == "input"]
    phases = [each for each in others if each.meaning.role == "phase"]
    levels = [each for each in others if each not in inputs + phases]
    chosen = _chosen(levels, others, table, choices.column)
    db, unit = _decibels(chosen, table)
    if choices.floor_db is not None:
        db = np.where(db > choices.floor_db, db, np.nan)
    if chosen.meaning.role in ("loss", "gain", "s"):
        is_loss = chosen.meaning.role == "loss" and np.nanmedian(db) > 0
        db, unit = -db if is_loss else db, "dB"
    elif inputs and chosen not in inputs:
        if len(inputs) > 1:
            raise InputError(f"several columns are inputs; {_COLUMNS_CURE}", place=_head(table))
        reference, its_unit = _decibels(inputs[0], table)
        db, unit = db - reference - _unit_step_db(its_unit, unit, choices.ohms, table), "dB"
    degrees = phases[0].values if phases else np.zeros(len(db))
    return from_pairs(db, degrees, "db"), unit, bool(phases)


def _chosen(levels: list[_Named], every: list[_Named], table: Columns, name: str | None) -> _Named:
    if name is not None:
        for each in every:
            if name.lower() in (
                each.column.title.lower(),
                str(table.columns.index(each.column) + 1),
            ):
                return each
        titles = [each.column.title or str(table.columns.index(each.column) + 1) for each in every]
        raise InputError(f"there is no column {quoted(name)}; {suggest(name, titles)}")
    for role in ("output", "gain", "loss"):
        if len(alike := [each for each in levels if each.meaning.role == role]) == 1:
            has_input = any(each.meaning.role == "input" for each in every)
            if role != "output" or has_input or len(levels) == 1:
                return alike[0]
    if len(levels) == 1:
        return levels[0]
    if levels and all(re.search("trace|trc", each.column.title, re.I) for each in levels):
        _log.warning("%s is read; --column chooses another", quoted(levels[0].column.title))
        return levels[0]
    if not levels:
        cause = "no column holds an output or a gain; choose one with --column"
    elif all(each.column.title for each in levels):
        listed = ", ".join(each.column.title for each in levels[:12])
        cause = f"several columns hold levels ({listed}); choose one with --column"
    else:
        cause = f"it is not clear what the columns hold; {_COLUMNS_CURE}"
    raise InputError(cause, place=_head(table))


def _decibels(named: _Named, table: Columns) -> tuple[Floats, str]:
    units = {unit_in(unit) or unit for unit in named.column.units} - {""}
    unit = "".join(units) or named.meaning.unit or _stated_unit(table, "y|data")
    values = named.values
    if unit in _LINEAR:
        scale, factor = _LINEAR[unit]
        return to_db(values * scale) * factor / 20, "dBuV" if factor == 20 else "dBm"
    values = np.where(np.abs(values) < _NOT_A_LEVEL, values, np.nan)
    if unit in _TO_DBUV:
        return values + _TO_DBUV[unit], "dBuV"
    if unit not in _NAMES:
        listed = " and ".join(map(quoted, sorted(units) or [unit]))
        raise InputError(f"the levels are in {listed}; give them all in dB, dBm or dBuV")
    return values, _NAMES[unit]


def _unit_step_db(source: str, load: str, ohms: float | None, table: Columns) -> float:
    """What to add to a level in `source` to have it in `load`."""
    if source == load or not (source and load):
        return 0.0
    if {source, load} != {"dBm", "dBuV"} or ohms is None:
        cure = "give --impedance" if {source, load} == {"dBm", "dBuV"} else "give both alike"
        raise InputError(
            f"the input is in {source} and the output in {load}; {cure}", place=_head(table)
        )
    return (90 + 10 * math.log10(ohms)) * (1 if source == "dBm" else -1)


def _review_rows(f: Floats, kept: np.ndarray, table: Columns, name: str, choices: Choices) -> None:
    wrong = (f < 0) | (f > 2e12)
    if wrong.any():
        raise InputError(
            "the frequency is negative or in terahertz; correct it, or give --frequency-unit",
            place=f"line {table.lines[wrong.argmax()]}",
        )
    if not kept.any():
        raise InputError("no row has all its numbers; is this the right file?")
    if not kept.all() and choices.floor_db is None:
        first = table.lines[kept.argmin()]
        _log.warning(
            "%s: rows without a reading are left out: %d, from line %d", name, (~kept).sum(), first
        )


def _head(table: Columns) -> str:
    return f"line {table.lines[0]}"
