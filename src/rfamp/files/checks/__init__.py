"""The kinds of ``[[check]]``. Each module here has ``KINDS``: a telling key, and its table."""

import importlib
import pkgutil
from functools import cache
from typing import Any

from rfamp.analysis.checks import Check
from rfamp.circuit.model import Circuit
from rfamp.errors import InputError
from rfamp.files.check_table import CheckTable
from rfamp.files.context import Context
from rfamp.files.tables import refuse_unknown_keys


@cache
def _kinds() -> dict[str, type[CheckTable]]:
    modules = [f"{__name__}.{module.name}" for module in pkgutil.iter_modules(__path__)]
    return {k: v for name in modules for k, v in importlib.import_module(name).KINDS.items()}


def read_check(table: dict[str, Any], circuit: Circuit, context: Context) -> Check:
    kinds = _kinds()
    telling = [key for key in table if key in kinds]
    if not telling:
        refuse_unknown_keys(table, [key for kind in kinds.values() for key in kind.known_keys()])
        raise InputError(f"nothing is checked here; add one of {', '.join(kinds)}")
    for key in telling:
        if set(telling) <= set(kinds[key].known_keys()):
            return kinds[key].read(table).check(circuit, context)
    raise InputError(f"{' and '.join(telling)} are different checks; give each its own [[check]]")
