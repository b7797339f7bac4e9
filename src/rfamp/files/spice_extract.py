"""Write out one subcircuit of a library, with all that it needs and under names of its own.

The text is built anew from the parts that were understood; no line is passed on as it stood.
"""

import re
import textwrap
from collections.abc import Iterator, Sequence

from rfamp.errors import quoted
from rfamp.files.spice_cards import MAX_DEPTH, Card, Scope
from rfamp.files.spice_dialect import (
    Model,
    Part,
    expression,
    read_header,
    read_model,
    read_part,
    with_losses,
)

MAX_ELEMENTS = 5000  # with every subcircuit expanded
_RATINGS = ("VCEO", "ICRATING", "IAVE", "VPK")  # LTspice's notes for its parts list


class Names:
    """Gives each name a plain one, which no other has. SPICE ignores case."""

    def __init__(self, prefix: str = "") -> None:
        self.prefix = prefix
        self.given: dict[str, str] = {}
        self.taken: set[str] = set()

    def __call__(self, name: str) -> str:
        if name.lower() not in self.given:
            base = new = self.prefix + re.sub(r"\W", "_", name, flags=re.A)[:60]
            while new.lower() in self.taken:
                new = f"{base}_{len(self.taken)}_{len(new)}"
            self.taken.add(new.lower())
            self.given[name.lower()] = new
        return self.given[name.lower()]


def plain_name(name: str) -> str:
    """An identifier for a subcircuit, such as BFR92A_PLP for BFR92A/PLP."""
    plain = re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")[:40]
    return plain if plain[:1].isalpha() and plain.lower() != "gnd" else f"part_{plain}"


def parts_of(scope: Scope) -> Iterator[tuple[Card, Part]]:
    for card in scope.elements:
        for part in with_losses(read_part(card, scope)):
            yield card, part


def model_of(part: Part, card: Card, scope: Scope) -> Model:
    definition = scope.model(part.uses)
    if definition is None:
        raise _missing("model", part, card)
    return read_model(definition, scope)


def subcircuit_of(part: Part, card: Card, scope: Scope) -> Scope:
    inner = scope.subcircuit(part.uses)
    if inner is None or inner.header is None:
        raise _missing("subcircuit", part, card)
    if len(pins := read_header(inner.header)[0]) != len(part.nodes):
        raise card.error(
            f"{quoted(part.name)} has {len(part.nodes)} nodes, and {quoted(part.uses)} has "
            f"{len(pins)} pins; give a node for each"
        )
    return inner


def flattened(top: Scope) -> list[tuple[Part, Model | None]]:
    """Every element under `top` with its model, on lower-case nodes that are unique in it."""
    found: list[tuple[Part, Model | None]] = []

    def visit(scope: Scope, outer: dict[str, str], path: tuple[Scope, ...]) -> None:
        prefix = f"{len(found)} " if path else ""
        for card, part in parts_of(scope):
            nodes = tuple(outer.get(node.lower(), prefix + node.lower()) for node in part.nodes)
            is_call = part.name[0] in "Xx"
            model = model_of(part, card, scope) if part.uses and not is_call else None
            found.append((part._replace(nodes=nodes), model))
            if len(found) > MAX_ELEMENTS:
                raise card.error(f"over the limit of {MAX_ELEMENTS} elements; simplify the model")
            if is_call:
                inner = subcircuit_of(part, card, scope)
                if inner in (*path, scope) or len(path) >= MAX_DEPTH:
                    raise card.error(
                        f"{quoted(part.uses)} contains itself, or is nested over {MAX_DEPTH} "
                        "deep; flatten it"
                    )
                pins = [pin.lower() for pin in read_header(inner.header or card)[0]]
                visit(inner, dict(zip(pins, nodes, strict=True)) | {"0": "0"}, (*path, scope))

    visit(top, {}, ())
    return found


def extract(top: Scope, name: str, pins: Sequence[Sequence[str]]) -> str:
    """`top` as the subcircuit `name`. Each of `pins` lists those of its pins that are joined."""
    helpers: dict[Scope, str] = {top: name}
    helper_name = Names(f"{name}__")
    queue, lines = [top], []
    for scope in queue:
        assert scope.header is not None
        own_pins, defaults = read_header(scope.header)
        groups = pins if scope is top else [[pin] for pin in own_pins]
        node, element, model_name = Names(), Names(), Names("m_")
        header = " ".join(node(group[0]) for group in groups)
        lines.append(f".subckt {helpers[scope]} {header}{defaults and f' params: {defaults}'}")
        lines += _parameters(scope, defaults)
        for first, *others in groups:  # a short would put two lead inductances in a loop
            lines += [f"{element(f'Rjoin {p}')} {node(p)} {node(first)} 1e-3" for p in others]
        models: dict[str, Model] = {}
        for card, part in parts_of(scope):
            uses, rest = "", _renamed(part, node, element).split()
            if part.name[0] in "Xx":
                inner = subcircuit_of(part, card, scope)
                if inner not in helpers:
                    helpers[inner] = helper_name(f"{inner.name}_{len(helpers)}")
                    queue.append(inner)
                uses = helpers[inner]
            elif part.uses:
                uses = model_name(part.uses)
                models[uses] = model_of(part, card, scope)
            for index, word in enumerate(rest[:2] if part.name[0] in "RCLWrclw" else ()):
                if not word[0].isdigit() and (definition := scope.model(word)):
                    rest[index] = model_name(word)
                    models[rest[index]] = read_model(definition, scope)
            words = [element(part.name), *map(node, part.nodes), uses]
            lines.append(" ".join(filter(None, [*words, expression(" ".join(rest), card)])))
        lines += [line for key, model in models.items() for line in _model_lines(key, model)]
        lines.append(f".ends {helpers[scope]}")
    return "\n".join(lines) + "\n"


def _missing(what: str, part: Part, card: Card) -> Exception:
    return card.error(
        f"the {what} {quoted(part.uses)} of {quoted(part.name)} is missing; "
        "add it, or .include its file"
    )


def _renamed(part: Part, node: Names, element: Names) -> str:
    """What follows the nodes, with the plain names of the nodes and elements that it mentions."""
    letter, rest = part.name[0].upper(), part.rest
    if poly := re.match(r"(?i)poly ?\( ?(\d{1,2}) ?\)(.*)", rest):
        count, rename = (2 * int(poly[1]), node) if letter in "EG" else (int(poly[1]), element)
        words = re.sub(r"[(),]", " ", poly[2]).split()
        return " ".join([f"poly({poly[1]})", *map(rename, words[:count]), *words[count:]])
    if letter in "KFHW":
        words = rest.split()
        count = len(words) - 1 if letter == "K" else 1
        return " ".join([*map(element, words[:count]), *words[count:]])

    def probe(match: re.Match[str]) -> str:
        rename = node if match[1] in "vV" else element
        return f"{match[1]}({','.join(rename(word.strip()) for word in match[2].split(','))})"

    return re.sub(r"\b([vViI])\(([^()]+)\)", probe, rest)


def _parameters(scope: Scope, defaults: str) -> list[str]:
    """Those in reach, as the subcircuit's own: left global, two files' would clash."""
    lines: dict[str, str] = {}
    for outer in reversed(list(scope.outward())):
        for card in outer.parameters:
            body = card.text.partition(" ")[2]
            if card.keyword == ".func":
                lines[body.partition("(")[0].lower() + "()"] = f".func {expression(body, card)}"
                continue
            pieces = re.split(r"\b([A-Za-z_]\w*) ?=(?!=)", body)
            for key, value in zip(pieces[1::2], pieces[2::2], strict=True):
                if not re.search(rf"(?i)\b{key} ?=", defaults):
                    formula = expression(value, card).strip(" ,{}'")
                    lines[key.lower()] = f".param {key}={{{formula}}}"
    return list(lines.values())


def _model_lines(name: str, model: Model) -> list[str]:
    settings = {"BF": "100"} if model.type in ("NPN", "PNP") else {}  # SPICE's default, to vary
    settings |= {key: value for key, value in model.settings.items() if key not in _RATINGS}
    words = " ".join(f"{key}={value}" if value else key for key, value in settings.items())
    wrapped = textwrap.wrap(f"{words})", 90, break_long_words=False, break_on_hyphens=False)
    return [f".model {name} {model.type} (", *(f"+ {line}" for line in wrapped)]
