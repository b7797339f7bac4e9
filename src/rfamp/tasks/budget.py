"""Work out and plan a building's TV distribution."""

from dataclasses import replace
from pathlib import Path

from rfamp.errors import located
from rfamp.files.building import load_building
from rfamp.files.building_text import planned_text
from rfamp.files.disk import PathLike, write_file
from rfamp.files.editing import moved
from rfamp.matv.budget import Budget, work_out
from rfamp.matv.model import Building
from rfamp.matv.planning import best_parts, without_cured_misses

BuildingLike = Building | PathLike


def as_building(design: BuildingLike) -> Building:
    return design if isinstance(design, Building) else load_building(design)


def budget(design: BuildingLike) -> Budget:
    """The level, C/N and tilt at every outlet of a building, and the verdict of each rule."""
    return work_out(as_building(design))


def plan(design: BuildingLike) -> Building:
    """The building with the taps, pads, equalisers and gains that give the widest level margin.

    `budget` and `check` take the result, and its `text` is the file with the choices added.
    If no choice keeps every rule, a `SpecificationError` names the outlets and a cure.
    """
    building = as_building(design)
    with located(file=building.path or building.name):
        planned, cured = without_cured_misses(best_parts(building))
        return replace(planned, text=planned_text(planned, cured), path=None)


def save_building(building: Building, path: Path, *, overwrite: bool) -> Building:
    """The building under the name of its new file."""
    text = moved(building.text, building.folder, path.parent)
    write_file(path, text, overwrite=overwrite)
    return replace(building, name=path.stem, path=path, text=text, folder=path.parent.absolute())
