"""A transistor's S-parameters at its bias points, from tables and Touchstone files."""

import logging
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from rfamp.analysis.measurement import route_name, tidy_response
from rfamp.circuit.response import Complexes, Floats, renormalised
from rfamp.devices.data import OHMS, Bias, Noise, Table
from rfamp.errors import InputError, located, quoted
from rfamp.files.conditions import bias_in_comments, parse_bias
from rfamp.files.delimited import MISSING, Row, Sheet, read_rows
from rfamp.files.headings import s_parameter
from rfamp.files.numerals import HERTZ, from_pairs
from rfamp.files.touchstone import SUFFIX, read_touchstone

MAX_ROWS = 100_000
MAX_BIASES = 200
_NOISE_POINTS = 4  # taken from a file's noise rows
_HEADER = "vce_v,ic_ma,f_mhz,s11_mag,s11_deg,s21_mag,s21_deg,s12_mag,s12_deg,s22_mag,s22_deg"
_SCALES: dict[str, dict[str, float]] = {
    "vce": {"v": 1, "": 1, "volts": 1},
    "ic": {"ma": 1e-3, "a": 1, "ua": 1e-6},
    "f": HERTZ,
}
_log = logging.getLogger(__name__)


class Sweep(NamedTuple):
    """The data at one bias point, between `OHMS`."""

    bias: Bias
    frequency_hz: Floats
    s: Complexes
    noise: tuple[Noise, ...] = ()


def read_sweeps(source: str, folder: Path, decimal: str | None = None) -> list[Sweep]:
    """`source` is a file's name, perhaps with a bias behind it: ``part.s2p@6V,10mA``."""
    name, at, rest = source.rpartition("@")
    if not at or (folder / source).exists():
        name, rest = source, ""
    path = folder / name
    with located(file=path):
        bias = parse_bias(rest) if rest else None
        if SUFFIX.fullmatch(path.suffix):
            return [_from_touchstone(path, bias)]
        return _from_rows(read_rows(path, decimal=decimal), bias, path)


def joined(sweeps: Sequence[Sweep]) -> Table:
    """One table, in order of bias and frequency whatever the order of the files and rows."""
    biases = sorted({sweep.bias for sweep in sweeps})
    if len(biases) > MAX_BIASES or sum(len(sweep.s) for sweep in sweeps) > MAX_ROWS:
        raise InputError(f"over the limit of {MAX_BIASES} bias points or {MAX_ROWS} rows; thin it")
    columns = []
    for bias in biases:
        alike = [sweep for sweep in sweeps if sweep.bias == bias]
        f, s = (
            np.concatenate(x) for x in zip(*((a.frequency_hz, a.s) for a in alike), strict=True)
        )
        tidy = tidy_response(str(bias), f, s, [OHMS, OHMS])
        tidy = tidy.take(tidy.frequency_hz > 0)
        columns.append((*(np.full(len(tidy.s), x) for x in bias), tidy.frequency_hz, tidy.s))
    vce, ic, f, s = map(np.concatenate, zip(*columns, strict=True))
    return Table(vce, ic, f, s)


def _from_touchstone(path: Path, bias: Bias | None) -> Sweep:
    measured = read_touchstone(path)
    response = measured.response
    if len(response.ports) != 2 or np.isnan(response.s).all(axis=0).any():
        raise InputError("a fit needs all four S-parameters of a two-port; measure both ways")
    if bias is None:
        bias = bias_in_comments(measured.comments)
        if bias is None:
            raise InputError(f"its comments state no one bias; add it, as in {path.name}@6V,10mA")
        _log.warning("%s: the bias is %s, by its comments", path, bias)
    chosen = np.unique(np.linspace(0, len(measured.noise) - 1, _NOISE_POINTS).round().astype(int))
    rows = [measured.noise[index] for index in chosen] if measured.noise else []
    noise = tuple(Noise(row.min_figure_db, row.frequency_hz, bias, None) for row in rows)
    return Sweep(bias, response.frequency_hz, renormalised(response, (OHMS, OHMS)).s, noise)


def _from_rows(sheet: Sheet, bias: Bias | None, path: Path) -> list[Sweep]:
    columns: dict[str, tuple[int, float]] = {}
    width = 0
    last = dict(zip(("vce", "ic"), bias or (math.nan, math.nan), strict=True))
    groups: dict[Bias, list[dict[str, float]]] = {}
    for count, row in enumerate(sheet):
        if count > MAX_ROWS:
            raise InputError(f"over the limit of {MAX_ROWS} rows; thin the table")
        with located(place=f"line {row.line}"):
            if header := _header(row, bias is not None):
                columns, width = header, len(row.cells)
            elif columns and sum(sheet.notation.quantity(c) is not None for c in row.cells) > 1:
                if not sheet.keeps_places and len(row.cells) != width:
                    raise InputError('a cell is missing, and spaces do not show which; write "-"')
                values = _values(sheet, row, columns, path)
                # A data sheet prints each bias once, at the top of its rows.
                last |= {key: abs(values[key]) for key in last if values.get(key, 0) ** 2 > 0}
                if not (values["f"] > 0 and last["vce"] > 0 and last["ic"] > 0):
                    raise InputError("this row has no frequency or no bias; complete it")
                groups.setdefault(Bias(last["vce"], last["ic"]), []).append(values)
    if not groups:
        raise InputError(f"there is no table of S-parameters; its header should be like {_HEADER}")
    return [_sweep(bias, rows) for bias, rows in groups.items()]


def _header(row: Row, has_bias: bool) -> dict[str, tuple[int, float]]:
    """The place and scale of each known column; nothing if the row is no header."""
    columns: dict[str, tuple[int, float]] = {}
    for index, cell in enumerate(row.cells):
        word = re.sub(r"[^a-z0-9]", "", cell.lower())
        if parameter := s_parameter(cell):
            columns[f"{route_name(parameter[0]).lower()} {parameter[1] or 'mag'}"] = index, 1
        elif match := re.fullmatch(r"(vce|ic|f)(?:requency|req)?(?:in)?([a-z]{0,5}?)(?:dc)?", word):
            columns[match[1]] = index, _SCALES[match[1]].get(match[2], math.nan)
    if sum(key.startswith("s") for key in columns) < 2 or len(columns) < len(row.cells) / 2:
        return {}
    for key in ("f",) if has_bias else ("f", "vce", "ic"):
        if key not in columns:
            cure = "" if key == "f" else ", or put the bias behind the file's name: @6V,10mA"
            raise InputError(f"there is no column for {key}; head them like {_HEADER}{cure}")
    for index, scale in columns.values():
        if math.isnan(scale):
            raise InputError(f"{quoted(row.cells[index])} has no unit; head them like {_HEADER}")
    for name in ("s11", "s12", "s21", "s22"):
        forms = {key.split(" ")[1] for key in columns if key.startswith(name)}
        if not any(pair <= forms for pair in ({"mag", "deg"}, {"db", "deg"}, {"re", "im"})):
            raise InputError(f"{name.upper()} needs two columns; head them like {_HEADER}")
    return columns


def _values(
    sheet: Sheet, row: Row, columns: dict[str, tuple[int, float]], path: Path
) -> dict[str, float]:
    values = {}
    for key, (index, scale) in columns.items():
        cell = row.cells[index] if index < len(row.cells) else ""
        number, unit = sheet.notation.quantity(cell) or (math.nan, "")
        if key in _SCALES and unit:
            scale = _SCALES[key].get(unit.lower(), math.nan)
        values[key] = float(f"{number * scale:.12g}")
        if math.isnan(values[key]) and cell.lower() not in MISSING:
            raise InputError(f"{quoted(cell)} is not a number; correct it, or leave the cell empty")
        if key.endswith("mag") and number < 0:
            raise InputError(f"the magnitude {quoted(cell)} is negative; if it is dB, head it so")
    if any(math.isnan(value) for key, value in values.items() if key not in _SCALES):
        _log.warning("%s: line %d: an empty cell is left out of the fit", path, row.line)
    return values


def _sweep(bias: Bias, rows: list[dict[str, float]]) -> Sweep:
    def column(key: str) -> Floats:
        return np.array([row.get(key, math.nan) for row in rows])

    s = np.empty((len(rows), 2, 2), complex)
    for out, into in np.ndindex(2, 2):
        name = f"s{out + 1}{into + 1}"
        first, second, form = next(
            choice
            for choice in (("mag", "deg", "ma"), ("db", "deg", "db"), ("re", "im", "ri"))
            if {f"{name} {choice[0]}", f"{name} {choice[1]}"} <= set(rows[0])
        )
        s[:, out, into] = from_pairs(column(f"{name} {first}"), column(f"{name} {second}"), form)
    return Sweep(bias, column("f"), s)
