"""A mask, and the classical ladders that could meet it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product

from rfamp.analysis.rules import BandLimit
from rfamp.circuit.ladder import Arm, Position, numbered
from rfamp.circuit.response import Band
from rfamp.errors import InputError, RfampError
from rfamp.synthesis import approximation, prototype
from rfamp.synthesis.filters import frequencies_hz, synthesise
from rfamp.synthesis.specification import (
    MAX_ORDER,
    WITH_ZEROS,
    Family,
    FilterKind,
    FilterSpec,
    Topology,
)
from rfamp.units import format_band

Line = tuple[Band, float]  # and its loss in dB
_STEEPEST = 1.002
# Starting points: the share of the allowed loss spent on ripple, and of the skirt given up.
_SHARES = ((0.9, 0.003), (0.6, 0.03), (0.3, 0.08), (0.08, 0.03), (0.15, 0.25))


@dataclass(frozen=True)
class Mask:
    kind: FilterKind
    passes: tuple[Line, ...]
    stops: tuple[Line, ...]
    source_ohms: float
    load_ohms: float
    return_loss_db: float | None = None  # in every pass band

    @property
    def rules(self) -> list[BandLimit]:
        rules = [BandLimit((0, 1), band, "loss", "at most", db) for band, db in self.passes]
        rules += [BandLimit((0, 1), band, "loss", "at least", db) for band, db in self.stops]
        if least_db := self.return_loss_db:
            rules += [
                BandLimit((0, 0), b, "return loss", "at least", least_db) for b, _ in self.passes
            ]
        return rules

    @property
    def ripple_db(self) -> float:
        """The most that the pass bands allow."""
        mismatch = -10 * math.log10(1 - 10 ** (-(self.return_loss_db or 3.1) / 10))
        return min([mismatch, *(db for _, db in self.passes)])


@dataclass(frozen=True)
class Section:
    """One classical filter's share of a mask. `skirts` pairs each stop loss with its `omega`."""

    kind: FilterKind
    edges_hz: tuple[float, ...]
    skirts: tuple[tuple[float, float], ...]

    @property
    def steepness(self) -> float:
        return max(_STEEPEST, min(omega for _, omega in self.skirts))


@dataclass(frozen=True)
class Structure:
    """An order for each section, which follow each other in one ladder."""

    family: Family
    orders: tuple[int, ...]
    topology: Topology
    first: Position | None

    def __str__(self) -> str:
        form = "coupled" if self.topology == "coupled" else self.first and f"{self.first} first"
        return ", ".join(
            filter(None, [self.family, f"order {'+'.join(map(str, self.orders))}", form])
        )


def sections(mask: Mask) -> list[Section]:
    """One for the stop bands outside the pass bands, and a band-stop for each gap that has any."""
    _validate(mask)
    passes = sorted(band for band, _ in mask.passes)
    low, high = passes[0][0], max(band[1] for band in passes)
    outer = [line for line in mask.stops if not low < line[0][0] < high]
    found = []
    if mask.kind != "bandstop" and outer:
        edges = {"lowpass": (high,), "highpass": (low,), "bandpass": (low / 1.0001, high * 1.0001)}
        found.append(section(mask.kind, edges[mask.kind], outer))
    gaps = [(a[1], b[0]) for a, b in pairwise(passes)]
    for below, above in [(0, low), *gaps, (high, math.inf)] if mask.kind == "bandstop" else gaps:
        if inside := [line for line in mask.stops if below < line[0][0] < above]:
            centred = min(band[0] for band, _ in inside) * max(band[1] for band, _ in inside)
            upper = min(above, centred / below if below else math.inf)
            found.append(section("bandstop", (centred / upper, upper), inside))
    return found


def section(kind: FilterKind, edges_hz: tuple[float, ...], stops: Sequence[Line]) -> Section:
    def omega(f: float) -> float:
        ratio = f / edges_hz[0]
        if len(edges_hz) == 2:
            ratio = abs(f - edges_hz[0] * edges_hz[1] / f) / (edges_hz[1] - edges_hz[0])
        return ratio if kind in ("lowpass", "bandpass") else 1 / max(ratio, 1e-3)

    return Section(kind, edges_hz, tuple((db, min(map(omega, band))) for band, db in stops))


def least_order(family: Family, part: Section, ripple_db: float) -> int:
    """Of the ideal filter. Bessel's has no formula, and is taken for Butterworth's."""
    orders = [1.0]
    for stop_db, omega in part.skirts:
        ratio = max(1.01, prototype.ripple_factor(stop_db) / prototype.ripple_factor(ripple_db))
        omega = max(omega, _STEEPEST)
        if family == "elliptic":
            orders.append(
                math.log(approximation.nome(1 / ratio)) / math.log(approximation.nome(1 / omega))
            )
        elif family in ("butterworth", "bessel"):
            orders.append(math.log(ratio) / math.log(omega))
        else:
            orders.append(math.acosh(ratio) / math.acosh(omega))
    return math.ceil(max(orders) - 0.1)  # optimising may find that last bit


def structures(
    mask: Mask,
    families: Sequence[Family],
    order: int | None,
    topology: Topology | None,
    first: Position | None,
) -> Iterator[Structure]:
    """For each family, its least orders and the next few, in each form."""
    parts = sections(mask)
    edges = parts[0].edges_hz
    is_narrow = len(edges) == 2 and edges[1] < 1.35 * edges[0]
    for family in families:
        forms: list[tuple[Topology, Position | None]] = []
        if topology != "coupled":
            sides: list[Position] = [first] if first else ["series", "shunt"]
            forms += [("ladder", side) for side in sides]
        if topology == "coupled" or (is_narrow and not topology and family not in WITH_ZEROS):
            forms.append(("coupled", None))
        odd, most = int(family in WITH_ZEROS), MAX_ORDER[family]
        least = [min(most, least_order(family, part, mask.ripple_db) | odd) for part in parts]
        steps = range(0, 12 if family == "bessel" else 5, 1 + odd)
        choices = dict.fromkeys(
            tuple(order or min(most, n + step) for n in least) for step in steps
        )
        for orders, form in product(choices, forms):
            yield Structure(family, orders, *form)


def starts(mask: Mask, structure: Structure) -> Iterator[tuple[Arm, ...]]:
    """The structure's ladder for several shares between ripple and skirt, where it has one."""
    parts = sections(mask)
    for ripple_share, skirt_share in _SHARES:
        arms: list[Arm] = []
        try:
            for index, (part, order) in enumerate(zip(parts, structure.orders, strict=True)):
                ripple_db = mask.ripple_db * ripple_share / len(parts)
                spec = classical(part, structure.family, order, ripple_db, skirt_share)
                ends = (mask.load_ohms if index else mask.source_ohms, mask.load_ohms)
                form = "ladder" if index else structure.topology
                first = structure.first if len(arms) % 2 == 0 or not structure.first else None
                spec = replace(
                    spec, source_ohms=ends[0], load_ohms=ends[1], topology=form, first=first
                )
                arms += synthesise(_realisable(spec))
        except RfampError:
            continue
        yield numbered(arms)


def classical(
    part: Section, family: Family, order: int, ripple_db: float, share: float
) -> FilterSpec:
    """Between 1 ohm: `ripple_db` down at the pass edge, moved out by `share` of the skirt."""
    spec = FilterSpec(part.kind, family, order, part.edges_hz, 1, 1)
    edge, epsilon = min(part.steepness, 4) ** share, prototype.ripple_factor(ripple_db)
    steepness = max(_STEEPEST, min(part.steepness, 20) ** (1 - 2 * share))
    stop_db = None
    if family in WITH_ZEROS:
        growth = math.cosh(order * math.acosh(steepness))
        if family == "elliptic":
            growth = max(growth, approximation.nome(1 / steepness) ** (-order / 2) / 4)
        stop_db = min(max(10 * math.log10(1 + (epsilon * growth) ** 2), 6), 150)
    omega = {
        "butterworth": epsilon ** (-1 / order),
        "bessel": math.sqrt(3 / ripple_db),
        "inverse-chebyshev": steepness,
    }.get(family, 1)
    return replace(
        spec,
        cutoffs_hz=frequencies_hz(spec, edge * omega),
        ripple_db=ripple_db if family in ("chebyshev", "elliptic") else None,
        stop_db=stop_db,
        edge="3db" if family in ("butterworth", "bessel") else "ripple",
    )


def _realisable(spec: FilterSpec) -> FilterSpec:
    """An even-order Chebyshev needs unequal ends. Take those; the optimiser then closes the gap."""
    if spec.family != "chebyshev" or spec.order % 2 or spec.topology == "coupled":
        return spec
    least, ratio = (
        prototype.least_even_ratio(spec.ripple_db or 0),
        spec.load_ohms / spec.source_ohms,
    )
    if not 0 < ratio < math.inf or max(ratio, 1 / ratio) >= least:
        return spec
    middle, step = math.sqrt(spec.source_ohms * spec.load_ohms), math.sqrt(least)
    step = 1 / step if spec.first == "shunt" else step
    return replace(spec, source_ohms=middle / step, load_ohms=middle * step)


def _validate(mask: Mask) -> None:
    for lines, name, example in ((mask.passes, "pass", "2dB"), (mask.stops, "stop", "30dB")):
        if not lines:
            raise InputError(f"a mask needs one, such as 47MHz:68MHz:{example}", place=name)
    low, high = min(b[0] for b, _ in mask.passes), max(b[1] for b, _ in mask.passes)
    for stop, _ in mask.stops:
        for band, _ in mask.passes:
            if stop[0] <= band[1] and band[0] <= stop[1]:
                raise InputError(
                    f"{format_band(*stop)} touches the pass band {format_band(*band)}; leave a gap",
                    place="stop",
                )
        if (mask.kind, True) in (("lowpass", stop[1] < low), ("highpass", stop[0] > high)):
            raise InputError(
                f"a {mask.kind} filter passes {format_band(*stop)}; use bandpass or bandstop",
                place="stop",
            )
