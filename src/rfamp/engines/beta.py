"""A specimen of a transistor whose current gain differs from its model's."""

import re
from dataclasses import replace
from functools import partial

from rfamp.circuit.model import SpiceModel
from rfamp.errors import InputError, quoted

_CARD = re.compile(r"^[ \t]*\.model\s+\S+\s+(?:npn|pnp)\b.*", re.IGNORECASE | re.MULTILINE)
_SETTING = re.compile(r"\b(bf|ise)(?:\s*=\s*|\s+)(\{[^}]*\}|'[^']*'|[^\s,()]+)", re.IGNORECASE)
_COMMENT = re.compile(r"^[ \t]*\*.*\n?|;.*|\s\$\s.*", re.MULTILINE)
_DEFAULT_BF = 100


def with_scaled_beta(model: SpiceModel, scale: float, name: str) -> SpiceModel:
    """The model under a new name, with both parts of its forward base current divided by `scale`.

    The old text is nested in the new subcircuit, so that its names clash with nothing.
    """
    text = re.sub(r"\n\s*\+", " ", _COMMENT.sub("", model.text))
    text, cards = _CARD.subn(partial(_scaled_card, scale=scale), text)
    if not cards:
        raise InputError(
            f"the model {quoted(model.name)} has no NPN or PNP card, so its hFE cannot be varied; "
            "remove its hFE range"
        )
    pins = " ".join(f"p{index}" for index in range(len(model.pins)))
    lines = [f".subckt {name} {pins}", text.strip(), f"X1 {pins} {model.name}", ".ends"]
    return replace(model, name=name, text="\n".join(lines))


def _scaled_card(card: re.Match[str], scale: float) -> str:
    def scaled(setting: re.Match[str]) -> str:
        key, value = setting[1], setting[2].strip("{}'")
        return f"{key}={{({value})*{scale if key.lower() == 'bf' else 1 / scale:.9g}}}"

    keyword, name, kind, *rest = re.sub(r"\b(npn|pnp)\s*\(", r"\1 ( ", card[0], flags=re.I).split()
    settings = " ".join(rest)
    if settings.startswith("("):
        settings = settings[1:].removesuffix(")")
    if not any(key.lower() == "bf" for key, _ in _SETTING.findall(settings)):
        settings += f" bf={_DEFAULT_BF}"
    return f"{keyword} {name} {kind} ({_SETTING.sub(scaled, settings)})"
