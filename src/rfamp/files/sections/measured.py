"""``[measured]``: a Touchstone file as a circuit or a block, for the linear engine."""

from pathlib import Path

import numpy as np

from rfamp.circuit.model import Circuit, DataBlock, Port
from rfamp.errors import InputError
from rfamp.files.context import Context, Section
from rfamp.files.tables import Table
from rfamp.files.touchstone import read_touchstone

MAX_POINTS = 20_001


class MeasuredTable(Table):
    file: str
    symmetric: bool = False  # take S12 and S22 from S21 and S11, for a forward-only instrument


def read(table: object, context: Context) -> Section:
    given = MeasuredTable.read(table)
    path = Path(context.folder, given.file)
    response = read_touchstone(path).response
    response = response.take(response.frequency_hz > 0)
    s = response.s.copy()
    if not 2 <= len(s) <= MAX_POINTS:
        raise InputError(f"it has {len(s)} points; a block takes 2 to {MAX_POINTS}", file=path)
    if given.symmetric:
        if len(response.ports) != 2:
            raise InputError("this is for a two-port; remove it", place="symmetric")
        s[:, 0, 1], s[:, 1, 1] = s[:, 1, 0], s[:, 0, 0]
    if np.isnan(s).any():
        raise InputError(
            "some S-parameters were not measured; measure both ways, or for a passive part "
            "that is the same from either end add symmetric = true",
            place="file",
        )
    names = ("in", "out") if s.shape[1] == 2 else tuple(f"p{n + 1}" for n in range(s.shape[1]))
    ohms = tuple(port.ohms for port in response.ports)
    matrices = tuple(tuple(map(tuple, matrix)) for matrix in s.tolist())
    block = DataBlock(path.stem, names, tuple(response.frequency_hz.tolist()), matrices, ohms)
    ports = tuple(Port(name, name, each) for name, each in zip(names, ohms, strict=True))
    return Section(Circuit(ports, data_blocks=(block,)))
