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
            error.place = "KIND" if name == "kind" else f"--{name}"
        raise
