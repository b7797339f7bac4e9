"""The schematic of a circuit."""

from collections.abc import Collection

from rfamp.circuit.model import Circuit
from rfamp.report.schematic.arrange import arrange
from rfamp.report.schematic.draw import draw_plan
from rfamp.report.schematic.sheet import Sheet


def schematic(circuit: Circuit, inputs: Collection[int] = (0,)) -> Sheet:
    """Every part, with the ports numbered in `inputs` on the left and the others on the right."""
    return draw_plan(arrange(circuit, inputs))
