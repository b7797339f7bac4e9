"""Run decks in the ngspice worker under a time limit, and turn its failures into errors."""

import atexit
import contextlib
import math
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from rfamp.engines.locate import find_library, install_step
from rfamp.errors import InputError, SimulatorError, quoted

if TYPE_CHECKING:
    from numpy.typing import NDArray

TIME_LIMIT_VARIABLE = "RFAMP_TIME_LIMIT"
DEFAULT_TIME_LIMIT_S = 60.0


class Step(NamedTuple):
    """ngspice commands, and the vectors to read once they have run."""

    commands: Sequence[str]
    vectors: Sequence[str]


class Outcome(NamedTuple):
    """For each step its vectors, or None if it gave none; and what ngspice complained of."""

    vectors: "list[list[NDArray[Any]] | None]"
    messages: list[str]


class Worker:
    """One process with libngspice in it."""

    def __init__(self, library: str) -> None:
        self.library, self.owner = library, os.getpid()
        self.folder = tempfile.TemporaryDirectory(prefix="rfamp-")
        # An empty folder for its home: a user's .spiceinit must not change results.
        environment = os.environ | {"HOME": self.folder.name, "OPENBLAS_NUM_THREADS": "1"}
        if library.startswith(str(Path(sys.prefix, "ngspice"))):  # unpacked beside what it needs
            folders = [str(Path(library).parent), os.environ.get("LD_LIBRARY_PATH", "")]
            environment["LD_LIBRARY_PATH"] = os.pathsep.join(filter(None, folders))
        self.log = Path(self.folder.name, "log")
        with self.log.open("wb") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-P", str(Path(__file__).with_name("worker.py")), library],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                cwd=self.folder.name,
                env=environment,
            )

    def run(self, deck: str, steps: Sequence[Step], time_limit_s: float) -> Outcome:
        requests, answers = self.process.stdin, self.process.stdout
        assert requests is not None and answers is not None
        expired = threading.Event()

        def expire() -> None:
            expired.set()
            self.process.kill()

        timer = threading.Timer(time_limit_s, expire)
        timer.start()
        try:
            pickle.dump((deck, [tuple(step) for step in steps]), requests)
            requests.flush()
            return Outcome(*pickle.load(answers))
        except (OSError, EOFError, pickle.UnpicklingError):
            if expired.is_set():
                raise SimulatorError(
                    f"ngspice did not finish within {time_limit_s:g} s and was stopped; check "
                    f"the models, or set {TIME_LIMIT_VARIABLE} to more seconds"
                ) from None
            words = self.log.read_text(errors="replace").strip().splitlines()[-1:]
            raise SimulatorError(
                f"ngspice crashed ({' '.join(words) or f'status {self.process.wait()}'}); "
                "check the models, or run `rfamp doctor`"
            ) from None
        finally:
            timer.cancel()

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            with contextlib.suppress(OSError):
                assert pipe is not None
                pipe.close()
        self.folder.cleanup()


# Starting a worker takes a hundred runs' time, so each process keeps one.
_worker: Worker | None = None
_lock = threading.RLock()


def start() -> Worker:
    """This process's worker. Calling this early lets it load while the caller does."""
    global _worker
    library = find_library()
    if library is None:
        raise SimulatorError(f"ngspice was not found; to get it, {install_step()}")
    with _lock:
        if _worker and (
            (_worker.library, _worker.owner) != (library, os.getpid())
            or _worker.process.poll() is not None
        ):
            stop()
        _worker = _worker or Worker(library)
        return _worker


@atexit.register
def stop() -> None:
    """End this process's worker, if it has one."""
    global _worker
    worker, _worker = _worker, None
    if worker and worker.owner == os.getpid():
        worker.close()


def run(deck: str, steps: Sequence[Step]) -> Outcome:
    """Load the deck and run the steps in order. A step that fails does not stop the others."""
    limit_s = _time_limit_s()
    with _lock:
        try:
            outcome = start().run(deck, steps, limit_s)
        except BaseException:
            stop()  # also on Ctrl-C: its late answer would be taken for the next one
            raise
        if outcome.vectors and all(vectors is None for vectors in outcome.vectors):
            stop()  # after a fatal error libngspice may refuse every later deck
        return outcome


def run_all(deck: str, steps: Sequence[Step]) -> "list[list[NDArray[Any]]]":
    """As `run`, where any failed step is an error."""
    outcome = run(deck, steps)
    done = [vectors for vectors in outcome.vectors if vectors is not None]
    if len(done) < len(steps):
        raise failure(outcome.messages)
    return done


def failure(messages: Iterable[str]) -> SimulatorError:
    """The error for a run without a result, in ngspice's own words."""
    words = [line for line in dict.fromkeys(messages) if line and not line.startswith("Note")]
    said = " / ".join(words[:6]) or "nothing"
    return SimulatorError(f"ngspice could not solve the circuit; it said: {said}")


def _time_limit_s() -> float:
    text = os.environ.get(TIME_LIMIT_VARIABLE) or DEFAULT_TIME_LIMIT_S
    with contextlib.suppress(ValueError):
        if 0 < float(text) < math.inf:
            return min(float(text), threading.TIMEOUT_MAX)
    raise InputError(f"{quoted(text)} is not a time; give seconds", place=TIME_LIMIT_VARIABLE)
