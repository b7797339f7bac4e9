"""List, copy and save designs."""

from pathlib import Path

from rfamp.analysis.design import Design
from rfamp.errors import located
from rfamp.files.design import load_design
from rfamp.files.disk import PathLike, read_text, write_file
from rfamp.files.editing import moved
from rfamp.files.shipped import find_design, shipped_designs
from rfamp.files.tables import MAX_FILE_BYTES, parse_toml
from rfamp.matv.model import Building

DesignLike = Design | PathLike


def as_design(design: DesignLike) -> Design:
    return design if isinstance(design, Design) else load_design(design)


def list_designs() -> dict[str, str]:
    """The name and title of each shipped design."""
    return {
        name: parse_toml(read_text(path, MAX_FILE_BYTES)).get("title", name)
        for name, path in shipped_designs().items()
    }


def save_design(design: DesignLike | Building, path: PathLike, *, overwrite: bool = False) -> Path:
    """Write a design's file to `path`, comments and all. An existing file is kept unless told.

    The paths in it are rewritten, so that they lead to the same files from there.
    """
    if isinstance(design, Design | Building):
        text, folder = design.text, design.folder
    else:
        source = find_design(design)
        with located(file=source):
            text, folder = read_text(source, MAX_FILE_BYTES), source.parent
            parse_toml(text)
    return write_file(Path(path), moved(text, folder, Path(path).parent), overwrite=overwrite)
