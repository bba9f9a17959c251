"""How fuelroute's inner loops are compiled.

Kernels allocate nothing, which lets Numba drop its reference counting; with named tuples of
arrays that counting would cost more than the work itself.
"""

import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar

import numba
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])


class _LinkOnlyLibrary(JITCodeLibrary):
    """Numba would optimise each function and make machine code of it, with all that it calls.

    An inner one runs only as part of an entry point, so doing that there alone saves half the time.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen


class _EntryLibrary(JITCodeLibrary):
    """Makes the inner functions private, which lets LLVM drop the arguments that they never read.

    A named tuple of arrays is passed as hundreds of words, of which a kernel uses a few.
    """

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage.name == "linkonce_odr":
                function.linkage = "internal"
        super()._optimize_final_module()


class _InnerCompiler(Compiler):
    library_class: type[JITCodeLibrary] = _LinkOnlyLibrary

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = self.library_class(self.state.targetctx.codegen(), function.__name__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _EntryCompiler(_InnerCompiler):
    library_class = _EntryLibrary


_INNER: dict[str, Any] = {"_nrt": False, "no_cfunc_wrapper": True, "pipeline_class": _InnerCompiler}
_njit: Any = partial(numba.njit, _nrt=False, error_model="numpy")
_njit_inner = partial(_njit, no_cpython_wrapper=True, **_INNER)


def kernel(function: Function) -> Function:
    """A function that only compiled code calls."""
    return _njit_inner(function)


def inlined(function: Function) -> Function:
    """A kernel called so often that passing its arguments would show."""
    return _njit_inner(function, forceinline=True)


def shared_kernel(function: Function) -> Function:
    """Plain Python when Python calls it, and a kernel when compiled code does."""
    return register_jitable(**_INNER)(function)


def shared(function: Function) -> Function:
    """The same, and inlined."""
    return register_jitable(forceinline=True, **_INNER)(function)


def entry_point(function: Function) -> Function:
    """A kernel that Python calls. It releases the GIL, and is cached on disk."""
    compiled = _njit(function, nogil=True, no_cfunc_wrapper=True, pipeline_class=_EntryCompiler)
    # With no folder to write in, every process compiles for itself.
    with suppress(RuntimeError):
        compiled._cache = _SourceKeyedCache(function)
    return compiled


class _SourceKeyedCache(FunctionCache):
    """Numba watches only an entry point's own file, so it would miss a change to a callee.

    The version is read before the rest of the index, which may name classes that are gone.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file._version += _kernel_digest()


@cache
def _kernel_digest() -> str:
    """Of the files with compiled code, and of the constants that it takes from two others."""
    folder = Path(__file__).parent
    sources = (path.read_bytes() for path in sorted(folder.rglob("*.py")))
    kept = [text for text in sources if b"models.jit import" in text]
    for other in ("day.py", "rules/problem.py"):
        kept += re.findall(rb"^[A-Z_]+ = .*", (folder / other).read_bytes(), re.MULTILINE)
    return hashlib.sha256(b"".join(kept)).hexdigest()
