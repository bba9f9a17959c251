"""NumPy records, declared as classes so that their fields have types.

Kernels keep their state in arrays of records. A class here is never instantiated: it gives NumPy
the layout, and the type checker the fields. A named tuple of numbers can serve as a layout too.
"""

from collections.abc import Iterator
from functools import cache
from typing import Annotated, Any, Protocol, SupportsIndex, TypeVar, get_type_hints, overload

import numpy as np
from numpy.typing import NDArray

Int16 = Annotated[int, "i2"]
Int32 = Annotated[int, "i4"]
UInt64 = Annotated[np.uint64, "u8"]

Layout = TypeVar("Layout", covariant=True)
Fields = TypeVar("Fields")


class Records(Protocol[Layout]):
    """An array of records. A field's name as the index gives that field of them all."""

    @overload
    def __getitem__(self, index: NDArray[np.integer], /) -> Any: ...
    @overload
    def __getitem__(self, index: SupportsIndex, /) -> Layout: ...
    @overload
    def __getitem__(self, index: slice, /) -> "Records[Layout]": ...
    @overload
    def __getitem__(self, index: str, /) -> Any: ...
    @overload
    def __getitem__(self, index: list[str], /) -> Any: ...
    def __setitem__(self, index: Any, value: Any, /) -> None: ...
    def __iter__(self) -> Iterator[Layout]: ...
    def __len__(self) -> int: ...
    def copy(self) -> "Records[Layout]": ...


class RecordRows(Protocol[Layout]):
    """A two-dimensional array of records."""

    @overload
    def __getitem__(self, index: tuple[int, int], /) -> Layout: ...
    @overload
    def __getitem__(self, index: int | tuple[int, slice], /) -> Records[Layout]: ...
    @overload
    def __getitem__(self, index: str, /) -> np.ndarray: ...
    def __setitem__(self, index: Any, value: Any, /) -> None: ...
    def __len__(self) -> int: ...


@cache
def dtype_of(layout: type) -> np.dtype:
    """A field is a number, is `Annotated` with its dtype, or is a record itself."""
    fields = []
    for name, hint in get_type_hints(layout, include_extras=True).items():
        if hasattr(hint, "__metadata__"):
            fields.append((name, hint.__metadata__[0]))
        else:
            fields.append((name, hint if hint in (int, float, bool) else dtype_of(hint)))
    return np.dtype((np.record, fields), align=True)


def new_records(layout: type, *shape: int) -> Any:
    return np.zeros(shape, dtype_of(layout))


def new_record(layout: type[Fields]) -> Fields:
    return new_records(layout, 1)[0]


def as_record(values: Fields) -> Fields:
    """A named tuple as a record, which a kernel takes by reference."""
    layout: type = type(values)
    return np.array([values], dtype_of(layout))[0]
