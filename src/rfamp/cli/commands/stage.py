from typing import Annotated

from typer import Argument, Option

from rfamp.cli.options import (
    ForceOption,
    JsonOption,
    OutputOption,
    SeriesOption,
    places_as_options,
    warm_up,
)


def command(
    part: Annotated[str, Argument(metavar="PART", help="A shipped transistor, or a model file.")],
    output: OutputOption,
    vce: Annotated[str, Option(metavar="V", help="Collector to emitter, such as 10V.")],
    ic: Annotated[str, Option(metavar="I", help="Collector current, such as 14mA.")],
    supply: Annotated[str, Option(metavar="V", help="Such as 12V.")],
    gain: Annotated[
        str | None, Option(metavar="DB", help="By default the most that is flat and matched.")
    ] = None,
    band: Annotated[str, Option(metavar="F:F", help="Where the gain is wanted.")] = "40MHz:500MHz",
    impedance: Annotated[str, Option(metavar="OHM", help="Of source and load.")] = "75",
    bias: Annotated[
        str, Option(metavar="active|feedback|divider", help="The bias circuit.")
    ] = "active",
    series: SeriesOption = None,
    force: ForceOption = False,
    json: JsonOption = False,
) -> None:
    """Design a biased gain stage, and verify it in ngspice."""
    warm_up(None)
    from rfamp.cli.outcome import show_synthesised
    from rfamp.files.disk import refuse_existing
    from rfamp.tasks.designs import save_design
    from rfamp.tasks.sim import simulate
    from rfamp.tasks.stages import design_stage

    refuse_existing(output, force)
    with places_as_options():
        design = design_stage(
            part,
            vce=vce,
            ic=ic,
            supply=supply,
            gain=gain,
            band=band,
            impedance=impedance,
            bias=bias,
            series=series or "E24",
        )
    result = simulate(design)
    show_synthesised(result, save_design(design, output, overwrite=force), json)
