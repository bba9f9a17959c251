"""A column on its way from text to values."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from connectors.files.grid import matches
from connectors.files.settings import FileSettings
from connectors.files.spelling import quoted

# What exports and people write where there is no value. #N/A is an error, not one of these.
NO_VALUE = frozenset(
    {"", "-", "--", "\u2013", "\u2014", "n/a", "na", "nan", "nat", "null", "none", "\\n"}
)
_BARE = r"^(?:\PL|x)*[1-9]\PL*$"


class Unreadable(Exception):
    """Ends the sentence 'litres is "abc", ...' with the cause, and adds the remedy."""


@dataclass(frozen=True, eq=False)
class Cells:
    """`texts` may be several columns end to end, each as long as `row_numbers`.

    `factor` converts a bare number from the header's unit to ours. Gallons become whole litres:
    downward, or upward where `rounds_up`, so that an order fits a compartment of the same gallons.
    """

    source: str
    header: str
    texts: pa.Array
    row_numbers: np.ndarray
    settings: FileSettings
    implies_decimal_point: bool = False
    factor: float = 1
    names_unit: bool = False
    rounds_up: bool = False

    def row_number(self, index: int) -> int:
        return int(self.row_numbers[index % len(self.row_numbers)])

    def first_row_with(self, text: str) -> int:
        return self.row_number(pc.index(self.texts, text).as_py())

    def cite(self, text: str) -> str:
        """How a refusal starts: 'day.csv, row 2: litres is "4.000"'."""
        return f"{self.source}, row {self.first_row_with(text)}: {self.header} is {quoted(text)}"

    def fault(self, text: str, cause: object) -> str:
        return f"{self.header} is {quoted(text)}, {cause}"

    def faults_at(self, indices: np.ndarray, cause: str) -> dict[int, str]:
        return {at: self.fault(self.texts[at].as_py(), cause) for at in indices.tolist()}

    def unit_doubts(self, ours: str) -> Iterator[str]:
        """Whoever has set `gallon` may not mean our unit by a bare number."""
        if self.settings.gallon and not self.names_unit and matches(self.texts, _BARE).any():
            yield (
                f"{self.source}: {self.header} names no unit, so it is read as {ours}. Add its "
                "unit in brackets, in the file or under [columns] in fuelroute.toml."
            )


@dataclass(frozen=True, eq=False)
class Parsed:
    """Null where a cell is empty or unreadable; `faults` says why, by index, for the latter."""

    values: pa.Array
    faults: dict[int, str] = field(default_factory=dict)


def taken(columns: Sequence[Parsed], rows: np.ndarray, places: np.ndarray | None = None) -> Parsed:
    """The cell of each row, from the column at its place, or else from the first."""
    places = 0 * rows if places is None else places
    values = pa.concat_arrays([each.values for each in columns])
    cells = enumerate(zip(rows.tolist(), places.tolist(), strict=True))
    faults = {n: columns[at].faults[row] for n, (row, at) in cells if row in columns[at].faults}
    return Parsed(values.take(places * len(columns[0].values) + rows), faults)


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
