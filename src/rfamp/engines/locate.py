"""Find ngspice on this machine, or say how to get it."""

import ctypes.util
import os
import shutil
import sys
from pathlib import Path

LIBRARY_VARIABLE = "NGSPICE_LIBRARY_PATH"
_PATTERNS = (
    "lib/*-linux-*/libngspice.so.0",
    "lib*/libngspice.so.0",
    "lib/libngspice.dylib",
    "Library/bin/ngspice.dll",
)


def find_library() -> str | None:
    """The path of libngspice. A path in the environment wins, also when nothing is there."""
    if chosen := os.environ.get(LIBRARY_VARIABLE):
        return str(Path(chosen).absolute()) if Path(chosen).is_file() else None
    unpacked = Path(sys.prefix, "ngspice", "usr")  # where `make` puts it without root
    for prefix in (unpacked, sys.prefix, "/usr/local", "/usr", "/opt/homebrew", "/opt/local"):
        for pattern in _PATTERNS:
            for path in Path(prefix).glob(pattern):
                return str(path)
    return ctypes.util.find_library("ngspice")


def find_program() -> str | None:
    """The ngspice program, which runs exported decks. rfamp itself needs only the library."""
    return shutil.which("ngspice", path=Path(sys.executable).parent) or shutil.which("ngspice")


def install_step() -> str:
    """What to do on this system to get ngspice, as a clause."""
    chosen = os.environ.get(LIBRARY_VARIABLE)
    if chosen and not Path(chosen).is_file():
        return f"correct or unset {LIBRARY_VARIABLE}, which names the missing file {chosen}"
    if sys.platform == "darwin":
        return "run `brew install libngspice ngspice`"
    for manager, command in (
        ("apt-get", "apt-get install libngspice0 ngspice"),
        ("dnf", "dnf install libngspice ngspice"),
        ("pacman", "pacman -S ngspice"),
        ("zypper", "zypper install libngspice0 ngspice"),
    ):
        if shutil.which(manager):
            return f"run `sudo {command}`"
    return (
        "get the shared library from https://ngspice.sourceforge.io/download.html "
        f"and set {LIBRARY_VARIABLE} to its path"
    )
