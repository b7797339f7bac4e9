"""Write a plan into a building's file, and keep the user's comments and layout."""

import json
from collections.abc import Sequence
from typing import Any

import tomlkit

from rfamp.errors import InputError
from rfamp.files.editing import editable
from rfamp.files.tables import MAX_FILE_BYTES
from rfamp.matv.model import Building, Part

_HEADING = "# Chosen by `rfamp budget --plan`. Each entry overrides the lines at one place."


def planned_text(building: Building, cured: Sequence[int]) -> str:
    """With ``[settings]`` for each part that differs from its line.

    `cured` counts the ``[[check]]`` tables that are known misses no longer.
    """
    tree, document = building.tree, editable(building.text)
    _forget_misses(document, cured)
    old = document.get("settings", {})
    values = {
        name: value
        for name, part, step in zip(tree.names, tree.parts, tree.steps, strict=True)
        if (value := _setting(building, part)) != _setting(building, step.part) or name in old
    }
    if "settings" in document:
        for name, value in values.items():
            if name not in old or old[name] != tomlkit.value(value):
                old[name] = tomlkit.value(value)
        text = tomlkit.dumps(document)
    else:  # as text, since tomlkit takes long over thousands of keys
        rows = [f"{_string(name)} = {value}\n" for name, value in values.items()]
        text = tomlkit.dumps(document).rstrip("\n") + "\n"
        text += f"\n{_HEADING}\n[settings]\n{''.join(rows)}" if rows else ""
    if len(text.encode()) > MAX_FILE_BYTES:
        raise InputError("the planned file would be over the limit of 1 MB; shorten the names")
    return text


def _forget_misses(document: Any, cured: Sequence[int]) -> None:
    for index in sorted(cured, reverse=True):
        check = document["check"][index]
        for key in ("expect", "reason"):
            del check[key]


def _setting(building: Building, part: Part) -> str:
    if not part.amplifier:
        return _string(part.name)
    pairs = zip(building.channels, part.amplifier.trim_db, part.amplifier.carried, strict=True)
    trims = {channel.name: f'"{trim:.12g} dB"' for channel, trim, carried in pairs if carried}
    if len(set(trims.values())) == 1:
        return f"{{ trim = {trims.popitem()[1]} }}"
    listed = ", ".join(f"{tomlkit.key(name).as_string()} = {trim}" for name, trim in trims.items())
    return f"{{ trim = {{ {listed} }} }}"


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
