"""Change a design file's text, and keep the user's comments and layout."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import tomlkit

from rfamp.analysis.design import Place
from rfamp.files.shipped import shipped_folder
from rfamp.files.tables import plain_typography

_PATH_KEYS = ("model", "design", "file", "measured")


def editable(text: str) -> tomlkit.TOMLDocument:
    try:
        return tomlkit.parse(text)
    except tomlkit.exceptions.ParseError:
        return tomlkit.parse(plain_typography(text))


def moved(text: str, old_folder: Path, new_folder: Path) -> str:
    """The text with each relative path leading to the same file from `new_folder`.

    Shipped files are found from anywhere, so their paths stay as they are.
    """
    old_folder, new_folder = old_folder.resolve(), new_folder.resolve()
    if old_folder in (new_folder, shipped_folder("sims")):
        return text
    document = editable(text)
    for table in _tables(document):
        for key in _PATH_KEYS:
            name = table.get(key)
            is_relative = isinstance(name, str) and not Path(name).is_absolute()
            if is_relative and os.path.lexists(old_folder / name):
                table[key] = Path(os.path.relpath(old_folder / name, new_folder)).as_posix()
    return tomlkit.dumps(document)


def _tables(item: Any) -> Iterator[Any]:
    if isinstance(item, dict):
        yield item
    if isinstance(item, dict | list):
        for inner in list(item.values() if isinstance(item, dict) else item):
            yield from _tables(inner)


def with_entries(text: str, entries: Mapping[Place, str]) -> str:
    document = editable(text)
    for (*keys, last), value in entries.items():
        holder: Any = document
        for key in keys:
            holder = holder[key]
        holder[last] = value
    return tomlkit.dumps(document)


def with_expectations(text: str, reasons: Mapping[int, str]) -> str:
    """Make the checks at these indices known misses; or with an empty reason, ordinary ones."""
    document: Any = editable(text)
    for index, reason in reasons.items():
        check = document["check"][index]
        if reason:
            check["expect"], check["reason"] = "fail", reason
        else:
            del check["expect"], check["reason"]
    return tomlkit.dumps(document)
