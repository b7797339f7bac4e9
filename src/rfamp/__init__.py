"""rfamp: a SPICE-backed RF workbench.

The names in ``__all__`` are the public surface, as docs/library.md describes them; submodules
are private. ``__init__.pyi`` lists them, and each loads on first use.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
