from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from rfamp.cli import options as o

_INTERRUPTED = 130


def command(
    design: o.DesignArgument,
    tolerance: o.ToleranceOption = None,
    distribution: o.DistributionOption = None,
    trials: o.TrialsOption = None,
    points: Annotated[int | None, Option(metavar="N", help="In each trial's sweep.")] = None,
    seed: o.SeedOption = None,
    jobs: Annotated[
        int | None, Option(metavar="J", help="Processes; for ngspice, all cores.")
    ] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Of a Dask cluster.")] = None,
    engine: Annotated[
        str | None, Option(metavar="ngspice|linear", help="linear for a passive design.")
    ] = None,
    out: o.FolderOption = Path("out"),
    json: o.JsonOption = False,
) -> None:
    """Estimate how many boards will pass, and which parts decide that."""
    o.warm_up(None)
    from rfamp.cli import show
    from rfamp.cli.bars import progress_bars
    from rfamp.report.yields import yield_data, yield_tables
    from rfamp.tasks.output import write_results
    from rfamp.tasks.yields import estimate_yield

    with o.places_as_options(), progress_bars():
        found = estimate_yield(
            design,
            tolerance=tolerance,
            distribution=distribution,
            trials=trials,
            points=points,
            seed=seed,
            engine=engine,
            jobs=jobs,
            scheduler=scheduler,
        )
    show.show_outcome(yield_tables(found), yield_data(found), write_results(found, out), json)
    raise typer.Exit(_INTERRUPTED if found.interrupted else 0)
