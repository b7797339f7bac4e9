"""Simulate a design, and write what came of it."""

from pathlib import Path

from rfamp.analysis.simulate import Result, run
from rfamp.engines.choice import choose_engine
from rfamp.engines.netlist import export_deck
from rfamp.errors import located
from rfamp.files.disk import PathLike, write_file
from rfamp.files.results import csv_text, json_text, result_data, touchstone_text
from rfamp.tasks.designs import DesignLike, as_design


def simulate(design: DesignLike, *, engine: str | None = None) -> Result:
    """Sweep a design and judge its checks.

    `engine` is "ngspice" or "linear". By default it is ngspice, or linear where that is missing.
    """
    design = as_design(design)
    chosen = choose_engine(design.circuit, engine)
    with located(file=design.path or design.name):
        return run(design, chosen)


def netlist(design: DesignLike) -> str:
    """The design as a deck that runs by itself in ``ngspice -b``."""
    design = as_design(design)
    with located(file=design.path or design.name):
        return export_deck(design.circuit, design.sweep, design.title, design.routes[0])


def write_results(result: Result, folder: PathLike) -> list[Path]:
    """Write NAME.cir, .sNp, .csv, .json and .png into the folder, over any from an earlier run."""
    from rfamp.report.axes import image_bytes
    from rfamp.report.plots import plot

    design = result.design
    contents: dict[str, str | bytes] = {}
    if not design.circuit.data_blocks:
        contents["cir"] = netlist(design)
    if result.response.transfer == "power":
        contents[f"s{len(design.circuit.ports)}p"] = touchstone_text(result)
    contents["csv"] = csv_text(result)
    contents["json"] = json_text(result_data(result))
    contents["png"] = image_bytes(plot(result))
    return [
        write_file(Path(folder, f"{design.name}.{suffix}"), content, overwrite=True)
        for suffix, content in contents.items()
    ]
