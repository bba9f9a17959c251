"""A digest of all that decides an entry point's machine code, and of nothing else.

It is taken from bytecode and from the values that the bytecode reads, so comments, docstrings,
line numbers and functions that the entry point never calls do not count.
"""

import dis
import hashlib
import sys
from collections.abc import Iterator
from functools import cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np

# What comes from these changes only with the versions, which are in every digest.
_LIBRARIES = {"llvmlite", "numba", "numpy", *sys.stdlib_module_names}
_VERSIONS = (sys.version_info[:3], llvmlite.__version__, numba.__version__, np.__version__)


def kernel_digest(*values: Any) -> str:
    """Of functions with all that they call and read, of Numba's types, and of constants."""
    text = "\0".join(_words((_VERSIONS, values), {}))
    return hashlib.blake2b(text.encode(), digest_size=8).hexdigest()


def _words(value: Any, seen: dict[FunctionType, int]) -> Iterator[str]:
    """Each function is spelt out once, and is known by its number after that."""
    value = getattr(value, "__wrapped__", value)
    if isinstance(value, FunctionType):
        is_new = value not in seen
        yield f"function {seen.setdefault(value, len(seen))}"
        if not is_new:
            return
    label, parts = _label_and_parts(value)
    yield f"{label} of {len(parts)}"
    for part in parts:
        yield from _words(part, seen)


def _label_and_parts(value: Any) -> tuple[str, tuple[Any, ...]]:
    if value is None or isinstance(value, int | float | str | bytes | np.generic | np.dtype):
        return repr(value), ()
    if isinstance(value, tuple):
        return "tuple", (type(value), *value)
    if isinstance(value, np.ndarray):
        return "array", (value.dtype, value.shape, value.strides, value.tobytes())
    if isinstance(value, CodeType):
        text, _, nested = _read(value)
        return text, nested
    if isinstance(value, numba.types.Type):
        held = getattr(value, "contents", value)
        return str(value), (getattr(held, "instance_class", None), *getattr(held, "types", ()))
    return _named_thing(value)


def _named_thing(value: Any) -> tuple[str, tuple[Any, ...]]:
    name = getattr(value, "__name__", "")
    module = name if isinstance(value, ModuleType) else getattr(value, "__module__", "")
    label = f"{module}.{name}"
    if name and module.partition(".")[0] in _LIBRARIES:
        return label, ()
    if isinstance(value, type) and hasattr(value, "_fields"):
        return label, (value._fields, *value._field_defaults.items())  # type: ignore[attr-defined]
    if isinstance(value, FunctionType):
        # The compiler's options for a function are among its attributes.
        return label, (value.__code__, value.__defaults__, *vars(value).items(), *_inputs(value))
    raise TypeError(
        f"A kernel reads {value!r}, and a change to that would not renew the cache. Kernels may "
        "read numbers, arrays, tuples, named tuples and other kernels, each imported by name."
    )


def _inputs(function: FunctionType) -> Iterator[Any]:
    """What it reads from outside itself. A name that is no global is a built-in."""
    _, names, _ = _read(function.__code__)
    yield from (function.__globals__.get(name, name) for name in names)
    yield from (cell.cell_contents for cell in function.__closure__ or ())
    yield from (function.__kwdefaults__ or {}).items()


@cache
def _read(code: CodeType) -> tuple[str, tuple[str, ...], tuple[CodeType, ...]]:
    """Its instructions as text, the globals that it reads, and the code that it defines."""
    steps = [(step.opname, step.argval, step.arg) for step in dis.get_instructions(code)]
    nested = tuple(value for _, value, _ in steps if isinstance(value, CodeType))
    names = [value for name, value, _ in steps if name == "LOAD_GLOBAL"]
    names += [name for inner in nested for name in _read(inner)[1]]
    # Some Python versions give no value for the constant that lists a call's keywords.
    spelt = [
        (name, code.co_consts[index] if name == "KW_NAMES" and index is not None else value)
        for name, value, index in steps
        if not isinstance(value, CodeType)
    ]
    arguments = code.co_varnames, code.co_argcount, code.co_kwonlyargcount, code.co_flags
    return repr((arguments, spelt, code.co_exceptiontable)), tuple(dict.fromkeys(names)), nested
