"""One HTML page that needs no other file."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version

from jinja2 import Environment, PackageLoader, StrictUndefined

from rfamp.analysis.checks import Verdict
from rfamp.report.pictures import Picture
from rfamp.report.tables import Table, one_line, tally


@dataclass(frozen=True)
class Chapter:
    title: str
    pictures: Sequence[Picture] = ()
    tables: Sequence[Table] = ()
    listing: str = ""


def page(
    title: str, notes: str, basis: str, verdicts: Sequence[Verdict], chapters: Sequence[Chapter]
) -> str:
    environment = Environment(
        loader=PackageLoader("rfamp.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["line"] = one_line
    return environment.get_template("page.html").render(
        title=title,
        notes=notes,
        basis=basis,
        passed=all(verdict.passed for verdict in verdicts),
        tally=tally(verdicts),
        chapters=[each for each in chapters if each.pictures or each.tables or each.listing],
        version=version("rfamp"),
    )
