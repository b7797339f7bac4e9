"""Fitted parameters as a plain SPICE subcircuit with pins C B E."""

import textwrap
from collections.abc import Mapping

from rfamp.devices.gummel_poon import FIXED
from rfamp.engines.netlist import number

_PACKAGE = {
    "LB": "B b1",
    "LBW": "b1 b2",
    "LC": "C c1",
    "LE": "e1 E",
    "CB": "B E",
    "CC": "C E",
    "CBE": "b1 e1",
    "CBC": "b1 c1",
    "CCE": "c1 e1",
}
_CURRENTS = ("IS", "IKF", "ITF")


def subcircuit_text(name: str, kind: str, parameters: Mapping[str, float]) -> str:
    """`name` must be a plain identifier."""
    chip = {key: value for key, value in parameters.items() if key not in _PACKAGE} | FIXED
    settings = " ".join(f"{key}={number(value)}" for key, value in chip.items())
    lines = [
        f".subckt {name} C B E",
        *(f"{key} {nodes} {number(parameters[key])}" for key, nodes in _PACKAGE.items()),
        f"Q1 c1 b2 e1 {name}_chip",
        f".model {name}_chip {kind.upper()} (",
        *(f"+ {line}" for line in textwrap.wrap(f"{settings})", 76, break_on_hyphens=False)),
        f".ends {name}",
    ]
    return "\n".join(lines) + "\n"


def in_parallel(parameters: Mapping[str, float], count: int) -> dict[str, float]:
    """The parameters of `count` equal parts side by side, each with its own leads."""

    def factor(key: str) -> float:
        if key in _CURRENTS or key.startswith("C"):
            return count
        return 1 / count if key[0] in "RL" else 1

    return {key: float(f"{value * factor(key):.6g}") for key, value in parameters.items()}
