"""What a table declares is checked, in files and in Python, with no rule written for it."""

from dataclasses import fields, replace

import pytest

from data_contracts.columns import Column, InputTable
from data_contracts.findings import examine
from data_contracts.inputs import BY_NAME, INPUT_TABLES
from data_contracts.suites.cells import contract_for
from models.day import Depot, Lock, Order, Station, Vehicle
from models.field_checks import field_faults
from models.ranges import RANGES, Range

SOUND = (Depot("D"), Station("S"), Vehicle("T", (1,)), Order("S", "diesel", 1), Lock("T", "S"))


def test_a_declaration_is_a_contract():
    fees = InputTable(
        "fees",
        "a depot's fee",
        (Column("depot_id", "text", "", required=True), Column("cost", "number", "")),
        subject="depot {depot_id}",
        ranges={"cost": Range(0, 1000, ", in euros")},
        refers_to={"depot_id": "depots"},
    )
    cells = [("West", 5, None), (None, 5, None), ("West", -1, None), ("Wesst", 5, None)]
    rows = [
        {"source": f"row {number}", "depot_id": depot_id, "cost": cost, "fault": fault}
        for number, (depot_id, cost, fault) in enumerate([*cells, (None, None, "Unreadable.")], 1)
    ]
    assert sorted(f.message for f in examine(contract_for(fees), rows, depots=["West"]).faults) == [
        "row 2: depot_id is blank. Fill it in, or delete the row.",
        "row 3: depot West has cost -1. Give a number from 0 to 1,000, in euros.",
        "row 4: depot_id Wesst is not in the depots table. Did you mean West?",
        "row 5: Unreadable.",
    ]


@pytest.mark.parametrize("table", INPUT_TABLES, ids=lambda table: table.name)
def test_a_declaration_names_only_columns_and_tables_that_exist(table):
    assert {*table.ranges, *table.refers_to, *table.series_by} <= set(table.column_names)
    assert set(table.refers_to.values()) <= BY_NAME.keys()


@pytest.mark.parametrize("record", SOUND, ids=lambda record: type(record).__name__)
def test_python_takes_what_a_file_may_say_and_nothing_negative(record):
    ranges = RANGES[type(record)]
    assert ranges.keys() <= {field.name for field in fields(record)}
    for name, bounds in ranges.items():
        for figure in (bounds.least, bounds.most):
            assert not list(field_faults("It", replace(record, **{name: figure})))
        (fault,) = field_faults("It", replace(record, **{name: -1}))
        assert fault.startswith(f"It: {name} is -1. Give")
