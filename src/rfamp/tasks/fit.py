"""Fit a SPICE model to a transistor's data, and write it."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from rfamp.devices.fit import Fit, derived, fit
from rfamp.errors import InputError
from rfamp.files.disk import PathLike, write_file
from rfamp.files.shipped import shipped_folder
from rfamp.files.spice_extract import plain_name
from rfamp.files.transistor import TransistorTable, model_text, read_part_file
from rfamp.files.transistor_tables import joined, read_sweeps


def fit_transistor(*data: PathLike, decimal: str | None = None, **figures: Any) -> Fit:
    """Fit one Gummel-Poon transistor with its package to every bias point in `data`.

    Each of `data` is a table, a Touchstone file (``"part.s2p@6V,10mA"``), a part file, or the name
    of a shipped part. `figures` are keys of a part file, and win over that file's.
    """
    keys: dict[str, Any] = {}
    sources: list[tuple[str, Path]] = []
    for source in [os.fspath(each) for each in data]:
        if path := _part_file(source):
            keys |= read_part_file(path)
            sources += [(name, path.parent) for name in keys.pop("data", ())]
            if "derived_from" in keys:
                keys["derived_from"] = str(path.parent / keys["derived_from"])
        else:
            sources.append((source, Path()))
    given = TransistorTable.read(keys | {k: v for k, v in figures.items() if v is not None})
    sheet = given.sheet()
    name = plain_name(given.name or (Path(data[0]).stem.partition(".")[0] if data else "part"))
    if given.derived_from:
        if "derived_from" in read_part_file(Path(given.derived_from)):
            raise InputError("this part is itself derived; name its chip", file=given.derived_from)
        return derived(fit_transistor(given.derived_from), name, given.chips, sheet)
    if not sources:
        raise InputError("there are no S-parameters; name a table or Touchstone files")
    sweeps = [sweep for each in sources for sweep in read_sweeps(*each, decimal)]
    table = replace(joined(sweeps), kind=given.polarity)
    low, high = given.band or (0, float("inf"))
    table = table.take((table.frequency_hz >= low) & (table.frequency_hz <= high))
    noted = [n for sweep in sweeps for n in sweep.noise if low <= n.frequency_hz <= high]
    noise = sheet.noise or tuple(noted[:: len(noted) // 12 + 1])
    return fit(name, table, replace(sheet, noise=noise))


def write_fit(result: Fit, path: PathLike, *, overwrite: bool = False) -> list[Path]:
    """Write the model to `path`, and its plot beside it as NAME.fit.png."""
    from rfamp.report.axes import image_bytes
    from rfamp.report.fit import plot

    picture = image_bytes(plot(result))
    library = write_file(Path(path), model_text(result), overwrite=overwrite)
    return [library, write_file(library.with_suffix(".fit.png"), picture, overwrite=True)]


def _part_file(source: str) -> Path | None:
    if source.lower().endswith(".toml"):
        return Path(source)
    shipped = {path.stem: path for path in shipped_folder("models").glob("*.toml")}
    return None if os.path.lexists(source) else shipped.get(source.lower())
