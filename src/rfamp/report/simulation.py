"""The files of a simulated design."""

from rfamp.analysis.simulate import Result
from rfamp.engines.netlist import export_deck
from rfamp.files.results import csv_text, json_text, result_data, touchstone_text
from rfamp.report.axes import image_bytes
from rfamp.report.comparison import plot_bench, residual_csv
from rfamp.report.plots import plot as plot


def files(result: Result) -> dict[str, str | bytes]:
    design = result.design
    contents: dict[str, str | bytes] = {}
    if not design.circuit.data_blocks:
        contents["cir"] = export_deck(design.circuit, design.sweep, design.title, design.routes[0])
    if result.response.transfer == "power":
        contents[f"s{len(design.circuit.ports)}p"] = touchstone_text(result)
    contents["csv"] = csv_text(result)
    contents["json"] = json_text(result_data(result))
    contents["png"] = image_bytes(plot(result))
    if result.bench:
        contents["bench.csv"] = residual_csv([(each.name, each.overlay) for each in result.bench])
        contents["bench.png"] = image_bytes(plot_bench(result))
    return {f"{design.name}.{suffix}": content for suffix, content in contents.items()}
