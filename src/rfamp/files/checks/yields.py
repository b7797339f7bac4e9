"""The check on yield, and the keys that say how parts vary."""

from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator, Field

from rfamp.analysis.checks import Cost, Rule
from rfamp.analysis.trials import Distribution, element_tolerances
from rfamp.analysis.yields import MinYield, Spread
from rfamp.circuit.model import Circuit
from rfamp.errors import InputError, located, quoted
from rfamp.files.check_table import CheckTable
from rfamp.files.context import Context
from rfamp.files.tables import Fraction, Table
from rfamp.units import parse_quantity

MAX_TRIALS, MAX_POINTS = 100_000_000, 10_001


def _tolerances(value: Any) -> tuple[tuple[str, float], ...]:
    """From ``"5 %"``, ``["5 %", "L=3 %"]`` or ``{ C = "2 %", L2 = "1 %" }``."""
    if not isinstance(value, dict):
        items = value if isinstance(value, list | tuple) else [value]
        value = dict(str(item).rpartition("=")[::2] for item in items)
    found = []
    for key, text in value.items():
        fraction = parse_quantity(text, "%")
        if not 0 <= fraction < 1:
            raise InputError(f"{quoted(text)} is out of range; choose 0 % to 99 %")
        found.append((key.strip(), fraction))
    return tuple(found)


class SpreadKeys(Table):
    """Trials and points default to what the circuit's engine does in seconds."""

    tolerance: Annotated[tuple[tuple[str, float], ...], BeforeValidator(_tolerances)] = (
        ("", 0.05),
    )
    distribution: Distribution = "uniform"
    trials: Annotated[int, Field(ge=1, le=MAX_TRIALS)] | None = None
    points: Annotated[int, Field(ge=2, le=MAX_POINTS)] | None = None
    seed: Annotated[int, Field(ge=0)] = 0

    def spread(self, circuit: Circuit, is_slow: bool = False) -> Spread:
        with located(place="tolerance"):
            element_tolerances(circuit, dict(self.tolerance))
        trials = self.trials or (200 if circuit.is_active or is_slow else 10_000)
        points = self.points or (101 if circuit.is_active else 401)
        return Spread(self.tolerance, self.distribution, trials, points, self.seed)


class YieldTable(CheckTable, SpreadKeys):
    cost: ClassVar[Cost] = "yield"
    min_yield: Fraction

    def rule(self, circuit: Circuit, context: Context) -> Rule:
        return MinYield(self.spread(circuit), self.min_yield)


KINDS: dict[str, type[CheckTable]] = {"min_yield": YieldTable}
