"""Diplexers and triplexers: singly terminated ladders whose series arms meet at the common port."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from rfamp.analysis.rules import BandLimit
from rfamp.circuit.ladder import Arm, numbered
from rfamp.errors import InputError, RfampError
from rfamp.synthesis.buildable import Ladders
from rfamp.synthesis.filters import synthesise
from rfamp.synthesis.mask import Line, Section, classical, least_order, section
from rfamp.synthesis.search import Candidate
from rfamp.synthesis.specification import MAX_ORDER, WITH_ZEROS, Family
from rfamp.units import format_band

_NAMES = {2: ("low", "high"), 3: ("low", "middle", "high")}


def multiplexer_rules(
    passes: Sequence[Line], stop_db: float, return_loss_db: float
) -> list[BandLimit]:
    """Each branch passes its band and stops the others'; the common port is matched in all."""
    for (below, _), (above, _) in pairwise(passes):
        if below[1] >= above[0]:
            cause = f"{format_band(*below)} and {format_band(*above)} touch; leave a gap"
            raise InputError(cause, place="pass")
    common, rules = len(passes), []
    for port, (band, loss_db) in enumerate(passes):
        rules.append(BandLimit((port, common), band, "loss", "at most", loss_db))
        others = [other for other, _ in passes if other != band]
        rules += [BandLimit((port, common), other, "loss", "at least", stop_db) for other in others]
        rules.append(BandLimit((common, common), band, "return loss", "at least", return_loss_db))
    return rules


def multiplexer_candidates(
    passes: Sequence[Line], stop_db: float, ohms: float, family: Family, order: int | None
) -> Iterator[Candidate]:
    """Neighbours cross at 3 dB, midway between their bands."""
    crossings = [math.sqrt(a[1] * b[0]) for (a, _), (b, _) in pairwise(passes)]
    stops = [[(other, stop_db) for other, _ in passes if other != band] for band, _ in passes]
    parts = [section("lowpass", (crossings[0],), stops[0])]
    parts += [section("bandpass", tuple(crossings), stops[1])] * (len(passes) == 3)
    parts += [section("highpass", (crossings[-1],), stops[-1])]
    odd = int(family in WITH_ZEROS)
    least = [max(2, least_order(family, part, 3.0)) | odd for part in parts]
    steps = range(0, 5, 1 + odd)
    for orders in dict.fromkeys(
        tuple(order or min(MAX_ORDER[family], n + k) for n in least) for k in steps
    ):
        name = f"{family}, orders {'+'.join(map(str, orders))}"
        yield Candidate(name, (sum(orders), 0), partial(_starts, parts, family, orders, ohms))


def _starts(
    parts: Sequence[Section], family: Family, orders: Sequence[int], ohms: float
) -> list[Ladders]:
    found: list[Ladders] = []
    for ripple_db in (0.05, 0.3):
        ladders: dict[str, tuple[Arm, ...]] = {}
        try:
            for name, part, order in zip(_NAMES[len(parts)], parts, orders, strict=True):
                spec = classical(part, family, order, ripple_db, 0)
                spec = replace(
                    spec, cutoffs_hz=part.edges_hz, edge="3db", source_ohms=ohms, load_ohms=0
                )
                used = sum(len(arm.parts) for arms in ladders.values() for arm in arms)
                ladders[name] = numbered(synthesise(spec), used + 1)
        except RfampError:
            continue
        found.append(ladders)
    return found
