"""``[pad]``: a pi or T attenuator, fixed or variable."""

from typing import Annotated, Any

from pydantic import Field

from rfamp.errors import InputError, located
from rfamp.files.context import Context, Section
from rfamp.files.tables import Table, positive
from rfamp.synthesis.pads import PadShape, pad
from rfamp.units import parse_positive

Ohms = Annotated[float, positive("ohm"), Field(ge=1e-6, le=1e12)]
LOSS_RANGE_DB = (0.001, 200)


class PadTable(Table):
    loss: Any
    range: list[Any] | None = None  # a variable pad's travel
    shape: PadShape = "pi"
    source: Ohms
    load: Ohms | None = None


def read(table: object, context: Context) -> Section:
    given = PadTable.read(table)
    with located(place="range"):
        travel = [_loss_db(end) for end in given.range or ()]
        if given.range is not None and (len(travel) != 2 or travel[0] >= travel[1]):
            raise InputError('give the least loss and then the most, such as ["1 dB", "20 dB"]')
    with located(place="loss"):
        if given.loss in ("min", "max") and not travel:
            raise InputError("only a variable pad has ends; add its range, or give a loss in dB")
        loss_db = (
            travel[given.loss == "max"] if given.loss in ("min", "max") else _loss_db(given.loss)
        )
        if travel and not travel[0] <= loss_db <= travel[1]:
            raise InputError(f"this pad turns from {travel[0]:g} to {travel[1]:g} dB; stay inside")
    return Section(pad(given.shape, loss_db, given.source, given.load or given.source))


def _loss_db(text: object) -> float:
    loss_db = parse_positive(text, "dB")
    if not LOSS_RANGE_DB[0] <= loss_db <= LOSS_RANGE_DB[1]:
        raise InputError("it is out of range; choose {} to {} dB".format(*LOSS_RANGE_DB))
    return loss_db
