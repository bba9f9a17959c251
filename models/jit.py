"""How fuelroute's inner loops are compiled.

Kernels allocate nothing, which lets Numba drop its reference counting; with named tuples of
arrays that counting would cost more than the work itself.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.extending import register_jitable

from models.kernel_cache import KernelCache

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


# A change here must renew the cache too. `optimize` leaves the docstrings out.
_THIS_CODE = compile(Path(__file__).read_bytes(), "", "exec", optimize=2)
_INNER: dict[str, Any] = {"_nrt": False, "no_cfunc_wrapper": True, "pipeline_class": _InnerCompiler}
_njit: Any = partial(numba.njit, _nrt=False, error_model="numpy")
_njit_inner = partial(_njit, no_cpython_wrapper=True, **_INNER)


def kernel(function: Function) -> Function:
    """A function that only compiled code calls."""
    return _njit_inner(_marked(function, "kernel"))


def inlined(function: Function) -> Function:
    """A kernel called so often that passing its arguments would show."""
    return _njit_inner(_marked(function, "inlined"), forceinline=True)


def shared_kernel(function: Function) -> Function:
    """Plain Python when Python calls it, and a kernel when compiled code does."""
    return register_jitable(**_INNER)(_marked(function, "kernel"))


def shared(function: Function) -> Function:
    """The same, and inlined."""
    return register_jitable(forceinline=True, **_INNER)(_marked(function, "inlined"))


def entry_point(function: Function) -> Function:
    """A kernel that Python calls. It releases the GIL, and is cached on disk."""
    compiled = _njit(function, nogil=True, no_cfunc_wrapper=True, pipeline_class=_EntryCompiler)
    # With no folder to write in, every process compiles for itself.
    with suppress(RuntimeError):
        compiled._cache = KernelCache(function, _THIS_CODE)
    return compiled


def _marked(function: Function, role: str) -> Function:
    """The cache's digest reads a function's attributes, and cannot see its decorator."""
    vars(function)["compiled_as"] = role
    return function
