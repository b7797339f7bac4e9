from typing import Annotated

from typer import Argument, Option

from rfamp.cli.options import ForceOption, JsonOption, OutputOption, places_as_options


def command(
    kind: Annotated[str, Argument(metavar="KIND", help="lowpass, highpass, bandpass or bandstop.")],
    output: OutputOption,
    order: Annotated[int, Option(metavar="N", help="1 to 21.")],
    cutoff: Annotated[list[str], Option(metavar="F", help="Such as 54MHz; twice for a band.")],
    family: Annotated[
        str, Option(metavar="NAME", help="butterworth or chebyshev.")
    ] = "butterworth",
    ripple: Annotated[str | None, Option(metavar="DB", help="Pass-band ripple.")] = None,
    source: Annotated[str, Option(metavar="OHM", help="Or short, or open.")] = "50",
    load: Annotated[str | None, Option(metavar="OHM", help="By default as the source.")] = None,
    first: Annotated[
        str | None, Option(metavar="series|shunt", help="The arm at the source.")
    ] = None,
    edge: Annotated[str, Option(metavar="3db|ripple", help="What a cutoff means.")] = "3db",
    force: ForceOption = False,
    json: JsonOption = False,
) -> None:
    """Synthesise an LC filter and write its design file."""
    from rfamp.circuit.model import UNIT_OF_KIND
    from rfamp.cli import show
    from rfamp.report.tables import Table, value_text
    from rfamp.tasks.designs import save_design
    from rfamp.tasks.filters import design_filter

    with places_as_options():
        design = design_filter(
            kind,
            order=order,
            cutoff=cutoff,
            family=family,
            ripple=ripple,
            source=source,
            load=load,
            first=first,
            edge=edge,
        )
    path = save_design(design, output, overwrite=force)
    parts = design.circuit.elements
    if json:
        listed = [{"name": part.name, "value": part.value} for part in parts]
        show.show_json({"title": design.title, "parts": listed, "files": [str(path)]})
    else:
        rows = tuple(
            (part.name, value_text(part.value, UNIT_OF_KIND[part.kind]), " - ".join(part.nodes))
            for part in parts
        )
        show.show_tables([Table(design.title, ("part", "value", "nodes"), rows)])
        show.show_written([path])
