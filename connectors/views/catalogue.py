"""Every view that analysts see, and the statements that create it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from connectors.sql_text import filled_sql, literal, sql_text
from data_contracts.columns import Table
from data_contracts.outputs import KEPT_INPUTS, OUTPUT_TABLES, RUN
from data_contracts.views import ANALYSES, RUN_FOLDERS, RUNS

_REAL_PLANS = "*_real_published_*"
_REAL_RUNS = "*_real_*"
_EVERY_RUN = "*"


@dataclass(frozen=True)
class View:
    """`files` is the pattern, within a day's folder, of the files that the query reads."""

    table: Table
    sql_name: str
    files: str = ""

    @property
    def name(self) -> str:
        return self.table.name

    def query(self, runs_folder: str) -> str:
        """`runs_folder` is an SQL expression for the pattern that matches history/runs."""
        pattern = f"{runs_folder} || {literal(f'/*/{self.files}.parquet')}"
        # A folder called a=b above the workspace must not become a column.
        files = f"read_parquet({pattern}, hive_partitioning = false)"
        return filled_sql(self.sql_name, runs_folder=runs_folder, files=files)

    def statements(self, runs_folder: str) -> Iterator[str]:
        yield f"create view {self.name} as\n{self.query(runs_folder)}\n"
        yield f"comment on view {self.name} is {literal(f'One row is {self.table.one_row_is}.')}"
        for column in self.table.columns:
            yield f'comment on column {self.name}."{column.name}" is {literal(column.meaning)}'


def _input_view(table: Table) -> View:
    sql_name = "views/orders" if table.name == "orders" else "templates/master_data"
    return View(table, sql_name, f"{_REAL_RUNS}/{table.name}")


def _history_view(table: Table) -> View:
    of_any_run = replace(
        table, name=f"all_{table.name}", one_row_is=f"{table.one_row_is}, in any run"
    )
    return View(of_any_run, "templates/every_run", f"{_EVERY_RUN}/{table.name}")


# Each comes after the views that it reads.
VIEWS = (
    View(RUN_FOLDERS, "views/run_folders"),
    View(RUNS, "views/runs", f"{_EVERY_RUN}/{RUN.name}"),
    *(View(t, "templates/current_plans", f"{_REAL_PLANS}/{t.name}") for t in OUTPUT_TABLES),
    *map(_input_view, KEPT_INPUTS),
    *map(_history_view, (*OUTPUT_TABLES, *KEPT_INPUTS)),
    *(View(table, f"views/{table.name}") for table in ANALYSES),
)


def views_needed_by(sql: str) -> list[View]:
    """The views whose names are words of the text, with those that they read in turn."""
    words = _words(sql)
    for view in reversed(VIEWS):
        if view.name in words:
            words |= _words(re.sub(r"--.*", "", sql_text(view.sql_name)))
    return [view for view in VIEWS if view.name in words]


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", text.lower()))
