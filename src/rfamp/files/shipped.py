"""Where the designs and models that come with rfamp are."""

import os
from pathlib import Path

from rfamp.errors import InputError, quoted, suggest
from rfamp.files.disk import PathLike


def shipped_folder(name: str) -> Path:
    """``sims`` or ``models``: inside the package in a wheel, at the top in a checkout."""
    package = Path(__file__).resolve().parents[1]
    in_wheel = package / "shipped" / name
    return in_wheel if in_wheel.is_dir() else package.parents[1] / name


def shipped_designs() -> dict[str, Path]:
    paths = sorted(shipped_folder("sims").glob("*.toml"), key=lambda path: path.stem)
    return {path.stem: path for path in paths}


def find_data(name: str, folder: Path) -> Path:
    """A measured file: a path from `folder`, or else one that comes with the shipped designs."""
    shipped = shipped_folder("sims") / name
    return (
        shipped
        if os.path.lexists(shipped) and not os.path.lexists(folder / name)
        else folder / name
    )


def find_design(name: PathLike, folder: Path = Path()) -> Path:
    """The file that `name` means: a path from `folder`, or else a shipped design."""
    path, shipped = folder / name, shipped_designs()
    try:
        if path.exists() and not (path.is_dir() and name in shipped):
            return path
    except (OSError, ValueError):
        raise InputError(f"{quoted(name)} cannot be the name of a file; check it") from None
    if isinstance(name, str) and name.lower() in shipped:
        return shipped[name.lower()]
    if path.suffix or len(Path(name).parts) > 1:
        raise InputError(f'there is no file "{path}"; check the path')
    nearby = [file.name for file in folder.glob("*.toml")]
    cure = suggest(str(name), [*shipped, *nearby])
    raise InputError(f"there is no file or shipped design {quoted(name)}; {cure}")
