from importlib import import_module
from pathlib import Path
from threading import Thread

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

    # Another process does the simulating, so the plot's imports cost nothing meanwhile.
    plotting = Thread(target=import_module, args=["matplotlib.figure"])
    plotting.start()
    with progress_bars():
        result = simulate(design, engine=engine, distortion=at or distortion)
    plotting.join()
    show_result(result, write_results(result, out), json)
