"""A column on its way from text to values."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from connectors.files.settings import FileSettings
from connectors.files.spelling import quoted

# What exports and people write where there is no value. #N/A is an error, not one of these.
NO_VALUE = frozenset(
    {"", "-", "--", "\u2013", "\u2014", "n/a", "na", "nan", "nat", "null", "none", "\\n"}
)


class Unreadable(Exception):
    """Ends the sentence 'litres is "abc", ...' with the cause, and adds the remedy."""


@dataclass(frozen=True, eq=False)
class Cells:
    """`texts` may be several columns end to end, each as long as `row_numbers`.

    `factor` converts a bare number from the header's unit to ours.
    """

    source: str
    header: str
    texts: pa.Array
    row_numbers: np.ndarray
    settings: FileSettings
    implies_decimal_point: bool = False
    factor: float = 1

    def row_number(self, index: int) -> int:
        return int(self.row_numbers[index % len(self.row_numbers)])

    def index_of(self, text: str) -> int:
        return pc.index(self.texts, text).as_py()

    def cite(self, index: int) -> str:
        """How a refusal starts: 'day.csv, row 2: litres is "4.000"'."""
        text = quoted(self.texts[index].as_py())
        return f"{self.source}, row {self.row_number(index)}: {self.header} is {text}"

    def fault(self, text: str, cause: object) -> str:
        return f"{self.header} is {quoted(text)}, {cause}"


@dataclass(frozen=True, eq=False)
class Parsed:
    """Null where a cell is empty or unreadable; `faults` says why, by index, for the latter."""

    values: pa.Array
    faults: dict[int, str] = field(default_factory=dict)


def parse_distinct(cells: Cells, parse: Callable[[str], Any], kind: pa.DataType) -> Parsed:
    """Parses each different text once: a million order lines have few dates and products."""
    encoded = cells.texts.dictionary_encode()
    values, causes = [], {}
    for code, text in enumerate(encoded.dictionary.to_pylist()):
        try:
            values.append(parse(text) if text else None)
        except Unreadable as cause:
            values.append(None)
            causes[code] = cells.fault(text, cause)
    codes = encoded.indices.to_numpy()
    at_fault = np.flatnonzero(np.isin(codes, list(causes))).tolist() if causes else []
    faults = {index: causes[codes[index]] for index in at_fault}
    return Parsed(pa.array(values, kind).take(encoded.indices), faults)
