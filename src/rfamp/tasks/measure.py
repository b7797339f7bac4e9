"""Read a measurement, and compare a design with it."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rfamp.analysis.comparison import Comparison, diagnosis_of, overlay
from rfamp.analysis.design import Design
from rfamp.analysis.measurement import Measurement, route_name
from rfamp.analysis.traces import Measured, examine
from rfamp.circuit.response import Route
from rfamp.engines.choice import choose_engine
from rfamp.errors import InputError, located, quoted, suggest
from rfamp.files.checks.measured import parse_offset
from rfamp.files.disk import PathLike
from rfamp.files.measurements import FileOptions, read_measurement
from rfamp.files.shipped import find_data
from rfamp.files.tables import parse_band
from rfamp.tasks.designs import DesignLike, as_design
from rfamp.units import Quantity


def measure(file: PathLike, *, trace: str | None = None, **options: Any) -> Measured:
    """The figures of a Touchstone file, an instrument's CSV or a typed table.

    `trace` is such as "S31"; by default the forward transfer. `options` are those of the command.
    """
    measurement = _read(file, options)
    routes = {route_name(route): route for route in measurement.routes}
    if trace is not None and trace.upper() not in routes:
        raise InputError(f"the file has no {quoted(trace)}; {suggest('', routes)}", place="trace")
    return examine(measurement, routes[trace.upper()] if trace else measurement.routes[0])


def compare(
    design: DesignLike,
    file: PathLike,
    *,
    source: str | None = None,
    load: str | None = None,
    band: str | Sequence[Quantity] | None = None,
    offset: Quantity | None = None,
    engine: str | None = None,
    diagnose: bool = False,
    **options: Any,
) -> Comparison:
    """Simulate the design at the file's frequencies, inside its own sweep or `band`.

    `source` and `load` name the ports that were measured. `offset` is added to the readings, and
    may be "auto". `diagnose` looks for the parts that are off. `options` are as for `measure`.
    """
    design, measurement = as_design(design), _read(file, options)
    with located(place="band"):
        span = design.sweep.band if band is None else parse_band(band)
    with located(place="offset"):
        offset_db = parse_offset(offset)
    route, chosen = _route(design, source, load), choose_engine(design.circuit, engine)
    with located(file=file):
        found = overlay(design.circuit, chosen, route, measurement, span, offset_db)
        is_known = isinstance(offset_db, float) or (offset_db is None and measurement.unit == "dB")
        faults = (
            diagnosis_of(design.circuit, route, measurement, found, is_known) if diagnose else None
        )
    return Comparison(**vars(found), design=design, diagnosis=faults)


def _read(file: PathLike, options: dict[str, Any]) -> Measurement:
    return read_measurement(find_data(os.fspath(file), Path()), FileOptions.read(options))


def _route(design: Design, source: str | None, load: str | None) -> Route:
    first, last = design.routes[0]
    with located(place="from"):
        first = first if source is None else design.circuit.port_index(str(source))
    with located(place="to"):
        last = last if load is None else design.circuit.port_index(str(load))
        if first == last:
            raise InputError("this leads from a port to itself; name both from and to")
    return first, last
