"""Plan a building; or say which outlets cannot be served, and where an amplifier would help."""

import logging
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from rfamp.errors import InputError, SpecificationError, quoted
from rfamp.matv.budget import Budget, work_out, worst_first
from rfamp.matv.model import Building, Part, Remark, Rule, Step, Tree
from rfamp.matv.rules import FAULTS, TITLES, judge
from rfamp.matv.search import search, try_quickly

MAX_PLANNED_OUTLETS = 5_000
MAX_PLANNED_AMPLIFIERS = 200
_NOT_PLANNED = (TITLES["loop_outlets"], TITLES["termination"])
_MOST_TRIALS = 60
_MOST_TRIED_PARTS = 60_000
_MOST_TRIAL_WORK = 150_000_000
_log = logging.getLogger(__name__)


def best_parts(building: Building) -> Building:
    """The building with the parts that keep every rule and give the widest level margin.

    Rules marked as known misses, other than the level's, are given up only if they must be.
    """
    outlets = len(building.tree.outlets)
    amplifiers = sum(part.kind == "amplifier" for part in building.tree.parts)
    if outlets > MAX_PLANNED_OUTLETS or amplifiers > MAX_PLANNED_AMPLIFIERS:
        raise InputError(
            f"{outlets:,} outlets and {amplifiers:,} amplifiers are over the limit of "
            f"{MAX_PLANNED_OUTLETS:,} and {MAX_PLANNED_AMPLIFIERS} for a plan; plan it in parts"
        )
    missed = [rule for rule, remark in building.remarks.items() if remark.known_miss]
    excused = [rule for rule in missed if rule not in ("min_level", "max_level")]
    found = search(building, must_pass=True) if excused else None
    if found is None or found.parts is None:
        found = search(building, excused)
    assert found.parts
    best = replace(building, tree=replace(building.tree, parts=found.parts))
    if round(found.score_db, 9) < 0:
        raise SpecificationError(_failure(best, excused, found.is_exact))
    if not found.is_exact:
        _log.warning("this plan keeps every rule, but a wider margin may exist: not all were tried")
    return best


def without_cured_misses(building: Building) -> tuple[Building, list[int]]:
    """And which of the file's checks those were."""
    cured = [
        remark
        for remark, verdict in judge(building, work_out(building).signals)
        if verdict.status == "unexpected pass"
    ]

    def now(remark: Remark) -> Remark:
        return replace(remark, known_miss="") if remark in cured else remark

    remarks = {rule: now(remark) for rule, remark in building.remarks.items()}
    probes = tuple(replace(probe, remark=now(probe.remark)) for probe in building.probes)
    checks = [remark.check for remark in cured if remark.check is not None]
    return replace(building, remarks=remarks, probes=probes), checks


def _failure(best: Building, excused: Sequence[Rule], is_exact: bool) -> str:
    budget = work_out(replace(best, remarks={}, probes=()))
    head = "no choice of parts keeps" if is_exact else "no choice of parts was found that keeps"
    lines = [f"{head} every rule. With the closest:"]
    failing = [each for each in worst_first(budget) if set(each.faults) - set(excused)]
    if failing:
        lines.append(f"  {len(failing)} of {len(budget.outlets)} outlets fail:")
    for each in failing[:10]:
        faults = ", ".join(FAULTS[fault] for fault in each.faults)
        lines.append(f"    {each.name}: {each.min_dbuv:.1f} to {each.max_dbuv:.1f} dBuV ({faults})")
    if failing[10:]:
        lines.append(f"    and {len(failing) - 10} more")
    skipped = (*_NOT_PLANNED, *(TITLES[rule] for rule in excused))
    lines += [
        f"  {verdict.name} misses by {-reading.margin:.2f} dB: {reading.label}"
        for verdict in budget.verdicts
        for reading in verdict.readings
        if not reading.holds and verdict.name not in skipped
    ]
    return "\n".join([*lines, _cure(budget, excused)])


def _cure(budget: Budget, excused: Collection[Rule]) -> str:
    """Only a cure that has been planned through is offered."""
    building, tree = budget.building, budget.building.tree
    amplifiers = [part for part in building.spares if part.amplifier]
    trials = [(nodes, each) for nodes in _places(budget) for each in amplifiers]
    work = 0
    for nodes, amplifier in trials[: min(_MOST_TRIALS, _MOST_TRIED_PARTS // len(tree.parts))]:
        trial = replace(building, tree=_inserted(tree, nodes, _booster(building, amplifier)))
        found = try_quickly(trial, excused)
        if found.parts:
            listed = ", ".join(quoted(tree.names[node]) for node in nodes[:6])
            listed += f" and {len(nodes) - 6} more" if nodes[6:] else ""
            written = ", ".join(dict.fromkeys(tree.steps[node].place for node in nodes[:6]))
            return (
                f"A pad, an equaliser and the amplifier {quoted(amplifier.name)} before "
                f"{'each of ' if nodes[1:] else ''}{listed} ({written}) would cure it; "
                "add them and plan again."
            )
        if (work := work + found.work) > _MOST_TRIAL_WORK:
            break
    return (
        "No place was found where another amplifier cures it. Add pads or equalisers for the plan "
        "to set, shorten the runs, use better cable, or change the limits."
    )


def _places(budget: Budget) -> Iterator[list[int]]:
    """One place that feeds every weak outlet; then one for each group of them."""
    tree = budget.building.tree
    weak = {
        node
        for node, outlet in zip(tree.outlets, budget.outlets, strict=True)
        if {"min_level", "noise", "pickup"} & set(outlet.faults)
    }
    if not weak:
        return
    fed = [[0, 0] for _ in tree.parts]  # weak outlets, and all outlets, behind each part
    for node in reversed(range(len(fed))):
        fed[node][0] += node in weak
        fed[node][1] += tree.parts[node].kind == "outlet"
        for index in (0, 1) if node else ():
            fed[tree.parents[node]][index] += fed[node][index]
    shared = [node for node in tree.path(min(weak)) if fed[node][0] == len(weak)]
    singles = [[node] for node in reversed(shared) if _is_place(tree, node)]
    groups = []
    for share in (1, 0.6, 0.4, 0.25, 0.1):
        covered, tops = [False] * len(fed), []
        for node, (weak_ones, outlets) in enumerate(fed):
            covered[node] = node > 0 and covered[tree.parents[node]]
            if not covered[node] and weak_ones and weak_ones >= share * outlets:
                covered[node] = True
                tops.append(node)
        if len(tops) > 1 and tops not in groups:
            groups.append(tops)
    yield from singles[:: len(singles) // 6 + 1]
    yield from sorted(groups, key=len)


def _is_place(tree: Tree, node: int) -> bool:
    """Not behind a pad or an equaliser, where it would do no more than before it."""
    return node == 0 or tree.parts[tree.parents[node]].kind not in ("pad", "equaliser")


def _booster(building: Building, amplifier: Part) -> list[Step]:
    kinds = [[p for p in building.spares if p.kind == kind] for kind in ("pad", "equaliser")]
    return [Step(each[0], choices=tuple(each)) for each in (*kinds, [amplifier]) if each]


def _inserted(tree: Tree, before: Collection[int], steps: Sequence[Step]) -> Tree:
    rows: list[tuple[int, bool, Part, Step, str]] = []
    moved = {-1: -1}
    for node, parent in enumerate(tree.parents):
        parent, on_branch = moved[parent], tree.on_branch[node]
        for step in steps if node in before else ():
            rows.append((parent, on_branch, step.part, step, step.part.kind))
            parent, on_branch = len(rows) - 1, False
        moved[node] = len(rows)
        rows.append((parent, on_branch, tree.parts[node], tree.steps[node], tree.names[node]))
    return Tree(*zip(*rows, strict=True))
