"""``[combiner]``: a resistive combiner, which is also a splitter."""

from typing import Annotated

from pydantic import Field

from rfamp.circuit.validate import MAX_PORTS
from rfamp.files.context import Context, Section
from rfamp.files.sections.pad import Ohms
from rfamp.files.tables import Table
from rfamp.synthesis.pads import combiner


class CombinerTable(Table):
    ways: Annotated[int, Field(ge=2, lt=MAX_PORTS)] = 2
    impedance: Ohms


def read(table: object, context: Context) -> Section:
    given = CombinerTable.read(table)
    return Section(combiner(given.ways, given.impedance))
