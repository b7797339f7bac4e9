"""Open a measured file of any kind, with the options that settle what it leaves open."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import numpy as np

from rfamp.analysis.measurement import Measurement
from rfamp.circuit.response import Response
from rfamp.errors import InputError, located
from rfamp.files.columns import find_columns
from rfamp.files.delimited import read_content, text_rows, workbook_rows
from rfamp.files.instruments import Choices, from_columns
from rfamp.files.tables import Name, Table, positive
from rfamp.files.touchstone import SUFFIX, parse_touchstone
from rfamp.files.touchstone_text import has_option_line
from rfamp.units import parse_quantity, unit_of


class FileOptions(Table):
    frequency_unit: Literal["hz", "khz", "mhz", "ghz"] | None = None
    format: Literal["db", "ma", "ri"] | None = None
    columns: str | None = None
    column: Name | None = None
    decimal: Literal["point", "comma"] | None = None
    sheet: str | None = None
    impedance: Annotated[float, positive("ohm")] | None = None
    floor: str | float | None = None

    def floor_db(self) -> float | None:
        if not isinstance(self.floor, str):
            return self.floor
        with located(place="floor"):
            is_bare = self.floor.strip()[-1:].isdigit()
            return parse_quantity(
                self.floor, "dB" if is_bare else unit_of(self.floor, ("dB", "dBm", "dBuV"))
            )


def read_measurement(path: Path, options: FileOptions) -> Measurement:
    floor_db = options.floor_db()
    with located(file=path):
        content = read_content(path)
        if isinstance(content, bytes):
            sheet = workbook_rows(content, str(path), options.decimal, options.sheet)
        elif SUFFIX.fullmatch(path.suffix) or has_option_line(content):
            found = parse_touchstone(content, path, options.frequency_unit, options.format)
            return _finished(found, options.impedance, floor_db)
        else:
            sheet = text_rows(content, options.decimal)
        del content
        columns = [word.strip() for word in options.columns.split(",")] if options.columns else None
        choices = Choices(
            options.frequency_unit, columns, options.column, options.impedance, floor_db
        )
        found = from_columns(find_columns(sheet, path.name), path.name, choices)
        is_parameters = found.states_ohms or len(found.routes) > 1
        return _finished(found, options.impedance, floor_db if is_parameters else None)


def _finished(found: Measurement, ohms: float | None, floor_db: float | None) -> Measurement:
    response = found.response
    if not found.routes:
        raise InputError("it holds only zeros; was anything measured?")
    if ohms:
        ports = tuple(replace(port, ohms=ohms) for port in response.ports)
        response = Response(response.frequency_hz, response.s, ports)
    if floor_db is not None:
        response = response.take(response.db(found.routes[0]) > floor_db)
        if not np.size(response.frequency_hz):
            raise InputError("every reading is below the floor; lower it")
    return replace(found, response=response, states_ohms=found.states_ohms or bool(ohms))
