"""The check against a measured file."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from rfamp.analysis.bench_rules import AgainstBench
from rfamp.analysis.checks import Basis, Rule
from rfamp.analysis.comparison import Offset
from rfamp.circuit.model import Circuit
from rfamp.errors import InputError, located
from rfamp.files.check_table import CheckTable
from rfamp.files.context import Context
from rfamp.files.measurements import FileOptions, read_measurement
from rfamp.files.shipped import find_data
from rfamp.files.tables import Fraction, FrequencyBand, PositiveDecibels
from rfamp.units import parse_quantity


def parse_offset(value: object) -> Offset:
    if value is None:
        return None
    return "auto" if str(value).strip().lower() == "auto" else parse_quantity(value, "dB")


class MeasuredTable(CheckTable, FileOptions):
    measured: str
    basis: Basis = "bench"
    band: FrequencyBand | None = None
    offset: Annotated[Offset, BeforeValidator(parse_offset)] = None
    settings: dict[str, Any] | None = None
    max_rms: PositiveDecibels | None = None
    max_error: PositiveDecibels | None = None
    max_shift: Fraction | None = None
    quartiles: bool = False
    bracket: Literal["lower", "upper"] | None = None

    def rule(self, circuit: Circuit, context: Context) -> Rule:
        limits = (self.max_rms, self.max_error, self.max_shift, self.quartiles, self.bracket)
        if not any(limits):
            raise InputError("give one of max_rms, max_error, max_shift, quartiles or bracket")
        with located(place="settings"):
            turned = context.turned(self.settings) if self.settings else circuit
        pairs = zip(circuit.elements, turned.elements, strict=True)
        return AgainstBench(
            self.route(circuit),
            read_measurement(find_data(self.measured, context.folder), self),
            self.band,
            "auto" if self.bracket and self.offset is None else self.offset,
            tuple((new.name, new.value) for old, new in pairs if new.value != old.value),
            *limits,
        )


KINDS: dict[str, type[CheckTable]] = {"measured": MeasuredTable}
