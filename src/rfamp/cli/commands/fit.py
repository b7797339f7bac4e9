from dataclasses import asdict
from typing import Annotated, Any

from typer import Argument, Option

from rfamp.cli.options import (
    BandOption,
    DecimalOption,
    ForceOption,
    JsonOption,
    OutputOption,
    places_as_options,
    warm_up,
)


def command(
    data: Annotated[
        list[str],
        Argument(metavar="DATA...", help="Tables, FILE.s2p@6V,10mA, or a part file (.toml)."),
    ],
    output: OutputOption,
    name: Annotated[str | None, Option(metavar="PART", help="The subcircuit's name.")] = None,
    noise: Annotated[
        list[str] | None,
        Option(metavar="NF@F,V,I", help="Such as 2.4dB@500MHz,10V,2mA; add ,50ohm unless tuned."),
    ] = None,
    ft: Annotated[str | None, Option(metavar="F@V,I", help="Such as 5GHz@10V,14mA.")] = None,
    ccb: Annotated[str | None, Option(metavar="C@V", help="Such as 0.5pF@10V.")] = None,
    cob: Annotated[str | None, Option(metavar="C@V", help="In place of --ccb.")] = None,
    hfe: Annotated[float | None, Option(metavar="N", help="Typical current gain.")] = None,
    hfe_min: Annotated[float | None, Option(metavar="N", help="Lowest current gain.")] = None,
    hfe_max: Annotated[float | None, Option(metavar="N", help="Highest current gain.")] = None,
    vceo: Annotated[str | None, Option(metavar="V", help="The voltage rating.")] = None,
    ic_max: Annotated[str | None, Option(metavar="I", help="The current rating.")] = None,
    power: Annotated[str | None, Option(metavar="W", help="The dissipation rating.")] = None,
    polarity: Annotated[str | None, Option(metavar="npn|pnp", help="By default npn.")] = None,
    band: BandOption = None,
    decimal: DecimalOption = None,
    force: ForceOption = False,
    json: JsonOption = False,
) -> None:
    """Fit a SPICE transistor, with pins C B E, to S-parameters."""
    warm_up(None)
    from rfamp.cli import show
    from rfamp.cli.bars import progress_bars
    from rfamp.files.disk import refuse_existing
    from rfamp.report.fit import fit_tables
    from rfamp.tasks.fit import fit_transistor, write_fit

    refuse_existing(output, force)
    with places_as_options(), progress_bars():
        fit = fit_transistor(
            *data,
            name=name,
            noise=noise,
            ft=ft,
            ccb=ccb,
            cob=cob,
            hfe=hfe,
            hfe_min=hfe_min,
            hfe_max=hfe_max,
            vceo=vceo,
            ic_max=ic_max,
            power=power,
            polarity=polarity,
            band=band,
            decimal=decimal,
        )
    written = write_fit(fit, output, overwrite=force)
    if json:
        lists: dict[str, tuple[Any, ...]] = {
            "left_out": fit.left_out,
            "figures": fit.figures,
            "misprints": fit.misprints,
        }
        show.show_json(
            {"name": fit.name, "errors": asdict(fit.errors), "parameters": dict(fit.parameters)}
            | {key: [asdict(item) for item in items] for key, items in lists.items()}
            | {"files": [str(path) for path in written]}
        )
    else:
        show.show_line(f"{fit.name}, {fit.derivation}" if fit.derivation else fit.name, "bold")
        show.show_tables(fit_tables(fit))
        print()
        show.show_written(written)
