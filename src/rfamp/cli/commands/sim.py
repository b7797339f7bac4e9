from pathlib import Path

from rfamp.cli.options import (
    AtOption,
    DesignArgument,
    DistortionOption,
    EngineOption,
    FolderOption,
    JsonOption,
    warm_up,
)


def command(
    design: DesignArgument,
    out: FolderOption = Path("out"),
    engine: EngineOption = None,
    distortion: DistortionOption = False,
    at: AtOption = None,
    json: JsonOption = False,
) -> None:
    """Simulate a design; write its netlist, data and plot."""
    warm_up(engine)
    from rfamp.cli.bars import progress_bars
    from rfamp.cli.outcome import show_result
    from rfamp.tasks.output import write_results
    from rfamp.tasks.sim import simulate

    with progress_bars():
        result = simulate(design, engine=engine, distortion=at or distortion)
    show_result(result, write_results(result, out), json)
