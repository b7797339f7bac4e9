"""The process that holds libngspice, so that a crash or a hang in it cannot take rfamp down.

`session` runs this file as a script. It reads (deck, steps) from standard input and answers
with (outcomes, messages), both pickled; only its parent is on those pipes.
"""

import logging
import os
import pickle
import signal
import sys
import threading
import time
from collections import deque
from typing import Any

import numpy as np


class Simulator:
    """PySpice's shared-library mode, with failure judged by results and not by chatter."""

    def __init__(self, library: str) -> None:
        os.environ["NGSPICE_LIBRARY_PATH"] = library.replace("{", "{{").replace("}", "}}")
        logging.disable(logging.CRITICAL)  # "Unsupported Ngspice version"
        from PySpice.Spice.NgSpice.Shared import NgSpiceShared, ffi

        messages: deque[str] = deque(maxlen=200)

        # PySpice takes any line on stderr as fatal, and newer ngspice greets there.
        def send_char(shared: Any, message: str, _: int) -> int:
            shared._error_in_stderr = shared._error_in_stdout = False
            shared._stdout.clear()
            shared._stderr.clear()
            if message.startswith("stderr "):
                messages.append(message.removeprefix("stderr ").strip())
            return 0

        NgSpiceShared.send_char = send_char
        self.messages, self.ffi = messages, ffi
        self.shared = NgSpiceShared.new_instance()
        self.library = self.shared._ngspice_shared

    def run(self, deck: str, steps: list[tuple[Any, Any]]) -> tuple[list[Any], list[str]]:
        self.messages.clear()
        lines = [self.ffi.new("char[]", line.encode()) for line in deck.split("\n")]
        self.library.ngSpice_Circ(self.ffi.new("char *[]", [*lines, self.ffi.NULL]))
        outcomes = [self.step(commands, names) for commands, names in steps]
        messages = list(self.messages)
        self.library.ngSpice_Command(b"remcirc")
        return outcomes, messages

    def step(self, commands: list[str], names: list[str]) -> list[Any] | None:
        for command in commands:
            self.library.ngSpice_Command(command.encode())
        vectors = [self.vector(name) for name in names]
        self.library.ngSpice_Command(b"destroy all")
        return None if any(vector is None for vector in vectors) else vectors

    def vector(self, name: str) -> Any:
        info = self.library.ngGet_Vec_Info(name.encode())
        if info == self.ffi.NULL or not info.v_length:
            return None
        is_real = info.v_compdata == self.ffi.NULL
        data, dtype = (info.v_realdata, np.float64) if is_real else (info.v_compdata, np.complex128)
        size = info.v_length * (8 if is_real else 16)
        return np.frombuffer(self.ffi.buffer(data, size), dtype).copy()


def _leave_with_parent(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=_leave_with_parent, args=(os.getppid(),), daemon=True).start()
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # ngspice prints on the real standard output at times
    simulator = Simulator(sys.argv[1])
    while True:
        try:
            deck, steps = pickle.load(sys.stdin.buffer)
        except EOFError:
            os._exit(0)
        pickle.dump(simulator.run(deck, steps), answers)
        answers.flush()


if __name__ == "__main__":
    main()
