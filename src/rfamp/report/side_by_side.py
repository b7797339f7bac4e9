"""Several amplifiers or filters in one table, each over its own bands."""

from collections.abc import Sequence
from dataclasses import dataclass

from rfamp.analysis.amplifier import Span, working_band
from rfamp.analysis.simulate import Result
from rfamp.report.tables import Table
from rfamp.units import format_band


@dataclass(frozen=True)
class Entry:
    """One column. The figures go by the name of their row."""

    name: str
    basis: str
    figures: dict[str, str]


def entry(result: Result) -> Entry:
    design, amplifier = result.design, result.amplifier
    bands = [working_band(design, result.survey, route) for route in design.routes]
    inside = [result.survey.within(band) for band in bands]
    gains = [each.db(route) for each, route in zip(inside, design.routes, strict=True)]
    figures = {
        "bands": ", ".join(format_band(*(float(f"{f:.4g}") for f in band)) for band in bands),
        "gain": _spans([(float(db.min()), float(db.max())) for db in gains], "dB"),
    }
    if result.survey.transfer == "power":
        for name, end in (("input", 0), ("output", 1)):
            worst = [
                -x.db((r[end], r[end])).max() for x, r in zip(inside, design.routes, strict=True)
            ]
            figures[f"{name} return loss"] = _spans([(each, each) for each in worst], "dB")
    if amplifier and amplifier.bands:
        figures["noise figure"] = _spans([band.noise_figure_db for band in amplifier.bands], "dB")
        levels = [[each.din_dbuv for each in band.distortion] for band in amplifier.bands]
        if all(levels):
            figures["output level"] = _spans([(min(x), max(x)) for x in levels], "dBµV, DIN 45004B")
        supplies = zip(design.circuit.supplies, amplifier.supply_amps.values(), strict=True)
        figures["supply"] = f"{sum(abs(s.volts * amps) for s, amps in supplies):.2g} W"
    figures["parts"] = str(len(design.circuit.elements) + len(design.circuit.devices))
    return Entry(design.name, f"simulated with {result.engine}", figures)


def side_by_side(entries: Sequence[Entry]) -> Table:
    labels = dict.fromkeys(label for each in entries for label in each.figures)
    rows = [(label, *(each.figures.get(label, "") for each in entries)) for label in labels]
    rows.append(("figures are", *(each.basis for each in entries)))
    return Table("Side by side", ("", *(each.name for each in entries)), tuple(rows))


def _spans(spans: Sequence[Span], unit: str) -> str:
    texts = (
        " to ".join(dict.fromkeys(f"{round(end, 1) + 0:.1f}" for end in span)) for span in spans
    )
    return f"{'; '.join(texts)} {unit}"
