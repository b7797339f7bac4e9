"""Plot and write whatever a library call gave."""

import importlib
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rfamp.errors import InputError
from rfamp.files.disk import PathLike, write_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# For each kind of result, the module in `report` that has its `plot` and, if it has files, `files`.
# They are imported on demand, so that a command loads only its own.
_REPORTERS = {
    "Result": "simulation",
    "Yield": "yields",
    "Fit": "fit",
    "Measured": "measured",
    "Comparison": "comparison",
    "Budget": "budget",
}


def plot(result: object) -> "Figure":
    """A Matplotlib figure of a simulation, fit, measurement, comparison, yield or budget."""
    figure: Figure = _reporter(result, "plot")(result)
    return figure


def write_results(result: object, folder: PathLike) -> list[Path]:
    """Write into the folder the files that the result's command writes, over earlier ones."""
    contents = _reporter(result, "files")(result)
    return [write_file(Path(folder, name), data, overwrite=True) for name, data in contents.items()]


def _reporter(result: object, job: str) -> Any:
    name = _REPORTERS.get(type(result).__name__)
    found = name and getattr(importlib.import_module(f"rfamp.report.{name}"), job, None)
    if not found:
        raise InputError(f"a {type(result).__name__} has no {job}; give a result, as of simulate()")
    return found
