from dataclasses import asdict
from typing import Annotated

from typer import Argument, Option

from rfamp.cli import options as o

_KINDS = "lowpass, highpass, bandpass, bandstop, trap, diplexer, triplexer, pad or match."
_FAMILIES = "butterworth, chebyshev, elliptic, inverse-chebyshev or bessel."
Text = str | None
Texts = list[str] | None


def command(
    kind: Annotated[str, Argument(metavar="KIND", help=_KINDS)],
    output: o.OutputOption,
    source: Annotated[str, Option(metavar="OHM", help="Or short, or open.")] = "50",
    load: Annotated[Text, Option(metavar="OHM", help="By default as the source.")] = None,
    passes: Annotated[
        Texts, Option("--pass", metavar="F:F:DB", help="A band, and its most loss.")
    ] = None,
    stops: Annotated[
        Texts, Option("--stop", metavar="F:F:DB", help="A band, and its least loss.")
    ] = None,
    return_loss: Annotated[Text, Option(metavar="DB", help="The least, in the pass bands.")] = None,
    family: Annotated[Text, Option(metavar="NAME", help=_FAMILIES)] = None,
    order: Annotated[
        int | None, Option(metavar="N", help="With --cutoff, in place of a mask.")
    ] = None,
    cutoff: Annotated[Texts, Option(metavar="F", help="Such as 54MHz; twice for a band.")] = None,
    ripple: Annotated[Text, Option(metavar="DB", help="Pass-band ripple.")] = None,
    stop_loss: Annotated[
        Text,
        Option(
            metavar="DB",
            help="Of an elliptic or inverse-Chebyshev filter, or between a multiplexer's bands.",
        ),
    ] = None,
    edge: Annotated[str, Option(metavar="3db|ripple", help="What a cutoff means.")] = "3db",
    first: Annotated[Text, Option(metavar="series|shunt", help="The arm at the source.")] = None,
    topology: Annotated[
        Text, Option(metavar="ladder|coupled", help="Coupled suits a narrow band.")
    ] = None,
    shape: Annotated[Text, Option(metavar="lowpass|highpass", help="Of a match.")] = None,
    series: o.SeriesOption = None,
    stock: Annotated[
        Text, Option(metavar="FILE|LIST", help='The values that you have: "10pF 22pF".')
    ] = None,
    parallel: Annotated[bool, Option("--parallel", help="Allow two capacitors for one.")] = False,
    coils: o.CoilsOption = None,
    inductor_q: Annotated[
        float | None, Option(metavar="Q", help="100 by default, with real parts.")
    ] = None,
    q_at: Annotated[Text, Option(metavar="F", help="Where the coils have that Q.")] = None,
    inductor_capacitance: Annotated[
        Text, Option(metavar="C", help="Sets self-resonance; 0.15pF.")
    ] = None,
    capacitor_esr: Annotated[Text, Option(metavar="OHM", help="0.2 by default.")] = None,
    capacitor_esl: Annotated[Text, Option(metavar="L", help="0.5nH by default.")] = None,
    pad_capacitance: Annotated[
        Text, Option(metavar="C", help="At each end of a part; 0.05pF.")
    ] = None,
    force: o.ForceOption = False,
    json: o.JsonOption = False,
) -> None:
    """Synthesise a filter from a mask, or an order and cutoffs."""
    options = {k: v for k, v in locals().items() if k not in ("kind", "output", "force", "json")}
    options |= {"pass": options.pop("passes"), "stop": options.pop("stops")}
    o.warm_up(None)
    from rfamp.cli.bars import progress_bars
    from rfamp.cli.outcome import show_synthesised
    from rfamp.files.disk import refuse_existing
    from rfamp.report.tables import Table
    from rfamp.tasks.designs import save_design
    from rfamp.tasks.filters import chosen_filter
    from rfamp.tasks.sim import simulate

    refuse_existing(output, force)
    with o.places_as_options(), progress_bars():
        design, tried = chosen_filter(kind, options)
    result = simulate(design)
    rows = tuple((each.name, str(each.inductors), str(each.parts), each.outcome) for each in tried)
    tables = [Table("Tried", ("filter", "coils", "parts", "outcome"), rows)] * bool(rows)
    path = save_design(design, output, overwrite=force)
    show_synthesised(result, path, json, tables, {"tried": [asdict(each) for each in tried]})
