"""Draw what `rfamp.progress` reports as bars, where standard error is a terminal."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskID, TextColumn, TimeRemainingColumn

from rfamp.progress import LOGGER


class _Bars(logging.Handler):
    def __init__(self, display: Progress) -> None:
        super().__init__()
        self.display = display
        self.tasks: dict[str, TaskID] = {}

    def emit(self, record: logging.LogRecord) -> None:
        arguments: Any = record.args
        label, done, total = arguments
        if label not in self.tasks:
            self.display.start()
            self.tasks[label] = self.display.add_task(label)
        self.display.update(self.tasks[label], completed=done, total=total, visible=done < total)


@contextmanager
def progress_bars() -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TimeRemainingColumn())
    display = Progress(*columns, console=Console(stderr=True), transient=True)
    handler = _Bars(display)
    LOGGER.addHandler(handler)
    LOGGER.setLevel(logging.INFO)
    try:
        yield
    finally:
        LOGGER.setLevel(logging.NOTSET)
        LOGGER.removeHandler(handler)
        if handler.tasks:
            display.stop()
