"""What goes into a day's check and what comes out. Importing this is cheap."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal, NamedTuple, Self

import numpy as np
import pyarrow as pa

from data_contracts.columns import Table
from data_contracts.inputs import DAY_TABLES, PROVENANCE

Severity = Literal["blocking", "warning"]

# How the refusal of a day without orders begins. `status` knows such a stored run by it.
NO_ORDERS = "There are no orders for"


@dataclass(frozen=True)
class Notice:
    """Something that the pull found about a source as a whole, such as an unreadable file."""

    severity: Severity
    message: str


@dataclass(frozen=True, eq=False)
class Matrix:
    """A user's distance or duration table, row = from.

    A value is NaN where the table gives none, and infinite where it says that there is no road.
    """

    source_file: str
    site_ids: tuple[str, ...]
    values: np.ndarray
    warnings: tuple[str, ...] = ()
    unused_columns: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class DayInputs:
    """One day's rows as they were loaded, each with the `PROVENANCE` columns.

    `tables` has each of DAY_TABLES by name, with no rows unless it is given. Each is an attribute
    too, as in `inputs.depots`.
    `orders` are those that count for the date, repeated lines included, with products spelt as
    in the source. `source_litres` is their total as the reader saw it, before loading.
    `history` has the litres of each (delivery_date, station_id) on recent earlier days.
    `filtered_orders` are the date's lines that [filters] leaves out.
    `visited` are stations that the day needs even without orders, as a truck has left for them.
    `holidays` are the dates that the setting of that name stands for.
    """

    delivery_date: date
    tables: Mapping[str, pa.Table]
    source_litres: float
    history: pa.Table
    distances: Matrix | None = None
    durations: Matrix | None = None
    notices: tuple[Notice, ...] = ()
    filtered_orders: pa.Table | None = None
    visited: frozenset[str] = frozenset()
    holidays: frozenset[date] = frozenset()

    def __post_init__(self) -> None:
        empty = {t.name: t.with_columns(*PROVENANCE).schema.empty_table() for t in DAY_TABLES}
        vars(self)["tables"] = {**empty, **self.tables}

    def __getattr__(self, name: str) -> pa.Table:
        if name not in vars(self).get("tables", ()):
            raise AttributeError(name)
        return self.tables[name]

    def with_tables(self, **tables: pa.Table) -> "DayInputs":
        return replace(self, tables={**self.tables, **tables})

    @property
    def has_work(self) -> bool:
        """A day with tanks is planned even if nobody orders."""
        return bool(self.orders.num_rows or self.tanks.num_rows)


class Measurements(NamedTuple):
    """A recent table's `rows`, as its own query in sql/staging/ gives them.

    `unusable` rows have their table's own columns, and `doubts` are about whole files.
    """

    rows: pa.Table
    unusable: pa.Table
    doubts: tuple[str, ...]

    def files_result(self, contract: str) -> "ContractResult":
        return ContractResult.of_warnings(contract, "the files leave no doubt", self.doubts)


class TankRecords(NamedTuple):
    """`holiday_sales` are like the rows of `sales`, for past holidays and the days beside them."""

    readings: Measurements
    sales: Measurements
    holiday_sales: pa.Table


class OwnSuite(NamedTuple):
    """A file of contracts/, not yet parsed, with the day's rows of its table."""

    file: str
    content: bytes
    table: Table
    rows: pa.Table


@dataclass(frozen=True)
class ContractResult:
    """One expectation's outcome, with a message for each fault. Rows may share a message."""

    contract: str
    expectation: str
    severity: Severity
    faults: tuple[str, ...] = ()
    failing_rows: int = 0
    # Whether it only warns on a day that may be planned in part.
    is_waivable: bool = False

    @classmethod
    def of_warnings(cls, contract: str, expectation: str, faults: Iterable[str]) -> Self:
        """Each fault counts as one failing row."""
        faults = tuple(faults)
        return cls(contract, expectation, "warning", faults, len(faults))

    @property
    def passed(self) -> bool:
        return not self.faults

    def waived(self) -> "ContractResult":
        return replace(self, severity="warning") if self.is_waivable else self


@dataclass(frozen=True)
class Site:
    """A depot, or a station that the day needs. `source` reads "stations.csv, row 4"."""

    site_id: str
    kind: Literal["depot", "station"]
    source: str
    name: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    address: str | None = None
