"""Estimate a design's yield."""

from typing import Any

from rfamp.analysis.design import Design
from rfamp.analysis.yields import MinYield, Spread, Yield, estimate
from rfamp.engines.choice import choose_engine
from rfamp.errors import InputError, located
from rfamp.files.checks.yields import SpreadKeys
from rfamp.tasks.designs import DesignLike, as_design


def estimate_yield(
    design: DesignLike,
    *,
    engine: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    **spread: Any,
) -> Yield:
    """Monte Carlo trials against the design's small-signal checks.

    `spread` has `tolerance`, `distribution`, `trials`, `points` and `seed`, as a ``min_yield``
    check does; those of the design's own such check are the defaults.
    """
    design = as_design(design)
    if jobs is not None and not 1 <= jobs <= 1024:
        raise InputError(f"{jobs} is out of range; choose 1 to 1024", place="jobs")
    chosen = choose_engine(design.circuit, engine) if engine else None
    wanted = spread_of(design, spread, is_slow=engine == "ngspice")
    with located(file="" if scheduler else design.path or design.name):
        return estimate(design, wanted, chosen, jobs, scheduler)


def spread_of(design: Design, keys: dict[str, Any], is_slow: bool = False) -> Spread:
    given = SpreadKeys.read({key: value for key, value in keys.items() if value is not None})
    for check in design.checks:
        if isinstance(check.rule, MinYield):
            own = vars(check.rule.spread) | {"tolerance": check.rule.spread.tolerances}
            unsaid = set(SpreadKeys.model_fields) - given.model_fields_set
            return given.model_copy(update={key: own[key] for key in unsaid}).spread(design.circuit)
    return given.spread(design.circuit, is_slow)
