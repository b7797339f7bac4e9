"""The errors that rfamp raises on purpose. Each knows its command-line exit status."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike


class RfampError(Exception):
    """Root of rfamp's errors. It prints as ``file: place: cause; cure``."""

    exit_status = 2

    def __init__(self, message: str, *, file: str | PathLike[str] = "", place: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.file = str(file)
        self.place = place

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.message) if part)


class InputError(RfampError, ValueError):
    """A file, value or option cannot be used."""


class SpecificationError(RfampError):
    """The request is well formed, but no circuit meets it."""

    exit_status = 1


class SimulatorError(RfampError):
    """The simulator is missing, crashed, hung or could not solve the circuit."""

    exit_status = 3


@contextmanager
def located(*, file: str | PathLike[str] = "", place: str = "") -> Iterator[None]:
    """Add the file and the outer part of the place to errors raised inside.

    An error that already names a file, such as an included one, is left as it is.
    """
    try:
        yield
    except RfampError as error:
        if not error.file:
            error.file = str(file)
            error.place = ".".join(part for part in (place, error.place) if part)
        raise


def suggest(word: str, known: Iterable[str]) -> str:
    """The cure for an unknown name: the nearest known one, or else all of them."""
    names = {name.lower(): name for name in known}
    if close := difflib.get_close_matches(word.lower(), names, n=1):
        return f'did you mean "{names[close[0]]}"?'
    return "choose from " + ", ".join(names.values())


def quoted(value: object) -> str:
    """A user's value for a message: on one line, and short."""
    text = "".join(c if c.isprintable() else " " for c in str(value)[:61])
    return f'"{text[:57]}..."' if len(text) > 60 else f'"{text}"'
