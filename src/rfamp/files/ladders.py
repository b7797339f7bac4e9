"""A ladder's arms as a design file lists them, read and written."""

from collections.abc import Sequence
from typing import Any

from rfamp.analysis.design import Place
from rfamp.circuit.ladder import Arm, Joined, Part, Position, usual_joining
from rfamp.circuit.model import UNIT_OF_KIND
from rfamp.circuit.validate import MAX_PARTS
from rfamp.errors import InputError, located
from rfamp.files.parts import RealParts, read_part, value_places
from rfamp.files.tables import Table, place_text
from rfamp.units import format_quantity


class ArmTable(Table):
    series: dict[str, Any] | None = None
    shunt: dict[str, Any] | None = None
    joined: Joined | None = None


def read_arms(
    tables: Sequence[ArmTable], defaults: RealParts, key: str = "ladder"
) -> tuple[tuple[Arm, ...], dict[str, Place]]:
    """The arms listed under `key`, and where each element's value is written."""
    if not 1 <= len(tables) <= MAX_PARTS:
        raise InputError(f"it has {len(tables)} arms; give 1 to {MAX_PARTS}", place=key)
    arms = []
    places: dict[str, Place] = {}
    for index, table in enumerate(tables):
        written = table.series or table.shunt
        if not written or (table.series is not None and table.shunt is not None):
            raise InputError(
                'an arm is either series or shunt, such as { series = { L1 = "252 nH" } }',
                place=place_text([key, index]),
            )
        position: Position = "series" if table.series else "shunt"
        parts = []
        for name, raw in written.items():
            place = (key, index, position, name)
            with located(place=place_text(place)):
                parts.append(read_part(name, raw, defaults))
            places |= {e: (*place, *keys) for e, keys in value_places(parts[-1], raw).items()}
        arms.append(Arm(position, table.joined or usual_joining(position), tuple(parts)))
    return tuple(arms), places


def ladder_lines(arms: Sequence[Arm], digits: int = 6) -> list[str]:
    """The TOML for synthesised arms, whose part names need no quoting."""
    lines = ["ladder = ["]
    for arm in arms:
        parts = ", ".join(f"{part.name} = {_values(part, digits)}" for part in arm.parts)
        unusual = len(arm.parts) > 1 and arm.joined != usual_joining(arm.position)
        joined = f', joined = "{arm.joined}"' if unusual else ""
        lines.append(f"  {{ {arm.position} = {{ {parts} }}{joined} }},")
    return [*lines, "]"]


def _values(part: Part, digits: int) -> str:
    texts = [f'"{format_quantity(v, UNIT_OF_KIND[part.kind], digits)}"' for v in part.values]
    return texts[0] if len(texts) == 1 else f"[{', '.join(texts)}]"
