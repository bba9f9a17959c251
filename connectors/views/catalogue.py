"""Every view that analysts see, and the statements that create it."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from connectors.sql_text import filled_sql, literal, sql_text
from connectors.storage.month_copies import COPIES_FOLDER
from data_contracts.actuals import ACTUAL_TABLES
from data_contracts.columns import DELIVERY_DATE, Table
from data_contracts.drivers import DRIVER_DAYS, DRIVER_DUTIES, DRIVER_WEEKS
from data_contracts.inputs import BY_NAME, ORDERS, SHIFTS
from data_contracts.outputs import ADDED_COLUMNS, COPIED_INPUTS, KEPT_INPUTS, OUTPUT_TABLES, RUN
from data_contracts.service_views import DUTY_ACTUALS, SERVICE_KEYS, VISIT_ACTUALS
from data_contracts.side_tables import SIDE_TABLES
from data_contracts.views import ANALYSES, FORECAST_ERRORS, RUN_FOLDERS, RUNS


class Runs(NamedTuple):
    """The runs that a view needs, as a condition on run_folders and as a wider folder pattern."""

    condition: str
    pattern: str


_CURRENT_PLANS = Runs("is_real and is_current", "*_real_published_*")
_REAL_RUNS = Runs("is_real", "*_real_*")
_EVERY_RUN = Runs("outcome <> 'reconciled'", "*")
_CURRENT_ACTUALS = Runs("outcome = 'reconciled' and is_latest", "*")
_ALL_ACTUALS = Runs("outcome = 'reconciled'", "*")
_CURRENT_RUNS = Runs(f"{_CURRENT_PLANS.condition} or {_CURRENT_ACTUALS.condition}", "*")
_NOT_NAMES = re.compile(r"--.*|\$\w+|'[^']*'")  # Comments, placeholders and strings.
_MASTER_DATA = "templates/master_data"
# A condition on this rules a file out unopened. So views join on delivery_date as well as run_id.
_DATE_IN_PATH = r"try_cast(string_split(replace(filename, '\', '/'), '/')[-3] as date)"


@dataclass(frozen=True)
class View:
    """A view reads its `stored` table's file in each of its `runs`, or else only other views."""

    table: Table
    sql_name: str
    stored: Table | None = None
    runs: Runs = _EVERY_RUN
    grouped_by: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.table.name

    @property
    def is_master_data(self) -> bool:
        return self.sql_name == _MASTER_DATA

    @property
    def is_copied(self) -> bool:
        """Whether its files are in history/inputs/, and belong to no run."""
        return self.stored in COPIED_INPUTS

    @property
    def pattern(self) -> str:
        """Of its files, from the folder of runs."""
        if self.is_copied:
            return f"/../{COPIES_FOLDER.name}/{self.name}/*.parquet"
        return f"/*/{self.runs.pattern}/{self.stored.name}.parquet" if self.stored else ""

    @property
    def is_daily(self) -> bool:
        """Whether the rows of a delivery date come from that day's runs alone."""
        is_roster = self.stored is not None and self.stored.name == SHIFTS.name
        is_dated = "delivery_date" in self.table.column_names
        return is_dated and not is_roster and self.table is not FORECAST_ERRORS

    def query(self, paths: str, *, has_older_runs: bool = True) -> str:
        """`paths` is an SQL expression for the files' pattern or list."""
        files = _rows_in(paths, self.stored, has_older_runs) if self.stored else ""
        runs, keys = self.runs.condition, ", ".join(self.grouped_by)
        return filled_sql(self.sql_name, paths=paths, files=files, runs=runs, keys=keys)

    def definition(self, query: str) -> str:
        return f"create view {self.name} as\n{query}\n"

    def comments(self) -> str:
        meaning = literal(f"One row is {self.table.one_row_is}.")
        statements = [f"comment on view {self.name} is {meaning}"]
        statements += (
            f'comment on column {self.name}."{column.name}" is {literal(column.meaning)}'
            for column in self.table.columns
        )
        return ";\n".join(statements)


def _rows_in(paths: str, table: Table, has_older_runs: bool) -> str:
    """The files' rows with today's columns, as connectors/storage/run_tables.py reads them."""
    equal_to = ADDED_COLUMNS.get(table.name, {})
    cells = {name: f'"{name}"' for name in table.column_names}
    cells |= {name: f'coalesce("{name}", {other})' for name, other in equal_to.items() if other}
    if DELIVERY_DATE in table.columns:
        cells[DELIVERY_DATE.name] = _DATE_IN_PATH
    columns = ", ".join(f'{cell} as "{name}"' for name, cell in cells.items())
    # Matching by name opens every file, whatever the query, so it is kept for files that differ.
    by_name = has_older_runs and (bool(equal_to) or table in KEPT_INPUTS)
    # A folder called a=b above the workspace must not become a column.
    options = f"hive_partitioning = false, filename = true, union_by_name = {by_name}"
    return f"(select {columns} from read_parquet({paths}, {options}))"


def _input_view(table: Table) -> View:
    if table.name == ORDERS.name:
        return View(table, "views/orders", table, _REAL_RUNS)
    if BY_NAME[table.name].scope not in ("master", "roster"):
        return View(table, "templates/run_rows", table, _CURRENT_PLANS)
    return View(table, _MASTER_DATA, table, _REAL_RUNS)


def _history_view(table: Table, runs: Runs = _EVERY_RUN) -> View:
    renamed = replace(table, name=f"all_{table.name}", one_row_is=f"{table.one_row_is}, in any run")
    return View(renamed, "templates/run_rows", table, runs)


RUN_FOLDERS_VIEW = View(RUN_FOLDERS, "views/run_folders", RUN)

# Each comes after the views that it reads.
VIEWS = (
    RUN_FOLDERS_VIEW,
    View(RUNS, "views/runs", RUN),
    *(View(t, "templates/run_rows", t, _CURRENT_PLANS) for t in (*OUTPUT_TABLES, *SIDE_TABLES)),
    *map(_input_view, KEPT_INPUTS),
    *(View(table, "templates/copied_rows", table) for table in COPIED_INPUTS),
    *map(_history_view, (*OUTPUT_TABLES, *SIDE_TABLES, *KEPT_INPUTS)),
    *(View(table, "templates/run_rows", table, _CURRENT_ACTUALS) for table in ACTUAL_TABLES),
    *(_history_view(table, _ALL_ACTUALS) for table in ACTUAL_TABLES),
    *(View(table, f"views/{table.name}") for table in (*ANALYSES, VISIT_ACTUALS, DUTY_ACTUALS)),
    *(View(table, "templates/service", grouped_by=keys) for table, keys in SERVICE_KEYS.items()),
    View(DRIVER_DAYS, "views/driver_days", DRIVER_DUTIES, _CURRENT_RUNS),
    View(DRIVER_WEEKS, "views/driver_weeks"),
)


def views_needed_by(sql: str) -> list[View]:
    """The views whose names are words of the text, with those that they read in turn."""
    words = _words(sql)
    for view in reversed(VIEWS):
        if view.name in words:
            words |= _words(_NOT_NAMES.sub("", sql_text(view.sql_name)))
    return [view for view in VIEWS if view.name in words]


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", text.lower()))
