from typing import Annotated

import typer
from typer import Option

from rfamp.cli import options as o


def command(
    design: o.DesignArgument,
    output: o.OutputOption,
    vary: Annotated[
        list[str] | None,
        Option(metavar="PART[=LOW:HIGH]", help="Such as C1=2pF:10pF or L*; by default all."),
    ] = None,
    goal: Annotated[
        str, Option(metavar="margin|yield", help="What to make the most of.")
    ] = "margin",
    series: o.SeriesOption = None,
    coils: o.CoilsOption = None,
    tolerance: o.ToleranceOption = None,
    distribution: o.DistributionOption = None,
    force: o.ForceOption = False,
    json: o.JsonOption = False,
) -> None:
    """Optimise a design's values against its own checks."""
    o.warm_up(None)
    from rfamp.cli import show
    from rfamp.cli.bars import progress_bars
    from rfamp.files.disk import refuse_existing
    from rfamp.files.results import shown_fields, verdict_data
    from rfamp.report.tables import Table, tally, value_text, verdict_table
    from rfamp.tasks.designs import save_design
    from rfamp.tasks.tune import tune

    refuse_existing(output, force)
    with o.places_as_options(), progress_bars():
        spread = {"tolerance": tolerance, "distribution": distribution}
        found = tune(design, vary=vary, goal=goal, series=series or "E24", coils=coils, **spread)
    path = save_design(found.design, output, overwrite=force)
    rows: list[tuple[str, ...]] = [
        (c.part, value_text(c.before, c.unit), value_text(c.after, c.unit)) for c in found.changes
    ]
    rows += [("yield", *(f"{100 * each:.1f} %" for each in found.yields))] if found.yields else []
    tables = [Table("Changes", ("", "before", "after"), tuple(rows))]
    judged = {"before": found.before, "after": found.after}
    tables += [
        verdict_table(v, f"{k.title()}, in {found.engine}: {tally(v)}") for k, v in judged.items()
    ]
    data = shown_fields(found) | {key: list(map(verdict_data, v)) for key, v in judged.items()}
    show.show_outcome(tables, data, [path], json)
    raise typer.Exit(0 if found.passed else 1)
