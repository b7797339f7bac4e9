"""The ``rfamp`` command. Nothing numeric is imported until a command runs."""

import atexit
import gc
import importlib
import logging
import os
import pkgutil
import sys
from typing import Annotated

import typer

from rfamp.cli import commands
from rfamp.errors import RfampError


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"rfamp {version('rfamp')}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """A SPICE-backed RF workbench. Start with: rfamp sim vhfl

    Exit status: 0 done, 1 a check fails or a specification cannot be met, 2 bad input,
    3 the simulator is missing or failed.
    """


def build_app() -> typer.Typer:
    app = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_options)
    for module in pkgutil.iter_modules(commands.__path__):
        command = importlib.import_module(f"{commands.__name__}.{module.name}").command
        app.command(module.name.rstrip("_"))(command)
    return app


class _Notices(logging.Handler):
    """A notice is said once, however many designs or trials give rise to it."""

    def __init__(self, level: int) -> None:
        super().__init__(level)
        self.said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if record.getMessage() not in self.said:
            self.said.add(record.getMessage())
            _say(f"Note: {record.getMessage()}")


def _say(text: str) -> None:
    print("".join(c if c.isprintable() or c == "\n" else " " for c in text), file=sys.stderr)


def main(arguments: list[str] | None = None) -> None:
    """Run one command and exit with its status."""
    # Our matrices are small: BLAS threads only cost start-up time and fight with --jobs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if arguments is None:  # the process is ours: imports make few cycles, and its end frees all
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    notices = _Notices(logging.WARNING)
    logging.getLogger("rfamp").addHandler(notices)
    try:
        build_app()(arguments, prog_name="rfamp")
    except RfampError as error:
        _say(str(error))
        sys.exit(error.exit_status)
    finally:
        logging.getLogger("rfamp").removeHandler(notices)
