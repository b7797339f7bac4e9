"""How long commands take from a cold start, as ratios of wall time (the best of five runs)."""

import subprocess
import sys
import tempfile

from timing import best_s, show


def command_s(*arguments, runs=5):
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, *arguments]
        return best_s(
            lambda: subprocess.run(command, cwd=folder, check=True, capture_output=True), runs
        )


def rfamp_s(words, runs=5):
    return command_s("-m", "rfamp", *words.split(), runs=runs)


if __name__ == "__main__":
    imports_s, filter_s = command_s("-c", "import skrf, matplotlib.pyplot"), rfamp_s("sim vhfl")
    show("rfamp --help / importing scikit-rf and pyplot", rfamp_s("--help"), imports_s)
    show("rfamp sim vhfl / importing scikit-rf and pyplot", filter_s, imports_s, "target <= 2.5")
    for name, target in (("bfr90", 2), ("multiband-redesign", 3)):
        show(
            f"rfamp sim {name} / sim vhfl",
            rfamp_s(f"sim {name}", 3),
            filter_s,
            f"target <= {target}",
        )
    show("rfamp fit bfr90 / sim vhfl", rfamp_s("fit bfr90 -o x.lib", 1), filter_s, "target <= 10 s")
