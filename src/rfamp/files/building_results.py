"""A budget as JSON."""

import json
from collections.abc import Mapping
from typing import Any

from rfamp.files.results import RESULT_FORMAT, json_text, verdict_data
from rfamp.matv.budget import Budget, Outlet
from rfamp.matv.reception import best_height_m

_DECIMALS = 4


def budget_json(budget: Budget, extra: Mapping[str, Any] | None = None) -> str:
    """Each outlet takes one line, which keeps a large building quick to write and to search."""
    channels = [
        {
            "name": channel.name,
            "frequency_hz": channel.frequency_hz,
            "service": channel.service.name,
            "level_dbuv": channel.level_dbuv,
            "field_dbuv_per_m": channel.field_dbuv_per_m,
            "best_height_m": channel.reflection and best_height_m([channel.reflection]),
        }
        for channel in budget.channels
    ]
    head = {
        "format": RESULT_FORMAT,
        "design": budget.name,
        "title": budget.title,
        "passed": budget.passed,
        "checks": [verdict_data(verdict) for verdict in budget.verdicts],
        "channels": channels,
        "best_height_m": budget.best_height_m,
        **(extra or {}),
    }
    rows = ",\n".join(
        f"    {json.dumps(_outlet(each), allow_nan=False)}" for each in budget.outlets
    )
    return json_text(head).removesuffix("\n}\n") + f',\n  "outlets": [\n{rows}\n  ]\n}}\n'


def _outlet(outlet: Outlet) -> dict[str, Any]:
    figures = ("min_dbuv", "max_dbuv", "min_cn_db", "tilt_db", "margin_db")
    return {
        "name": outlet.name,
        **{key: round(getattr(outlet, key), _DECIMALS) for key in figures},
        "faults": outlet.faults,
        "levels_dbuv": outlet.levels_dbuv.round(_DECIMALS).tolist(),
        "cn_db": outlet.cn_db.round(_DECIMALS).tolist(),
    }
