"""The tables that sum up a simulated design."""

from rfamp.analysis.simulate import Result, RouteResult
from rfamp.circuit.model import UNIT_OF_KIND, Circuit
from rfamp.report.amplifier import amplifier_tables
from rfamp.report.tables import Table, value_text, verdict_table
from rfamp.units import format_band, format_quantity


def result_tables(result: Result) -> list[Table]:
    tables = [_figures_table(result)]
    if result.amplifier:
        tables += amplifier_tables(result.design.circuit, result.amplifier)
    if result.verdicts:
        tables.append(verdict_table(result.verdicts))
    return tables


def values_table(circuit: Circuit) -> Table:
    rows = [(d.name, d.model.name, " - ".join(d.nodes)) for d in circuit.devices]
    rows += [
        (part.name, value_text(part.value, UNIT_OF_KIND[part.kind]), " - ".join(part.nodes))
        for part in circuit.elements
    ]
    return Table("Parts", ("part", "value", "nodes"), tuple(rows))


def _figures_table(result: Result) -> Table:
    columns = [_figures(each, result.amplifier is None) for each in result.routes]
    labels = [label for label in columns[0] if any(column[label] for column in columns)]
    rows = tuple((label, *(column[label] for column in columns)) for label in labels)
    heads = (f"{each.source} to {each.load}" for each in result.routes)
    title = f"Simulated with {result.engine}, {format_band(*result.design.sweep.band)}"
    transfer = result.response.transfer
    notes = () if transfer == "power" else (f"Singly terminated: this is a {transfer} transfer.",)
    return Table(title, ("figure", *heads), rows, notes)


def _figures(each: RouteResult, is_passive: bool) -> dict[str, str]:
    found = each.figures

    def optional(value: float | None, unit: str) -> str:
        return "" if value is None else value_text(value, unit)

    slopes = ", ".join(f"{slope:+.1f}" for slope in found.slopes_db_per_octave)
    has_gain = found.peak_db > 0.005
    at_peak = f" at {value_text(found.peak_hz, 'Hz')}"
    return {
        "cutoffs (-3 dB)": ", ".join(value_text(f, "Hz") for f in found.cutoffs_hz) or "none",
        "slope at cutoff": slopes and f"{slopes} dB/octave",
        "bandwidth": optional(found.bandwidth_hz, "Hz"),
        "centre": optional(found.centre_hz, "Hz"),
        "highest gain": value_text(found.peak_db, "dB") + at_peak if has_gain else "",
        "least loss": "" if has_gain else value_text(-found.peak_db, "dB") + at_peak,
        "ripple": value_text(found.ripple_db, "dB") if is_passive else "",
        "return loss": optional(found.return_loss_db, "dB") if is_passive else "",
        "group delay": f"{format_quantity(each.centre_delay_s, 's', 4)} at mid-band",
    }
