"""Long work says how far it is through the ``rfamp.progress`` logger; the command line draws it."""

import logging

LOGGER = logging.getLogger(__name__)


def report(label: str, done: float, total: float) -> None:
    LOGGER.info("%s: %g of %g", label, done, total)
