"""Share trials among processes, or a Dask cluster. Tallies come back in the trials' order."""

import contextlib
import os
import warnings
from collections.abc import Generator

from rfamp.analysis.trials import BLOCK, Plan, Tally, run
from rfamp.errors import InputError, SimulatorError, quoted


def tallies(plan: Plan, trials: int, jobs: int | None, scheduler: str | None) -> Generator[Tally]:
    """Close the generator to stop early: that also ends its processes."""
    size = 16 * BLOCK if plan.is_linear else 2 if len(plan.circuit.devices) > 6 else 8
    spans = [(start, min(start + size, trials)) for start in range(0, trials, size)]
    # The linear engine finishes before a second process has started.
    jobs = min(jobs or (1 if plan.is_linear else os.cpu_count() or 1), len(spans))
    if scheduler:
        yield from _on_cluster(plan, spans, scheduler)
    elif jobs == 1:
        yield from (run(plan, *span) for span in spans)
    else:
        yield from _on_cores(plan, spans, jobs)


def _on_cores(plan: Plan, spans: list[tuple[int, int]], jobs: int) -> Generator[Tally]:
    from joblib import Parallel, delayed
    from joblib.externals.loky import get_reusable_executor
    from joblib.externals.loky.process_executor import TerminatedWorkerError

    pool = Parallel(jobs, return_as="generator", batch_size=1, max_nbytes=None)
    results = pool(delayed(run)(plan, *span) for span in spans)
    try:
        for tally in results:  # noqa: UP028 (`yield from` would close it outside the filter below)
            yield tally
    except TerminatedWorkerError:
        raise SimulatorError("a worker was killed, perhaps for memory; lower --jobs") from None
    finally:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # that we did not use every result
            results.close()
        get_reusable_executor(reuse=True).shutdown(wait=True)


def _on_cluster(plan: Plan, spans: list[tuple[int, int]], scheduler: str) -> Generator[Tally]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "this needs Dask; run `pip install 'rfamp[cluster]'`", place="scheduler"
        ) from None
    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        cause = f"no Dask scheduler answers at {quoted(scheduler)}; start one, or check the address"
        raise InputError(cause, place="scheduler") from None
    with contextlib.closing(client):
        futures = [client.submit(run, plan, *span, pure=False) for span in spans][::-1]
        while futures:
            yield futures.pop().result()
