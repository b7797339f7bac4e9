"""The tables of an active circuit: bias, figures in band, cascade and stability."""

from collections.abc import Callable

from rfamp.analysis.amplifier import CASCADED, Amplifier, InBand, Span
from rfamp.circuit.model import Circuit
from rfamp.engines.operating import Bias
from rfamp.report.tables import Table, value_text
from rfamp.units import format_band, format_quantity


def amplifier_tables(circuit: Circuit, amplifier: Amplifier) -> list[Table]:
    tables = [_bias_table(circuit, amplifier), _band_table(circuit, amplifier)]
    tables += [_distortion_table(circuit, amplifier), *map(_cascade_table, amplifier.bands)]
    tables += [_stability_table(amplifier), _hybrid_table(amplifier)]
    return [table for table in tables if table.rows]


def _short(value: float, unit: str) -> str:
    return format_quantity(value, unit, 3)


def _db_span(span: Span) -> str:
    return f"{span[0]:.2f} to {span[1]:.2f} dB"


def _bias_table(circuit: Circuit, amplifier: Amplifier) -> Table:
    def row(bias: Bias) -> tuple[str, ...]:
        amps = [corner.point.transistors[bias.name].ic_amps for corner in amplifier.corners]
        nominal = (_short(bias.vce_volts, "V"), _short(bias.ic_amps, "A"), f"{bias.hfe:.0f}")
        spread = f"{_short(min(amps), 'A')} to {_short(max(amps), 'A')}"
        return (bias.name, bias.model, *nominal, _short(bias.power_watts, "W"), spread)

    supplies = [
        f"{each.name} gives {_short(abs(amps), 'A')} at {each.volts:g} V"
        for each, amps in zip(circuit.supplies, amplifier.supply_amps.values(), strict=True)
    ]
    rows = [
        row(bias) for name, bias in amplifier.transistors.items() if name in amplifier.hybrid_pi
    ]
    if not rows:
        return Table("Operating point", ("supply",), tuple((text,) for text in supplies))
    corners = "; ".join(corner.label for corner in amplifier.corners[1:])
    columns = ("transistor", "model", "Vce", "Ic", "hFE", "dissipation", "Ic at the corners")
    notes = (f"Corners: {corners}.", *(f"Supply {text}." for text in supplies))
    return Table("Operating point", columns, tuple(rows), notes)


def _band_table(circuit: Circuit, amplifier: Amplifier) -> Table:
    figures: dict[str, Callable[[InBand], str]] = {
        "band": lambda b: format_band(*(float(f"{f:.4g}") for f in b.band_hz)),
        "gain": lambda b: _db_span(b.gain_db),
        "median gain": lambda b: value_text(b.median_gain_db, "dB"),
        "maximum gain": lambda b: _db_span(b.maximum_gain_db),
        "noise figure": lambda b: _db_span(b.noise_figure_db),
        "input return loss": lambda b: value_text(b.input_return_loss_db, "dB"),
        "output return loss": lambda b: value_text(b.output_return_loss_db, "dB"),
    }
    if not circuit.blocks:
        label = f"upper cutoff of {', '.join(map(str, CASCADED))} such stages"
        figures[label] = lambda b: ", ".join(
            value_text(f, "Hz", 3) for f in b.cascaded_bandwidths_hz
        )
    bands = amplifier.bands
    rows = tuple((label, *map(text, bands)) for label, text in figures.items() if bands)
    return Table("In band", ("figure", *(f"{b.source} to {b.load}" for b in bands)), rows)


def _distortion_table(circuit: Circuit, amplifier: Amplifier) -> Table:
    rows = tuple(
        (
            f"{band.source} to {band.load}",
            format_quantity(each.frequency_hz, "Hz"),
            value_text(each.p1db_dbm, "dBm"),
            value_text(each.oip3_dbm, "dBm"),
            value_text(each.slope, "", 3),
            value_text(each.two_tone_dbuv, "dBuV"),
            f"{value_text(each.din_dbuv, 'dBuV')} ({_short(10 ** (each.din_dbuv / 20 - 6), 'V')})",
        )
        for band in amplifier.bands
        for each in band.distortion
    )
    columns = ("route", "at", "P1dB", "OIP3", "slope", "two-tone", "DIN 45004B")
    note = (
        "The last two are output levels for -60 dB intermodulation. A true intercept has slope 3."
    )
    return Table("Distortion", columns, rows, (note,))


def _cascade_table(band: InBand) -> Table:
    rows = []
    for link in band.cascade:
        own = (link.gain_db, link.noise_figure_db)
        totals = (value_text(db, "dB") for db in (link.total_gain_db, link.total_noise_figure_db))
        alone = (value_text(db, "dB") if link.block else "" for db in own)
        rows.append((link.block or "whole, with mismatch", *alone, *totals))
    at = format_quantity(band.cascade[0].frequency_hz, "Hz") if rows else ""
    columns = ("block", "gain", "noise figure", "gain so far", "noise figure so far")
    return Table(f"Cascade from {band.source} to {band.load} at {at}", columns, tuple(rows))


def _stability_table(amplifier: Amplifier) -> Table:
    rows = tuple(
        (
            each.block or "whole",
            f"{each.mu:.3f} at {_short(each.mu_hz, 'Hz')}",
            f"{each.k:.3f} at {_short(each.k_hz, 'Hz')}",
            "no" if each.unstable_hz else "yes",
        )
        for each in amplifier.stability
    )
    title = f"Stability, {format_band(*amplifier.stability[0].band_hz)}" if rows else ""
    return Table(title, ("circuit", "least μ", "least K", "unconditional"), rows)


def _hybrid_table(amplifier: Amplifier) -> Table:
    rows = tuple(
        (
            name,
            f"{each.beta:.0f}",
            f"{each.gm_siemens * 1e3:.4g} mS",
            _short(each.r_pi_ohms, "ohm"),
            _short(each.c_farads, "F"),
            _short(each.f_beta_hz, "Hz"),
            _short(each.ft_hz, "Hz"),
        )
        for name, each in amplifier.hybrid_pi.items()
    )
    return Table(
        "Hybrid-π, at the pins", ("transistor", "β", "gm", "rπ", "Cπ + Cμ", "fβ", "fT"), rows
    )
