"""What the benchmarks share. Importing it first keeps NumPy on one core."""

import os
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"


def best_s(work, runs=3):
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def show(label, took_s, base_s, target=""):
    print(f"{label:<58}{took_s / base_s:6.2f}  ({took_s:.2f} s) {target}")
