from pathlib import Path

import typer

from rfamp.cli.options import DesignArgument, EngineOption, FolderOption, JsonOption, warm_up


def command(
    design: DesignArgument,
    out: FolderOption = Path("out"),
    engine: EngineOption = None,
    json: JsonOption = False,
) -> None:
    """Simulate a design; write its netlist, data and plot."""
    warm_up(engine)
    from rfamp.cli import show
    from rfamp.files.results import result_data
    from rfamp.report.summary import result_tables
    from rfamp.report.tables import tally
    from rfamp.tasks.sim import simulate, write_results

    result = simulate(design, engine=engine)
    written = write_results(result, out)
    if json:
        show.show_json(result_data(result) | {"files": [str(path) for path in written]})
    else:
        show.show_line(result.design.title, "bold")
        if result.design.notes:
            show.show_line(result.design.notes)
        show.show_tables(result_tables(result))
        print()
        show.show_line(f"{'OK' if result.passed else 'FAILED'}: {tally(result.verdicts)}", "bold")
        show.show_written(written)
    raise typer.Exit(0 if result.passed else 1)
