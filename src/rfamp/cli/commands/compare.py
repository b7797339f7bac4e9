from pathlib import Path
from typing import Annotated

from typer import Option

from rfamp.cli import options as o


def command(
    design: o.DesignArgument,
    file: o.MeasuredArgument,
    diagnose: Annotated[bool, Option("--diagnose", help="Name the parts that are off.")] = False,
    offset: Annotated[
        str | None, Option(metavar="DB|auto", help="Add this to the readings, for a pad or cable.")
    ] = None,
    floor: Annotated[
        str | None, Option(metavar="DB", help="Leave out readings at or below this.")
    ] = None,
    band: o.BandOption = None,
    source: Annotated[str | None, Option("--from", metavar="PORT", help="The driven port.")] = None,
    load: Annotated[str | None, Option("--to", metavar="PORT", help="The port read.")] = None,
    out: o.FolderOption = Path("out"),
    engine: o.EngineOption = None,
    frequency_unit: o.FrequencyUnitOption = None,
    format: o.FormatOption = None,
    columns: o.ColumnsOption = None,
    column: o.ColumnOption = None,
    decimal: o.DecimalOption = None,
    sheet: o.SheetOption = None,
    impedance: o.InstrumentOption = None,
    json: o.JsonOption = False,
) -> None:
    """Lay a measurement over a design, and give their differences."""
    o.warm_up(engine)
    from rfamp.cli import show
    from rfamp.files.results import shown_fields
    from rfamp.report.comparison import comparison_tables
    from rfamp.tasks.measure import compare
    from rfamp.tasks.output import write_results

    with o.places_as_options():
        found = compare(
            design,
            file,
            diagnose=diagnose,
            source=source,
            load=load,
            band=band,
            offset=offset,
            engine=engine,
            floor=floor,
            frequency_unit=frequency_unit,
            format=format,
            columns=columns,
            column=column,
            decimal=decimal,
            sheet=sheet,
            impedance=impedance,
        )
    data = shown_fields(found) | {"suspects": found.suspects}
    show.show_outcome(comparison_tables(found), data, write_results(found, out), json)
