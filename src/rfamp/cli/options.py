"""The arguments that commands share, so that they are spelt and explained alike."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from rfamp.errors import RfampError, SimulatorError

DesignArgument = Annotated[
    str, typer.Argument(metavar="DESIGN", help="A design file, or the name of a shipped design.")
]
EngineOption = Annotated[
    str | None,
    typer.Option(
        metavar="ngspice|linear", help="By default ngspice, or linear if that is missing."
    ),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object, not tables.")]
OutputOption = Annotated[
    Path, typer.Option("--output", "-o", metavar="FILE", help="The file to write.")
]
FolderOption = Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder for results.")]
ForceOption = Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")]
DistortionOption = Annotated[
    bool, typer.Option("--distortion", help="Add an amplifier's P1dB, OIP3 and output level.")
]
AtOption = Annotated[
    list[str] | None, typer.Option(metavar="F", help="Simulate distortion at this frequency.")
]
SeriesOption = Annotated[
    str | None, typer.Option(metavar="E6..E96", help="The series of standard values.")
]
WireOption = Annotated[
    str, typer.Option(metavar="awg|swg|mm|SIZE", help="The coils' wire: a system, AWG22 or 0.5mm.")
]
CoilsOption = Annotated[
    str | None, typer.Option(metavar="bought|wound", help="Coils in standard values, or in any.")
]
ToleranceOption = Annotated[
    list[str] | None, typer.Option(metavar="[PART=]N%", help="Such as 5%, L=3% or C2=1%.")
]
DistributionOption = Annotated[
    str | None, typer.Option(metavar="uniform|normal", help="A normal tolerance is 3 sigma.")
]
TrialsOption = Annotated[int | None, typer.Option(metavar="N", help="Monte Carlo trials.")]
SeedOption = Annotated[int | None, typer.Option(metavar="S", help="0 by default.")]
BandOption = Annotated[
    str | None, typer.Option(metavar="F:F", help="The frequencies, such as 47MHz:230MHz.")
]
MeasuredArgument = Annotated[
    str, typer.Argument(metavar="FILE", help="Touchstone, an instrument's CSV, or a typed table.")
]
FrequencyUnitOption = Annotated[
    str | None, typer.Option(metavar="Hz|kHz|MHz|GHz", help="For a file that gives none.")
]
FormatOption = Annotated[
    str | None, typer.Option(metavar="DB|MA|RI", help="For Touchstone without an option line.")
]
ColumnsOption = Annotated[
    str | None,
    typer.Option(metavar="A,B,..", help='A table\'s headings, such as "MHz,input,output".'),
]
ColumnOption = Annotated[
    str | None, typer.Option(metavar="NAME|N", help="The column to read, of several.")
]
SheetOption = Annotated[str | None, typer.Option(metavar="NAME", help="A workbook's sheet.")]
InstrumentOption = Annotated[
    str | None, typer.Option(metavar="OHM", help="What the board saw, if not what the file says.")
]
DecimalOption = Annotated[
    str | None, typer.Option(metavar="point|comma", help="The decimal mark, where it is ambiguous.")
]


def warm_up(engine: str | None) -> None:
    """Let ngspice load in its own process while this one imports the numeric libraries."""
    from rfamp.engines import session

    if engine != "linear":
        with contextlib.suppress(SimulatorError):  # said later, if the run needs it
            session.start()


@contextlib.contextmanager
def places_as_options() -> Iterator[None]:
    """Name the option at fault, where the library names its argument."""
    try:
        yield
    except RfampError as error:
        if error.place and not error.file:
            name = error.place.split("[")[0].split(".")[0].replace("_", "-")
            error.place = name.upper() if name in ("kind", "part") else f"--{name}"
        raise
