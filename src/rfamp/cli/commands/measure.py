from pathlib import Path
from typing import Annotated

from typer import Option

from rfamp.cli import options as o


def command(
    file: o.MeasuredArgument,
    trace: Annotated[str | None, Option(metavar="Sij", help="By default the forward one.")] = None,
    out: o.FolderOption = Path("out"),
    frequency_unit: o.FrequencyUnitOption = None,
    format: o.FormatOption = None,
    columns: o.ColumnsOption = None,
    column: o.ColumnOption = None,
    decimal: o.DecimalOption = None,
    sheet: o.SheetOption = None,
    impedance: o.InstrumentOption = None,
    json: o.JsonOption = False,
) -> None:
    """Give the cutoffs, loss and plot of a measured file."""
    from rfamp.cli import show
    from rfamp.files.results import shown_fields
    from rfamp.report.measured import measured_table
    from rfamp.tasks.measure import measure
    from rfamp.tasks.output import write_results

    with o.places_as_options():
        found = measure(
            file,
            trace=trace,
            frequency_unit=frequency_unit,
            format=format,
            columns=columns,
            column=column,
            decimal=decimal,
            sheet=sheet,
            impedance=impedance,
        )
    show.show_outcome([measured_table(found)], shown_fields(found), write_results(found, out), json)
