"""How long a large building takes, from its file to the result (the best of three runs).

Every floor has its own cable lengths, so that no run is a copy of another.
"""

import random
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import rfamp
from rfamp.files.building import load_building

CHANNELS = [*range(5, 13), *range(21, 53)]
HEAD = """format = 1
[building]
channels = [{channels}]
[building.catalogue.amplifier]
head = {{ per_channel = true, gain = 45, max_trim = 20, noise_figure = 8, max_output = 130 }}
riser = {{ gain = 45, max_trim = 15, noise_figure = 8, max_output = 140 }}
[building.lines]
drop = [{{ cable = "5C-2V", length = "4 m" }}, {{ outlet = "end" }}]
"""


def building_text(risers: int) -> str:
    """Each riser has an amplifier, and 5 floors with 2 runs of 10 outlets."""
    draw = random.Random(0).uniform

    def cable(kind: str, low_m: float, high_m: float) -> str:
        return f'{{ cable = "{kind}", length = "{draw(low_m, high_m):.1f} m" }}'

    def split(lines: list[str]) -> str:
        if len(lines) == 1:
            return lines[0]
        ways = 2 if len(lines) < 4 else 4
        parts = ", ".join(f"[{split(lines[way::ways])}]" for way in range(ways))
        return f'{{ splitter = "{ways}-way", to = [{parts}] }}'

    def run() -> str:
        room = f'[{cable("7C-2V", 3, 5)}, {{ tap = "1x14", to = "drop" }}]'
        return f'{{ line = {room}, name = "room", repeat = 10 }}, {{ terminator = true }}'

    def riser(number: int) -> str:
        floors = [
            f'{cable("10C-2V", 3, 20)}, {{ pad = "0 dB" }}, {split([run(), run()])}'
            for _ in range(5)
        ]
        booster = '{ pad = "0 dB" }, { equaliser = "0 dB" }, { amplifier = "riser" }'
        parts = f"{cable('10C-2V', 10, 60)}, {booster}, {split(floors)}"
        return f'{{ name = "riser {number}", line = [{parts}] }}'

    channels = ", ".join(f'{{ channel = "E{n}", level = {draw(70, 76):.1f} }}' for n in CHANNELS)
    tree = split([riser(number + 1) for number in range(risers)])
    return HEAD.format(channels=channels) + f'main = [{{ amplifier = "head" }}, {tree}]\n'


def best_s(job: Callable[[Path], object], risers: int) -> float:
    times = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "tower.toml")
        path.write_text(building_text(risers))
        for _ in range(3):
            start = time.perf_counter()
            job(path)
            times.append(time.perf_counter() - start)
    return min(times)


def plan_and_judge(path: Path) -> None:
    assert rfamp.budget(rfamp.plan(path)).passed


if __name__ == "__main__":
    for name, job, risers, target_s in (
        ("budget", rfamp.budget, 100, 2),
        ("plan", plan_and_judge, 10, 10),
    ):
        took_s, base_s = best_s(job, risers), best_s(job, risers // 10)
        label = f"{name} of {100 * risers:,} outlets / of {10 * risers:,}, on 40 channels"
        print(f"{label:<58}{took_s / base_s:6.2f}  ({took_s:.2f} s) target < {target_s} s")
    read_s, whole_s = best_s(load_building, 100), best_s(rfamp.budget, 100)
    print(f"{'of that budget, reading its file':<58}{read_s / whole_s:6.2f}  ({read_s:.2f} s)")
