"""A result as Touchstone, CSV and JSON text."""

import json
import math
from dataclasses import asdict, fields, is_dataclass
from typing import Any

import numpy as np

from rfamp.analysis.amplifier import Amplifier
from rfamp.analysis.checks import Verdict
from rfamp.analysis.simulate import Result, RouteResult
from rfamp.engines.operating import OperatingPoint

RESULT_FORMAT = 1


def touchstone_text(result: Result) -> str:
    """Version 1 if the ports are alike, since every tool reads it; otherwise version 2."""
    network = result.network
    # Never the title: readers act on comments that begin "Port" or "Gamma".
    network.comments = f" Simulated by rfamp with the {result.engine} engine"
    is_uniform = len({port.ohms for port in result.response.ports}) == 1
    text: str = network.write_touchstone(
        "result", return_string=True, skrf_comment=False, version="1.0" if is_uniform else "2.0"
    )
    return text


def csv_text(result: Result) -> str:
    """Each S-parameter in dB and degrees, the forward ones first; then the group delays."""
    response = result.response
    routes = [each.route for each in result.routes]
    ports = range(len(response.ports))
    columns = {"frequency_hz": response.frequency_hz}
    others = [(a, b) for a in ports for b in ports] if response.transfer == "power" else []
    for source, load in dict.fromkeys([*routes, *others]):
        name = f"s{load + 1}{source + 1}" if others else f"{response.transfer}_transfer"
        columns[f"{name}_db"] = response.db((source, load))
        columns[f"{name}_deg"] = np.angle(response.s[:, load, source], deg=True)
    for each in result.routes:
        label = f"s{each.route[1] + 1}{each.route[0] + 1}_" if len(routes) > 1 else ""
        columns[f"{label}group_delay_s"] = each.group_delay_s
    rows = np.column_stack(list(columns.values())).tolist()
    lines = (",".join("" if math.isnan(x) else f"{x:.12g}" for x in row) for row in rows)
    return "\n".join([",".join(columns), *lines]) + "\n"


def result_data(result: Result) -> dict[str, Any]:
    """The figures of the first route stand at the top too, where scripts look for them."""
    design = result.design
    routes = [_route_data(each) for each in result.routes]
    return {
        "format": RESULT_FORMAT,
        "design": design.name,
        "title": design.title,
        "engine": result.engine,
        "transfer": result.response.transfer,
        "ports": [{"name": port.name, "ohms": port.ohms} for port in design.circuit.ports],
        "sweep": asdict(design.sweep),
        **routes[0],
        "routes": routes,
        **(_amplifier_data(result.amplifier) if result.amplifier else {}),
        "passed": result.passed,
        "checks": [verdict_data(verdict) for verdict in result.verdicts],
    }


def verdict_data(verdict: Verdict) -> dict[str, Any]:
    return asdict(verdict) | {"status": verdict.status, "passed": verdict.passed}


def json_text(data: dict[str, Any]) -> str:
    """Strict JSON, where a number that is infinite or unknown is null."""
    return json.dumps(_finite(data), indent=2, allow_nan=False) + "\n"


def _amplifier_data(amplifier: Amplifier) -> dict[str, Any]:
    def point(found: OperatingPoint) -> dict[str, Any]:
        transistors = [
            asdict(bias) | {"hfe": bias.hfe, "power_watts": bias.power_watts}
            for bias in found.transistors.values()
        ]
        return {"transistors": transistors, "supply_amps": dict(found.supply_amps)}

    return {
        "operating_point": point(amplifier.corners[0].point) if amplifier.corners else None,
        "corners": [{"corner": each.label} | point(each.point) for each in amplifier.corners[1:]],
        "hybrid_pi": {name: asdict(each) for name, each in amplifier.hybrid_pi.items()},
        "stability": list(map(shown_fields, amplifier.stability)),
        "bands": list(map(shown_fields, amplifier.bands)),
    }


def shown_fields(item: Any) -> dict[str, Any]:
    """A dataclass without the bulky fields that its repr hides."""
    return {each.name: getattr(item, each.name) for each in fields(item) if each.repr}


def _route_data(each: RouteResult) -> dict[str, Any]:
    ends = {"from": each.source, "to": each.load}
    extra = {"loss_db": -each.figures.peak_db, "group_delay_s": each.centre_delay_s}
    return ends | asdict(each.figures) | extra


def _finite(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if is_dataclass(value):
        value = shown_fields(value)
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
