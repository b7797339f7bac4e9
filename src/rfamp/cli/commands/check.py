from pathlib import Path
from typing import Annotated

import typer

from rfamp.cli.options import EngineOption, JsonOption, warm_up


def command(
    designs: Annotated[
        list[str] | None,
        typer.Argument(metavar="[DESIGN]...", help="Files or names; by default all shipped ones."),
    ] = None,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Write JUnit XML.")] = None,
    engine: EngineOption = None,
    json: JsonOption = False,
) -> None:
    """Give a verdict and a margin for each check of each design."""
    warm_up(engine)
    from rfamp.cli import show
    from rfamp.cli.bars import progress_bars
    from rfamp.files.results import verdict_data
    from rfamp.report.tables import tally, verdict_table
    from rfamp.tasks.check import check

    with progress_bars():
        outcomes = check(*designs or (), engine=engine, junit=junit)
    passed = all(outcome.passed for outcome in outcomes)
    if json:
        listed = [
            {
                "design": each.name,
                "engine": each.engine,
                "passed": each.passed,
                "checks": [verdict_data(verdict) for verdict in each.verdicts],
            }
            for each in outcomes
        ]
        show.show_json({"passed": passed, "designs": listed})
    else:
        show.show_tables(
            verdict_table(each.verdicts, f"{each.name}: {each.title} ({each.engine})")
            for each in outcomes
        )
        print()
        everything = [verdict for each in outcomes for verdict in each.verdicts]
        show.show_line(f"{'OK' if passed else 'FAILED'}: {tally(everything)}", "bold")
    raise typer.Exit(0 if passed else 1)
