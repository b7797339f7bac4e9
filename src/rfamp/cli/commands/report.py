from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from rfamp.cli import options as o


def command(
    design: o.DesignArgument,
    output: Annotated[
        Path,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="A page (.html), schematic (.svg) or parts list (.csv).",
        ),
    ],
    measured: Annotated[
        str | None, Option(metavar="FILE", help="Compare and diagnose this.")
    ] = None,
    beside: Annotated[
        list[str] | None, Option(metavar="DESIGN", help="Set this beside it.")
    ] = None,
    distortion: o.DistortionOption = False,
    tolerance: o.ToleranceOption = None,
    distribution: o.DistributionOption = None,
    trials: o.TrialsOption = None,
    seed: o.SeedOption = None,
    wire: o.WireOption = "awg",
    engine: o.EngineOption = None,
    json: o.JsonOption = False,
) -> None:
    """Write one page to build a design from."""
    o.warm_up(engine)
    from rfamp.cli import show
    from rfamp.cli.bars import progress_bars
    from rfamp.report.tables import tally
    from rfamp.tasks.report import write_report

    with o.places_as_options(), progress_bars():
        found = write_report(
            design,
            output,
            measured=measured,
            beside=beside or (),
            distortion=distortion,
            wire=wire,
            engine=engine,
            tolerance=tolerance,
            distribution=distribution,
            trials=trials,
            seed=seed,
        )
    if json:
        show.show_json({"passed": found.passed, "files": [str(found.path)]})
    else:
        if found.verdicts:
            show.show_line(f"{'OK' if found.passed else 'FAILED'}: {tally(found.verdicts)}", "bold")
        show.show_written([found.path])
    raise typer.Exit(0 if found.passed else 1)
