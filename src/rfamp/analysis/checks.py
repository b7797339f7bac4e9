"""What a check is, and how its readings become a verdict. `rules` has the kinds of check."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, Protocol

from rfamp.circuit.model import Circuit
from rfamp.circuit.response import Band, Response, Route
from rfamp.engines.choice import Engine

if TYPE_CHECKING:
    from rfamp.analysis.design import Design

Basis = Literal["aim", "simulation", "bench", "data sheet", "reconstruction"]
Cost = Literal["small signal", "distortion", "yield"]  # `sim` judges the first unasked
Status = Literal["pass", "fail", "known miss", "unexpected pass"]


@dataclass(frozen=True)
class Reading:
    """One number beside its limit. It holds when `margin` is zero or more; NaN never does."""

    label: str
    value: float  # SI; NaN if there is none, such as a cutoff that was not found
    unit: str
    limit: str
    margin: float
    margin_unit: str  # "%" means that the margin is a fraction
    at_hz: float | None = None

    @property
    def holds(self) -> bool:
        return bool(self.margin >= 0)


@dataclass(frozen=True)
class Mark:
    """How a rule shows on a plot of `route`: a bound over a band, a point, or a cutoff."""

    style: Literal["at least", "at most", "point", "cutoff"]
    route: Route
    band: Band
    level_db: float = 0.0


@dataclass(frozen=True, eq=False)
class Evidence:
    """What a rule may look at. It can run the engine for what the survey does not hold."""

    circuit: Circuit
    engine: Engine
    survey: Response
    design: "Design | None" = None


class Rule(Protocol):
    """A requirement on a circuit."""

    @property
    def route(self) -> Route: ...

    @property
    def bands_hz(self) -> tuple[Band, ...]:
        """What the sweep must cover. The survey has a point on each edge."""

    def marks(self) -> tuple[Mark, ...]: ...

    def read(self, evidence: Evidence) -> tuple[Reading, ...]: ...


@dataclass(frozen=True)
class Check:
    """A rule, where its numbers come from, and why it fails if that is known."""

    rule: Rule
    name: str = ""
    reference: str = ""
    basis: Basis = "aim"
    known_miss: str = ""
    cost: Cost = "small signal"


@dataclass(frozen=True)
class Verdict:
    """The outcome of one check."""

    name: str
    readings: tuple[Reading, ...]
    reference: str = ""
    basis: Basis = "aim"
    known_miss: str = ""

    @property
    def status(self) -> Status:
        holds = all(reading.holds for reading in self.readings)
        if self.known_miss:
            return "unexpected pass" if holds else "known miss"
        return "pass" if holds else "fail"

    @property
    def passed(self) -> bool:
        """Whether the run may go on: a known miss does, until it starts to hold."""
        return self.status in ("pass", "known miss")


def judge(check: Check, evidence: Evidence) -> Verdict:
    readings = check.rule.read(evidence)
    name = check.name or ", ".join(dict.fromkeys(reading.label for reading in readings))
    return Verdict(name, readings, check.reference, check.basis, check.known_miss)
