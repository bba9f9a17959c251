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

import llvmlite.binding as llvm
import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.types import unliteral
from numba.extending import register_jitable

from models import kernel_tuples
from models.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])


class _Library(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """Only makes them small for linking, since the entry point's passes will do the rest."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes = llvm.create_new_function_pass_manager()
                passes.add_sroa_pass()
                passes.add_simplify_cfg_pass()
                passes.add_instruction_combine_pass()
                passes.run(function, self._codegen._pass_builder())


class _LinkOnlyLibrary(_Library):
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


class _EntryLibrary(_Library):
    """Makes the inner functions private, so that LLVM drops those that it has inlined.

    Kernels' loops are short. Unrolling and vectorising them would make half as much code again,
    and no faster.
    """

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage.name == "linkonce_odr":
                function.linkage = "internal"
        tuning = llvm.create_pipeline_tuning_options(speed_level=3)
        tuning.loop_unrolling = tuning.loop_interleaving = False
        tuning.loop_vectorization = tuning.slp_vectorization = False
        builder = llvm.create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(self._final_module, builder)


class _InnerCompiler(Compiler):
    library_class: type[JITCodeLibrary] = _LinkOnlyLibrary

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = self.library_class(self.state.targetctx.codegen(), function.__name__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _EntryCompiler(_InnerCompiler):
    library_class = _EntryLibrary


# A change to these must renew the cache too. `optimize` leaves the docstrings out.
_COMPILER_CODE = tuple(
    compile(Path(file).read_bytes(), "", "exec", optimize=2)
    for file in (__file__, kernel_tuples.__file__)
)
_INNER: dict[str, Any] = {"_nrt": False, "no_cfunc_wrapper": True, "pipeline_class": _InnerCompiler}
_njit: Any = partial(numba.njit, _nrt=False, error_model="numpy")


def _njit_inner(function: Function, **options: bool) -> Function:
    """Numba would compile it again for each constant that it is passed, such as 0 or True."""
    compiled = _njit(function, no_cpython_wrapper=True, **_INNER, **options)
    if compiled is not function:  # It is the function itself under NUMBA_DISABLE_JIT.
        typed = compiled.get_call_template
        compiled.get_call_template = lambda args, named: typed(
            tuple(map(unliteral, args)), {name: unliteral(each) for name, each in named.items()}
        )
    return compiled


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
    for hint in function.__annotations__.values():
        if hasattr(hint, "_fields"):
            kernel_tuples.pass_by_address(hint)
    compiled = _njit(function, nogil=True, no_cfunc_wrapper=True, pipeline_class=_EntryCompiler)
    # With no folder to write in, every process compiles for itself.
    with suppress(RuntimeError):
        compiled._cache = KernelCache(function, _COMPILER_CODE)
    return compiled


def needs_caching(compiled: Any) -> bool:
    """Whether an entry point has a cache on disk, and its present code is not yet there."""
    cache = getattr(compiled, "_cache", None)
    return isinstance(cache, KernelCache) and cache.is_cold()


def _marked(function: Function, role: str) -> Function:
    """The cache's digest reads a function's attributes, and cannot see its decorator."""
    vars(function)["compiled_as"] = role
    return function
