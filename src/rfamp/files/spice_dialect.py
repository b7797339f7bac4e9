"""One card in a PSpice or LTspice dialect, taken apart and put into words that ngspice reads."""

import re
from typing import NamedTuple

from rfamp.errors import quoted
from rfamp.files.spice_cards import MAX_DEPTH, Card, Scope

# Each accepted type, and ngspice's word for it. Code models and numerical devices read files.
_NATIVE = "NPN PNP D R C L SW CSW NJF PJF NMF PMF NMOS PMOS VDMOS LTRA"
_TYPES = {t: t for t in _NATIVE.split()} | {"LPNP": "PNP", "RES": "R", "CAP": "C", "IND": "L"}
_NODE_COUNTS = {"K": 0, "J": 3, "Z": 3} | dict.fromkeys("RCLVIDBFHW", 2) | dict.fromkeys("STO", 4)
_NUMBER = r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?"
_SCALES = {"t": 1e12, "g": 1e9, "meg": 1e6, "k": 1e3, "mil": 25.4e-6, "m": 1e-3, "u": 1e-6}
_SCALES |= {"n": 1e-9, "p": 1e-12, "f": 1e-15}
_WORD = re.compile(r"(?:\{[^{}]*\}|'[^']*'|[^\s(),=])+|=")
_TEXT_SETTINGS = re.compile(r"\b(?:mfg|type|pn|description) ?= ?(?:\"[^\"]*\"|[^\s()]*)", re.I)
_TOLERANCES = re.compile(rf"\b(?:dev|lot)(?:/\w+)* ?=? ?{_NUMBER}[a-z]* ?%?", re.I)


class Model(NamedTuple):
    type: str
    settings: dict[str, str]  # by upper-case name; a flag's value is empty


class Part(NamedTuple):
    """An element line. `uses` is its model or subcircuit, where that must follow the nodes."""

    name: str
    nodes: tuple[str, ...]
    uses: str
    rest: str


def spice_number(text: str) -> float | None:
    """The value of ``4.7k`` or ``10pF``; None for an expression."""
    match = re.fullmatch(rf"({_NUMBER})(meg|mil|[tgkmunpf])?[a-z]*", text.lower())
    return float(match[1]) * _SCALES.get(match[2], 1) if match else None


def expression(text: str, card: Card) -> str:
    """Values and formulas, which may hold only what arithmetic needs."""
    if odd := re.search(r"[^\w .+\-*/^(){}=,<>!?:&|']|\b\w*file\w* ?=|//", text, re.A | re.I):
        raise card.error(
            f"{quoted(odd[0])} is not accepted in a model, which holds only names, numbers and "
            "formulas; remove it"
        )
    # ngspice would read LTspice's 4k7 as 4k.
    text = re.sub(r"(?i)(?<![\w.])(\d+)(meg|[gkmunpfr])(\d+)\b", r"\1.\3\2", text)
    return re.sub(r"(?i)\bif ?\(", "ternary_fcn(", text)


def read_model(card: Card, scope: Scope, depth: int = 0) -> Model:
    """A ``.model`` card, without makers' notes and tolerances, and with ``AKO:`` filled in."""
    body = _TOLERANCES.sub(" ", _TEXT_SETTINGS.sub(" ", card.text.split(maxsplit=2)[2]))
    model = Model("", {})
    if kin := re.match(r"(?i)ako: ?([^\s(]+)", body):
        parent = scope.model(kin[1])
        if parent is None or depth > MAX_DEPTH:
            raise card.error(f"the model {quoted(kin[1])} is missing; add it, or .include its file")
        model, body = read_model(parent, scope, depth + 1), body[kin.end() :]
    words = _WORD.findall(body)
    if words[:1] and words[0].upper() in _TYPES and words[1:2] != ["="]:
        model = Model(_TYPES[words.pop(0).upper()], model.settings)
    if not model.type:
        raise card.error(
            f"a model of type {quoted(''.join(words[:1]))} is not accepted; "
            f"use one of {', '.join(_TYPES)}"
        )
    rest = iter(word for word in words if word != "=")
    for key in rest:
        if key.lower() in ("pchan", "nchan"):
            model.settings[key.upper()] = ""
            continue
        value = expression(next(rest, ""), card)
        if not re.fullmatch(r"[A-Za-z]\w*", key, re.A) or not _is_value(value, scope):
            raise card.error(
                f"{quoted(f'{key}={value}')} is not a parameter with a number; "
                "write it like BF=100, with a decimal point"
            )
        model.settings[key.upper()] = f"{{{value}}}" if value[0].isalpha() else value
    return model


def read_header(card: Card) -> tuple[list[str], str]:
    """The pins of a ``.subckt`` card, and its default parameters."""
    pins, defaults = _before_parameters(card.text.split(maxsplit=2)[2])
    return pins, expression(defaults, card)


def read_part(card: Card, scope: Scope) -> Part:
    name, _, body = card.text.partition(" ")
    letter = name[0].upper()
    if letter == "X":
        words, rest = _before_parameters(body)
        return Part(name, tuple(words[:-1]), "".join(words[-1:]), rest)
    words = _unbracketed(body).split()
    if letter in "QM":  # a substrate or a thermal node may come before the model
        known = (n for n in range(3, min(len(words), 7)) if scope.model(words[n]))
        count = next(known, max(3, sum(w[0].isalpha() for w in words[3:5]) + 2))
        words[:count] = [word.strip("[]") for word in words[:count]]
    elif letter in "EG":
        count = 2 if re.match(r"(?i)(value|vol|cur|poly|table)\b", " ".join(words[2:])) else 4
    elif letter in _NODE_COUNTS:
        count = _NODE_COUNTS[letter]
    else:
        raise card.error(
            f"{quoted(name)} is not a kind of element that a model may hold; "
            "if the line is a comment, begin it with *"
        )
    if len(words) <= count:
        raise card.error(f"{quoted(name)} lacks a node, or its value or model; complete the line")
    uses = words[count] if letter in "QMDJZSO" else ""
    return Part(name, tuple(words[:count]), uses, " ".join(words[count + bool(uses) :]))


def with_losses(part: Part) -> list[Part]:
    """The part, and as parts of their own the parasitics that LTspice writes on its line."""
    pattern = re.compile(r"(?i)\b([rl]ser|[rc]par) ?= ?(\{[^{}]*\}|\S+)")
    (start, end), parts = (*part.nodes, "", "")[:2], []
    for key, value in pattern.findall(part.rest) if part.name[0].upper() in "LCV" else ():
        name = f"{key.capitalize()}_{part.name}"
        if spice_number(value) == 0:
            continue
        if key.lower().endswith("ser"):
            parts.append(Part(name, (name, end), "", value))
            end = name
        else:
            parts.append(Part(name, part.nodes, "", value))
    nodes = (start, end) if parts else part.nodes
    return [part._replace(nodes=nodes, rest=pattern.sub("", part.rest).strip()), *parts]


def _is_value(text: str, scope: Scope) -> bool:
    if text[:1].isalpha():
        cards = (c for s in scope.outward() for c in (s.header, *s.parameters) if c)
        return any(re.search(rf"(?i)\b{re.escape(text)} ?=", card.text) for card in cards)
    return text[:1] in ("{", "'") or spice_number(text) is not None


def _before_parameters(text: str) -> tuple[list[str], str]:
    start = re.search(r"(?i)\bparams ?:|(?<!\S)[^\s=]+ ?=", text)
    names, rest = (text[: start.start()], text[start.start() :]) if start else (text, "")
    return _unbracketed(names).split(), re.sub(r"(?i)^params ?: ?", "", rest)


def _unbracketed(text: str) -> str:
    """Nodes may be written as ``(1,2)``; a bracket inside a name, as KiCad's, is part of it."""
    while match := re.match(r"((?:[^\s(){}=]+ ){0,4})\(([^(){}=]*[ ,][^(){}=]*)\) ?", text):
        if re.search(r"(?i)\b(sin|pulse|pwl|exp|sffm|poly|table) $", match[1]):
            break
        text = f"{match[1]}{' '.join(match[2].replace(',', ' ').split())} {text[match.end() :]}"
    return text
