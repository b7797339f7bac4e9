"""The tables that can describe a design's circuit: a module here for each, of the same name.

Each has ``read(table, context) -> Section``, and is imported only when a file uses it.
"""

import importlib
import pkgutil

from rfamp.files.context import Context, Section


def section_names() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(__path__)]


def read_section(name: str, table: object, context: Context) -> Section:
    section: Section = importlib.import_module(f"{__name__}.{name}").read(table, context)
    return section
