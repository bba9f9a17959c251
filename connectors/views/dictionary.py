"""Prints docs/data-dictionary.md from the column declarations."""

from data_contracts.actuals import ACTUAL_TABLES
from data_contracts.columns import Column, Table
from data_contracts.drivers import DRIVER_DAYS, DRIVER_WEEKS
from data_contracts.inputs import INPUT_TABLES, PROVENANCE
from data_contracts.outputs import OUTPUT_TABLES
from data_contracts.service_views import DUTY_ACTUALS, SERVICE_KEYS, VISIT_ACTUALS
from data_contracts.side_tables import SIDE_TABLES
from data_contracts.views import ANALYSES, RUN_FOLDERS, RUNS

_HEAD = """\
# Data dictionary

Every column, by table. This page is made from the declarations in `data_contracts/`, so change
those, and then run `python -m connectors.views.dictionary > docs/data-dictionary.md`.
"""
_INPUTS = """\
## Inputs

Bold columns are required. Volumes are held in litres. Orders, locks and master data are also
views of the same names, with `run_id` and the columns below. So are readings and sales, without
`run_id`.
"""
_OUTPUTS = """\
## Published tables

Each is a folder of `plans/` and a view of the same name. The view `all_<table>` has the same
columns, for every run.
"""


def data_dictionary() -> str:
    parts = [
        _HEAD,
        _INPUTS,
        _columns(PROVENANCE),
        *map(_section, INPUT_TABLES),
        _OUTPUTS,
        *map(_section, (*OUTPUT_TABLES, *ACTUAL_TABLES)),
        "## Views\n",
        *map(_section, (*ANALYSES, VISIT_ACTUALS, DUTY_ACTUALS, *SERVICE_KEYS)),
        *map(_section, (DRIVER_DAYS, DRIVER_WEEKS, *SIDE_TABLES, RUNS, RUN_FOLDERS)),
    ]
    return "\n".join(parts)


def _section(table: Table) -> str:
    return f"### {table.name}\n\nOne row is {table.one_row_is}.\n\n{_columns(table.columns)}"


def _columns(columns: tuple[Column, ...]) -> str:
    return "| column | type | meaning |\n| --- | --- | --- |\n" + "".join(map(_line, columns))


def _line(column: Column) -> str:
    name = f"**`{column.name}`**" if column.required else f"`{column.name}`"
    meaning = column.meaning.replace("|", r"\|")
    if column.synonyms:
        meaning += f" Other headers: {', '.join(f'`{header}`' for header in column.synonyms)}."
    return f"| {name} | {column.kind.replace('_', ' ')} | {meaning} |\n"


if __name__ == "__main__":
    print(data_dictionary(), end="")
