"""Judge the checks of designs, without sweeps or plots."""

from dataclasses import dataclass
from pathlib import Path

from rfamp.analysis.checks import Verdict
from rfamp.analysis.simulate import gather, verdicts
from rfamp.engines.choice import choose_engine
from rfamp.errors import located
from rfamp.files.disk import PathLike, write_file
from rfamp.files.shipped import shipped_designs
from rfamp.report.junit import junit_text
from rfamp.tasks.designs import DesignLike, as_design


@dataclass(frozen=True)
class Checked:
    """The verdicts of one design."""

    name: str
    title: str
    engine: str
    verdicts: tuple[Verdict, ...]

    @property
    def passed(self) -> bool:
        return all(verdict.passed for verdict in self.verdicts)


def check(
    *designs: DesignLike, engine: str | None = None, junit: PathLike | None = None
) -> tuple[Checked, ...]:
    """Check these designs, or every shipped one, and write JUnit XML to `junit` if given."""
    loaded = [as_design(design) for design in designs or shipped_designs().values()]
    outcomes = []
    for design in loaded:
        chosen = choose_engine(design.circuit, engine)
        with located(file=design.path or design.name):
            found = verdicts(design, gather(design, chosen))
        outcomes.append(Checked(design.name, design.title, chosen.name, found))
    if junit is not None:
        suites = [(outcome.name, outcome.verdicts) for outcome in outcomes]
        write_file(Path(junit), junit_text(suites), overwrite=True)
    return tuple(outcomes)
