from typing import Annotated

from typer import Argument, Option

from rfamp.cli import options as o


def command(
    inductance: Annotated[str, Argument(metavar="L", help="Such as 252nH.")],
    at: Annotated[str | None, Option(metavar="F", help="The working frequency.")] = None,
    wire: o.WireOption = "awg",
    former: Annotated[str | None, Option(metavar="SIZE", help="Its diameter, such as 5mm.")] = None,
    min_q: Annotated[float, Option(metavar="Q", help="The least Q.")] = 0,
    json: o.JsonOption = False,
) -> None:
    """Give turns, former, length and wire for an air-core coil."""
    from rfamp.cli import show
    from rfamp.report.parts import coil_data, coil_table
    from rfamp.tasks.coils import design_coil

    with o.places_as_options():
        coils = design_coil(inductance, at=at, wire=wire, former=former, min_q=min_q)
    if json:
        show.show_json({"coils": [coil_data(coil) for coil in coils]})
    else:
        show.show_tables(
            [coil_table([(str(n), coil) for n, coil in enumerate(coils, 1)], "choice")]
        )
