"""The rules that every building is held to. Each verdict shows the worst case of its rule."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rfamp.analysis.checks import Reading, Verdict
from rfamp.circuit.response import Floats
from rfamp.matv.levels import Needs, closest_coupling
from rfamp.matv.model import Amplifier, Building, Probe, Remark, Rule

TITLES: dict[Rule, str] = {
    "min_level": "lowest level",
    "max_level": "highest level",
    "noise": "noise",
    "tilt": "tilt",
    "pickup": "direct pick-up",
    "isolation": "isolation",
    "amplifier_input": "amplifier input",
    "amplifier_output": "amplifier output",
    "back_off": "back-off",
    "loop_outlets": "loop-through outlets",
    "termination": "termination",
}
FAULTS = {
    "min_level": "too low",
    "max_level": "too high",
    "noise": "noisy",
    "tilt": "tilted",
    "pickup": "open to pick-up",
}
DECIMALS = 9  # a level that is on its limit holds, whatever the sums' rounding


@dataclass(frozen=True, eq=False)
class Signals:
    needs: Needs
    inputs_dbuv: Floats  # [node, channel]
    levels_dbuv: Floats  # [outlet, channel]
    cn_db: Floats  # [outlet, channel]
    tilts_db: Floats  # [outlet, entry of needs.tilts]


def outlet_margins_db(signals: Signals) -> dict[Rule, Floats]:
    """``[outlet, channel]``; for the tilt, ``[outlet, service]``."""
    needs, levels = signals.needs, signals.levels_dbuv
    margins: dict[Rule, Floats] = {
        "min_level": levels - needs.min_dbuv,
        "max_level": needs.max_dbuv - levels,
        "noise": signals.cn_db - needs.min_cn_db,
        "tilt": np.array([limit for _, _, limit in needs.tilts]) - np.abs(signals.tilts_db),
        "pickup": levels - needs.over_pickup_dbuv,
    }
    return {rule: found.round(DECIMALS) + 0 for rule, found in margins.items()}


def judge(building: Building, signals: Signals) -> list[tuple[Remark, Verdict]]:
    """A rule with nothing to apply to gives no verdict, unless it is marked as a known miss."""
    readings: dict[Rule, list[Reading]] = {rule: [] for rule in TITLES}
    found = [*_at_outlets(building, signals), *_at_amplifiers(building, signals)]
    for rule, reading in [*found, *_of_wiring(building)]:
        readings[rule].append(reading)
    sources = dict.fromkeys(channel.service.reference for channel in building.channels)
    judged = []
    for rule, title in TITLES.items():
        remark = building.remarks.get(rule, Remark())
        source = "; ".join(filter(None, sources)) if rule.endswith("_level") else ""
        if readings[rule] or remark.known_miss:
            judged.append((remark, _verdict(remark, title, readings[rule], source)))
    for probe in building.probes:
        found_there = list(_probed(building, signals, probe))
        judged.append((probe.remark, _verdict(probe.remark, "level", found_there)))
    return judged


def _verdict(said: Remark, title: str, readings: list[Reading], source: str = "") -> Verdict:
    reference = said.reference or source
    return Verdict(said.name or title, tuple(readings), reference, said.basis, said.known_miss)


def _worst(margins: Floats) -> tuple[int, int] | None:
    if not np.isfinite(margins).any():
        return None
    row, column = divmod(int(margins.argmin()), margins.shape[1])
    return row, column


def _at_outlets(building: Building, signals: Signals) -> Iterator[tuple[Rule, Reading]]:
    needs, tree = signals.needs, building.tree
    for rule, margins in outlet_margins_db(signals).items():
        if not (worst := _worst(margins)):
            continue
        channel = building.channels[needs.tilts[worst[1]][1] if rule == "tilt" else worst[1]]
        service, what = channel.service, channel.name
        value, unit, bound = signals.levels_dbuv[worst], "dBuV", "at least"
        if rule == "tilt":
            what = f"{building.channels[needs.tilts[worst[1]][0]].name} to {channel.name}"
            value, unit, bound, limit = signals.tilts_db[worst], "dB", "within", service.max_tilt_db
        elif rule == "noise":
            offset = service.cn_over_sn_db
            what = f"{'C/N' if offset is None else 'S/N'} on {what}"
            value, unit = signals.cn_db[worst] - (offset or 0), "dB"
            limit = service.min_cn_db - (offset or 0)
        elif rule == "max_level":
            bound, limit = "at most", service.max_dbuv
        else:
            limit = service.min_dbuv if rule == "min_level" else needs.over_pickup_dbuv[worst[1]]
        label = f"{tree.names[tree.outlets[worst[0]]]}, {what}"
        if failing := int((margins < 0).any(axis=1).sum()):
            label += f" ({failing} of {len(margins)} outlets fail)"
        wanted, margin = f"{bound} {limit:g} {unit}", float(margins[worst])
        yield rule, Reading(label, float(value), unit, wanted, margin, "dB", channel.frequency_hz)


def amplifier_windows_dbuv(
    amplifier: Amplifier, back_off_db: float
) -> list[tuple[Rule, int, Floats]]:
    """Each rule as a limit on the input level: +1 marks a least level, -1 a highest."""
    full_dbuv = amplifier.max_output_dbuv - amplifier.full_gain_db + amplifier.trim_db
    return [
        ("amplifier_input", 1, amplifier.min_input_dbuv),
        ("amplifier_input", -1, amplifier.max_input_dbuv),
        ("amplifier_output", -1, full_dbuv),
        ("back_off", -1, full_dbuv - back_off_db),
    ]


def _at_amplifiers(building: Building, signals: Signals) -> Iterator[tuple[Rule, Reading]]:
    tree, back_off_db = building.tree, building.limits.back_off_db
    fitted = {node: part.amplifier for node, part in enumerate(tree.parts) if part.amplifier}
    nodes = list(fitted)
    windows = [amplifier_windows_dbuv(each, back_off_db) for each in fitted.values()]
    for same in zip(*windows, strict=True):
        rule, sign, _ = same[0]
        limits = np.array([limit for _, _, limit in same])
        margins = (sign * (signals.inputs_dbuv[nodes] - limits)).round(DECIMALS) + 0
        if not (worst := _worst(margins)):
            continue
        node, channel, margin = nodes[worst[0]], building.channels[worst[1]], float(margins[worst])
        limit = (
            fitted[node].max_output_dbuv[worst[1]] if rule != "amplifier_input" else limits[worst]
        )
        value, unit = float(limit + sign * margin), "dBuV"
        wanted = f"{'at least' if sign > 0 else 'at most'} {limit:.4g} dBuV"
        if rule == "back_off":
            value, unit, wanted = back_off_db + margin, "dB", f"at least {back_off_db:g} dB"
        label = f"{tree.names[node]}, {channel.name}"
        yield rule, Reading(label, value, unit, wanted, margin, "dB", channel.frequency_hz)


def _of_wiring(building: Building) -> Iterator[tuple[Rule, Reading]]:
    tree, limits = building.tree, building.limits
    if closest := closest_coupling(tree, len(building.channels)):
        channel, least_db = building.channels[closest.channel], limits.min_isolation_db
        label = f"across {tree.names[closest.node]}, {channel.name}"
        margin = round(closest.isolation_db - least_db, DECIMALS) + 0
        wanted, at_hz = f"at least {least_db:g} dB", channel.frequency_hz
        yield "isolation", Reading(label, closest.isolation_db, "dB", wanted, margin, "dB", at_hz)
    in_series: list[int] = []
    for node, part in enumerate(tree.parts):
        before = in_series[tree.parents[node]] if node and not tree.on_branch[node] else 0
        in_series.append(before + (part.kind == "outlet" and part.through_db is not None))
    if most := max(in_series):
        label, allowed = f"up to {tree.names[in_series.index(most)]}", limits.max_loop_outlets
        yield "loop_outlets", Reading(label, most, "", f"at most {allowed}", allowed - most, "")
    spare = {
        node: count for node in range(len(tree.parts)) if (count := _open_ends(building, node))
    }
    label = "open ends" + (f", the first at {tree.names[min(spare)]}" if spare else "")
    yield "termination", Reading(label, sum(spare.values()), "", "none", -sum(spare.values()), "")


def _open_ends(building: Building, node: int) -> int:
    part = building.tree.parts[node]
    return part.ways + (part.through_db is not None) - len(building.tree.children[node])


def _probed(building: Building, signals: Signals, probe: Probe) -> Iterator[Reading]:
    name = building.tree.names[building.tree.outlets[probe.outlet]]
    wanted = f"{probe.level_dbuv:g} dBuV ± {probe.tolerance_db:g} dB"
    for index in probe.channels:
        channel, level = building.channels[index], float(signals.levels_dbuv[probe.outlet, index])
        margin = round(probe.tolerance_db - abs(level - probe.level_dbuv), DECIMALS) + 0
        label = f"{name}, {channel.name}"
        yield Reading(label, level, "dBuV", wanted, margin, "dB", channel.frequency_hz)
