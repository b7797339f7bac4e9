"""Judge the checks of designs, without sweeps or plots."""

from dataclasses import dataclass
from pathlib import Path

from rfamp.analysis.checks import Verdict
from rfamp.analysis.design import Design
from rfamp.analysis.simulate import gather, verdicts
from rfamp.engines.choice import choose_engine
from rfamp.errors import located
from rfamp.files.building import is_building, load_building
from rfamp.files.disk import PathLike, write_file
from rfamp.files.shipped import shipped_designs
from rfamp.matv.budget import work_out
from rfamp.matv.model import Building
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
    *designs: DesignLike | Building, engine: str | None = None, junit: PathLike | None = None
) -> tuple[Checked, ...]:
    """Check these designs, or every shipped one, and write JUnit XML to `junit` if given."""
    loaded = [_loaded(design) for design in designs or shipped_designs().values()]
    outcomes = []
    for design in loaded:
        if isinstance(design, Building):
            found = work_out(design).verdicts
            outcomes.append(Checked(design.name, design.title, design.engine, found))
            continue
        chosen = choose_engine(design.circuit, engine)
        with located(file=design.path or design.name):
            found = verdicts(design, gather(design, chosen))
        outcomes.append(Checked(design.name, design.title, chosen.name, found))
    if junit is not None:
        suites = [(outcome.name, outcome.verdicts) for outcome in outcomes]
        write_file(Path(junit), junit_text(suites), overwrite=True)
    return tuple(outcomes)


def _loaded(design: DesignLike | Building) -> Design | Building:
    if isinstance(design, Design | Building):
        return design
    return load_building(design) if is_building(design) else as_design(design)
