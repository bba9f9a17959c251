"""Importing a large library, faster than `import` does."""

import gc
import sys
from importlib import import_module

from models.garbage import without_collecting


def import_slow(module: str) -> None:
    """What an import makes lives on, so later collections skip it too."""
    if module not in sys.modules:
        with without_collecting():
            import_module(module)
            gc.freeze()
