"""A building's budget: its tables and files. Its plots and its riser diagram are beside this."""

import math
from collections import Counter

import numpy as np

from rfamp.files.building_results import budget_json
from rfamp.matv.budget import Budget, worst_first
from rfamp.matv.model import Channel
from rfamp.matv.reception import best_height_m
from rfamp.matv.rules import FAULTS
from rfamp.report.axes import image_bytes
from rfamp.report.budget_plots import figures, height_pattern, plot
from rfamp.report.budget_riser import riser_svg
from rfamp.report.tables import Table, spreadsheet_text, value_text, verdict_table

__all__ = ["budget_tables", "figures", "files", "parts_table", "plot", "riser_svg"]
_MOST_ROWS = 10


def budget_tables(budget: Budget) -> list[Table]:
    """The worst outlets first."""
    tables = [_worst_table(budget), _channel_table(budget), _amplifier_table(budget)]
    return [*(table for table in tables if table.rows), verdict_table(budget.verdicts)]


def parts_table(budget: Budget) -> Table:
    rows = tuple(
        (kind, name, str(count), f"{length_m:,.1f} m" if kind == "cable" else "")
        for kind, name, count, length_m in _parts(budget)
    )
    return Table("Parts", ("kind", "part", "count", "length"), rows)


def files(budget: Budget) -> dict[str, str | bytes]:
    parts = [(*row[:3], round(row[3], 3) if row[0] == "cable" else "") for row in _parts(budget)]
    found: dict[str, str | bytes] = {
        "json": budget_json(budget),
        "csv": _outlets_csv(budget),
        "parts.csv": spreadsheet_text(("kind", "part", "count", "length_m"), parts),
        "png": image_bytes(plot(budget)),
        "svg": riser_svg(budget),
    }
    if pattern := height_pattern(budget):
        found["height.png"] = image_bytes(pattern)
    return {f"{budget.name}.{suffix}": content for suffix, content in found.items()}


def _parts(budget: Budget) -> list[tuple[str, str, int, float]]:
    """A channel amplifier counts once for each channel."""
    counts: Counter[tuple[str, str]] = Counter()
    lengths_m: dict[tuple[str, str], float] = {}
    for part in budget.building.tree.parts:
        key, amplifier = (part.kind, part.name), part.amplifier
        if part.kind != "cable" or part.length_m:
            counts[key] += (
                int(amplifier.carried.sum()) if amplifier and amplifier.per_channel else 1
            )
            lengths_m[key] = lengths_m.get(key, 0) + part.length_m
    order = sorted(counts, key=lambda key: (key[0], len(key[1]), key[1]))
    return [(*key, counts[key], lengths_m[key]) for key in order]


def _outlets_csv(budget: Budget) -> str:
    names = [channel.name for channel in budget.channels]
    summary = ("min_dbuv", "max_dbuv", "min_cn_db", "tilt_db", "margin_db")
    columns = [*summary, *(f"{n}_dbuv" for n in names), *(f"{n}_cn_db" for n in names)]
    figures_db = [[getattr(outlet, key) for key in summary] for outlet in budget.outlets]
    numbers = np.hstack([figures_db, budget.signals.levels_dbuv, budget.signals.cn_db]).round(3)
    rows = (
        (outlet.name, " ".join(outlet.faults), *row)
        for outlet, row in zip(budget.outlets, numbers.tolist(), strict=True)
    )
    return spreadsheet_text(("name", "faults", *columns), rows)


def _worst_table(budget: Budget) -> Table:
    outlets = worst_first(budget)
    rows = tuple(
        (
            each.name,
            value_text(each.min_dbuv, "dBuV"),
            value_text(each.max_dbuv, "dBuV"),
            f"{each.margin_db:+.2f} dB",
            value_text(each.min_cn_db, "dB"),
            value_text(each.tilt_db, "dB"),
            ", ".join(FAULTS[fault] for fault in each.faults) or "pass",
        )
        for each in outlets[:_MOST_ROWS]
    )
    counts = Counter(fault for each in outlets for fault in each.faults)
    faults = ", ".join(f"{count:,} {FAULTS[fault]}" for fault, count in counts.items())
    levels = budget.signals.levels_dbuv
    note = (
        f"{len(outlets):,} outlet{'s' * (len(outlets) > 1)}, from {levels.min():.2f} to "
        f"{levels.max():.2f} dBuV: {faults or 'all pass'}."
    )
    columns = ("outlet", "lowest", "highest", "margin", "C/N", "tilt", "verdict")
    return Table("Worst outlets", columns, rows, (note,))


def _channel_table(budget: Budget) -> Table:
    cells = [_channel_cells(budget, index) for index in range(len(budget.channels))]
    columns = tuple(key for key in cells[0] if any(each[key] for each in cells))
    notes = [note for channel in budget.channels if (note := _advice(channel))]
    if sum(bool(each.reflection) for each in budget.channels) > 1 and budget.best_height_m:
        notes.append(f"The best height for all aerials together is {budget.best_height_m:.1f} m.")
    rows = tuple(tuple(each[key] for key in columns) for each in cells)
    return Table("Channels", columns, rows, tuple(notes))


def _channel_cells(budget: Budget, index: int) -> dict[str, str]:
    channel, levels = budget.channels[index], budget.signals.levels_dbuv[:, index]
    field, ground = channel.field_dbuv_per_m, channel.reflection
    cn_db = float(budget.signals.cn_db[:, index].min())
    needed_dbuv = channel.level_dbuv - (cn_db - channel.service.min_cn_db)
    return {
        "channel": channel.name,
        "centre": value_text(channel.frequency_hz, "Hz"),
        "service": channel.service.name,
        "field": "" if field is None else value_text(field, "dBuV/m"),
        "ground": f"{ground.gain_db(ground.aerial_m):+.2f} dB" if ground else "",
        "best height": f"{best_height_m([ground]):.1f} m" if ground else "",
        "input": value_text(channel.level_dbuv, "dBuV"),
        "fading": value_text(channel.fading_db, "dB") if channel.fading_db else "",
        "needed for C/N": value_text(needed_dbuv, "dBuV") if math.isfinite(needed_dbuv) else "",
        "at outlets": f"{levels.min():.2f} to {levels.max():.2f} dBuV",
        "least C/N": value_text(cn_db, "dB"),
    }


def _advice(channel: Channel) -> str:
    service, faded_dbuv = channel.service, channel.level_dbuv - channel.fading_db
    lead = f"{channel.name} {'fades to' if channel.fading_db else 'is'} {faded_dbuv:.1f} dBuV"
    if faded_dbuv < service.stack_below_dbuv:
        return (
            f"{lead}, under {service.stack_below_dbuv:g}: it calls for a larger or stacked aerial."
        )
    if faded_dbuv < service.preamplifier_below_dbuv:
        return f"{lead}, under {service.preamplifier_below_dbuv:g}: it calls for a preamplifier."
    return ""


def _amplifier_table(budget: Budget) -> Table:
    tree, rows = budget.building.tree, []
    nodes = [node for node, part in enumerate(tree.parts) if part.amplifier]
    for node in nodes[:_MOST_ROWS]:
        part, inputs = tree.parts[node], budget.signals.inputs_dbuv[node]
        assert part.amplifier
        gains, carried = -part.loss_db(False), part.amplifier.carried
        spans = (
            (inputs, "dBuV"),
            (gains, "dB"),
            (inputs + gains, "dBuV"),
            (part.amplifier.max_output_dbuv, "dBuV"),
            (part.amplifier.noise_figure_db, "dB"),
        )
        cells = (_span(min(x[carried]), max(x[carried]), unit) for x, unit in spans)
        rows.append((tree.names[node], part.name, *cells))
    columns = ("amplifier", "part", "input", "gain", "output", "derated limit", "noise figure")
    notes = (f"And {len(nodes) - len(rows):,} more.",) if nodes[len(rows) :] else ()
    return Table("Amplifiers", columns, tuple(rows), notes)


def _span(low: float, high: float, unit: str) -> str:
    if math.isinf(low):
        return "not rated"
    return f"{' to '.join(dict.fromkeys((f'{low:.1f}', f'{high:.1f}')))} {unit}"
