"""Resistive pads and combiners, matched at every port."""

import math
from typing import Literal

from rfamp.circuit.ladder import Arm, Part, Position, ladder_circuit, usual_joining
from rfamp.circuit.model import Circuit, Element, Port
from rfamp.errors import SpecificationError

PadShape = Literal["pi", "t"]


def least_loss_db(source_ohms: float, load_ohms: float) -> float:
    """The loss below which no resistive pad matches both ends."""
    ratio = max(source_ohms, load_ohms) / min(source_ohms, load_ohms)
    return 20 * math.log10(math.sqrt(ratio) + math.sqrt(ratio - 1))


def pad(shape: PadShape, loss_db: float, source_ohms: float, load_ohms: float) -> Circuit:
    """With the loss a in nepers, a T has sqrt(Z1 Z2) / sinh a in shunt, and Z / tanh a less that
    in series at each end. A pi is the same in conductances."""
    least_db = least_loss_db(source_ohms, load_ohms)
    if loss_db <= least_db:
        raise SpecificationError(
            f"a pad that matches {source_ohms:g} to {load_ohms:g} ohm loses over "
            f"{least_db:.2f} dB; ask for more loss",
            place="loss",
        )
    nepers = loss_db * math.log(10) / 20
    power = 1 if shape == "t" else -1
    first, last = source_ohms**power, load_ohms**power
    middle = math.sqrt(first * last) / math.sinh(nepers)
    values = (first / math.tanh(nepers) - middle, middle, last / math.tanh(nepers) - middle)
    positions: tuple[Position, ...] = ("shunt", "series", "shunt", "series")
    arms = [
        Arm(position, usual_joining(position), (Part("R", f"R{number}", (value**power,)),))
        for number, (position, value) in enumerate(
            zip(positions[shape == "t" :], values, strict=False), 1
        )
    ]
    return ladder_circuit(arms, source_ohms, load_ohms)


def combiner(ways: int, ohms: float) -> Circuit:
    """A resistive star with ports in1, in2, ... and out. Any route loses 20 log10(ways) dB."""
    names = [*(f"in{number}" for number in range(1, ways + 1)), "out"]
    arm_ohms = ohms * (ways - 1) / (ways + 1)
    return Circuit(
        tuple(Port(name, name, ohms) for name in names),
        tuple(Element("R", f"R{n}", (name, "star"), arm_ohms) for n, name in enumerate(names, 1)),
    )
