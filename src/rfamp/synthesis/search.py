"""Of many structures, find the one with the fewest coils and parts that meets its rules."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from rfamp import progress
from rfamp.analysis.checks import Evidence
from rfamp.analysis.survey import survey
from rfamp.engines.choice import LINEAR
from rfamp.errors import SpecificationError
from rfamp.synthesis.buildable import (
    ENOUGH,
    Built,
    Job,
    Ladders,
    best_start,
    from_stock,
    impractical,
    optimised,
)
from rfamp.units import format_quantity

_MOST_OPTIMISED, _MOST_STOCKED, _RUNNERS_UP = 30, 7, 3


@dataclass(frozen=True)
class Candidate:
    """`starts` makes its ladders, which may take a while, or none. `counts` ranks it unmade."""

    name: str
    counts: tuple[int, int]  # of inductors, and of all parts
    starts: Callable[[], Sequence[Ladders]]
    is_fixed: bool = False  # keep the classical values if they can be had


@dataclass(frozen=True)
class Tried:
    name: str
    inductors: int
    parts: int
    outcome: str


def search(job: Job, candidates: Iterable[Candidate]) -> tuple[str, Built, list[Tried]]:
    """The winner's name, its ladders, and what became of those before and just after it."""
    tried: list[Tried] = []
    misses: list[tuple[Built, str]] = []
    winner: tuple[str, Built] | None = None
    optimising, stocking, after = _MOST_OPTIMISED, _MOST_STOCKED, _RUNNERS_UP
    for candidate, built in _ranked(job, candidates):
        progress.report("Trying filters", _MOST_OPTIMISED - optimising, _MOST_OPTIMISED)
        is_real = bool(job.stock.parasitics)
        if (built.margin < ENOUGH and not candidate.is_fixed) or (is_real and not winner):
            built = optimised(job, built)
            optimising -= max(1, round((len(built.parts) / 11) ** 2))  # about its cost
        if winner:
            after -= 1 + (len(built.parts) > 11)
            outcome = "also meets it, before standard values" if is_real else "also meets it"
        elif built.margin >= ENOUGH:
            built, stocking, outcome = from_stock(job, built), stocking - 1, "chosen"
        if built.margin < ENOUGH or (not winner and _limit(job, built)[0] < 0):
            misses.append((built, candidate.name))
            outcome = _limit(job, built)[1]
        elif not winner:
            winner = candidate.name, built
        tried.append(Tried(candidate.name, *built.counts, outcome))
        if min(optimising, after) <= 0 or (stocking <= 0 and not winner):
            break
    progress.report("Trying filters", 1, 1)
    if winner:
        return *winner, tried
    if not misses:
        raise SpecificationError("no such filter exists between these terminations; allow others")
    built, name = max(misses, key=lambda miss: miss[0].margin)
    cures = ["relax that line", "allow other families"]
    cures += ["raise the inductors' Q"] * bool(job.stock.parasitics)
    cures += ["allow a finer series or parallel capacitors"] * (stocking < _MOST_STOCKED)
    raise SpecificationError(
        f"no filter was found that meets this; the nearest ({name}) {_limit(job, built)[1]}; "
        + ", or ".join(cures)
    )


def _ranked(job: Job, candidates: Iterable[Candidate]) -> Iterable[tuple[Candidate, Built]]:
    """Fewest coils first, then fewest parts, then widest margin; the impractical last of all."""
    groups: dict[tuple[int, int], list[Candidate]] = {}
    for candidate in candidates:
        groups.setdefault(candidate.counts, []).append(candidate)
    postponed = []
    for counts in sorted(groups):
        made = [(c, best_start(job, starts)) for c in groups[counts] if (starts := c.starts())]
        shapes = set()
        for candidate, built in sorted(made, key=lambda pair: -pair[1].margin):
            arms = [arm for each in built.ladders.values() for arm in each]
            shape = tuple((a.position, a.joined, *(p.kind for p in a.parts)) for a in arms)
            if impractical(built.parts, job.working_hz):
                postponed.append((candidate, built))
            elif shape not in shapes or built.margin >= ENOUGH:  # else it would end the same
                shapes.add(shape)
                yield candidate, built
    yield from postponed


def _limit(job: Job, built: Built) -> tuple[float, str]:
    """The worst reading's margin on a fine grid, and what to say of it."""
    circuit = job.circuit(built.ladders)
    bands = [band for rule in job.rules for band in rule.bands_hz]
    routes = list({rule.route: 0 for rule in job.rules if rule.route[0] != rule.route[1]})
    evidence = Evidence(circuit, LINEAR, survey(circuit, LINEAR, job.span, bands, routes))
    readings = [reading for rule in job.rules for reading in rule.read(evidence)]
    worst = min(readings, key=lambda reading: (reading.holds, reading.margin))
    got = format_quantity(worst.value, worst.unit, 4 if worst.unit == "Hz" else 3)
    verb = "barely holds" if worst.holds else "misses"
    return (0 if worst.holds else -1), f"{verb} {worst.label} {worst.limit}, with {got}"
