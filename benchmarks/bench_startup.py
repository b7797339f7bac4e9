"""How long commands take from a cold start, as ratios of wall time (the best of five runs)."""

import subprocess
import sys
import tempfile
import time


def best_s(*arguments: str) -> float:
    times = []
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(5):
            start = time.perf_counter()
            command = [sys.executable, *arguments]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
            times.append(time.perf_counter() - start)
    return min(times)


def show(label: str, took_s: float, base_s: float, target: str = "") -> None:
    print(f"{label:<58}{took_s / base_s:6.2f}  ({took_s:.2f} s) {target}")


if __name__ == "__main__":
    imports_s = best_s("-c", "import skrf, matplotlib.pyplot")
    filter_s = best_s("-m", "rfamp", "sim", "vhfl")
    show(
        "rfamp --help / importing scikit-rf and pyplot", best_s("-m", "rfamp", "--help"), imports_s
    )
    show("rfamp sim vhfl / importing scikit-rf and pyplot", filter_s, imports_s, "target <= 2.5")
    for name, target in (("bfr90", 2),):
        took_s = best_s("-m", "rfamp", "sim", name)
        show(f"rfamp sim {name} / rfamp sim vhfl", took_s, filter_s, f"target <= {target}")
    took_s = best_s("-m", "rfamp", "fit", "bfr90", "-o", "fit.lib", "--force")
    show("rfamp fit bfr90 / rfamp sim vhfl", took_s, filter_s, "target <= 10 s")
