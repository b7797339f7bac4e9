import sys
from pathlib import Path
from typing import Annotated

import typer

from rfamp.cli import options as o
from rfamp.errors import InputError


def command(
    design: o.DesignArgument,
    plan: Annotated[
        bool, typer.Option("--plan", help="Choose taps, pads, slope and gain. Needs -o.")
    ] = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="The planned building.")
    ] = None,
    out: o.FolderOption = Path("out"),
    force: o.ForceOption = False,
    json: o.JsonOption = False,
) -> None:
    """Give a building's TV outlet levels, or plan its parts."""
    if plan and output is None:
        raise InputError("name the file for the plan, as in -o planned.toml", place="--plan")
    if output is not None and not plan:
        raise InputError("this names a plan's file; add --plan, or use --out DIR", place="--output")
    from rfamp.cli import show
    from rfamp.cli.bars import progress_bars
    from rfamp.files.building_results import budget_json
    from rfamp.files.disk import refuse_existing
    from rfamp.report.budget import budget_tables, parts_table
    from rfamp.report.tables import tally
    from rfamp.tasks import budget as tasks
    from rfamp.tasks.output import write_results

    if output:
        refuse_existing(output, force)
    with progress_bars():
        building = tasks.as_building(design)
        if output:
            building = tasks.save_building(tasks.plan(building), output, overwrite=force)
    found = tasks.budget(building)
    written = ([output] if output else []) + write_results(found, out)
    if json:
        sys.stdout.write(budget_json(found, {"files": list(map(str, written))}))
    else:
        show.show_line(found.title, "bold")
        show.show_tables([*budget_tables(found), *([parts_table(found)] if plan else [])])
        print()
        if found.notes:
            show.show_line(found.notes)
        show.show_line(f"{'OK' if found.passed else 'FAILED'}: {tally(found.verdicts)}", "bold")
        show.show_written(written)
    raise typer.Exit(0 if found.passed else 1)
