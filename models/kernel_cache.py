"""Keeps compiled entry points on disk, in files that are named by their digests.

Numba's own index watches only an entry point's file, so it would miss a change to a callee, and
it is void after any edit to that file.
"""

import pickle
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache

from models.kernel_digest import kernel_digest

# Of each entry point, so that undoing an edit or changing branches compiles nothing.
KEPT_VERSIONS = 8


class KernelCache(FunctionCache):
    """Raises RuntimeError if there is no folder to write in."""

    def __init__(self, function: Callable[..., Any], compiler: Any) -> None:
        super().__init__(function)
        self._compiler = compiler

    def is_cold(self) -> bool:
        """Whether no file has this code, for arguments of any types."""
        return not any(Path(self.cache_path).glob(f"{self._stem()}.*.nbc"))

    def _load_overload(self, signature: Any, context: Any) -> Any:
        try:
            stored = pickle.loads(self._path(signature, context.codegen()).read_bytes())
        except (OSError, EOFError, pickle.UnpicklingError):
            return None
        return self._impl.rebuild(context, stored)

    def _save_overload(self, signature: Any, compiled: Any) -> None:
        if not self._impl.check_cachable(compiled):
            return
        path = self._path(signature, compiled.codegen)
        # A full disk costs the next run a compile, but must not stop this one.
        with suppress(OSError):
            self._impl.locator.ensure_cache_path()
            self._cache_file._save_data(path.name, self._impl.reduce(compiled))
            versions = path.parent.glob(f"{self._py_func.__name__}.*.nbc")
            for old in sorted(versions, key=lambda each: -each.stat().st_mtime)[KEPT_VERSIONS:]:
                old.unlink()

    def _path(self, signature: Any, codegen: Any) -> Path:
        types_and_processor = kernel_digest(signature, codegen.magic_tuple())
        return Path(self.cache_path, f"{self._stem()}.{types_and_processor}.nbc")

    def _stem(self) -> str:
        checks_bounds = numba.config.BOUNDSCHECK  # type: ignore[attr-defined]
        code = kernel_digest(self._py_func, self._compiler, checks_bounds)
        return f"{self._py_func.__name__}.{code}"
