"""Suites as a Great Expectations project saves them: with IDs, and with dates as text."""

import json
from datetime import date, datetime, time

import great_expectations as gx
import great_expectations.expectations as gxe
import pyarrow as pa
import pytest
from great_expectations.expectations.row_conditions import Column

from data_contracts.inputs import ORDERS, PROVENANCE, READINGS
from data_contracts.own.running import examine_own
from data_contracts.records import OwnSuite

DAYS = [date(2026, 1, day) for day in (5, 6, 7)]
MONDAY, TUESDAY, _ = DAYS
MIDNIGHT = datetime(2026, 1, 6)
PARAMETERS = {"day": TUESDAY, "days": [MONDAY, TUESDAY], "moment": datetime(2026, 1, 6, 9)}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return tmp_path_factory.mktemp("project")


def results_of(project, expectations, table):
    """Rows 5, 6 and 7 are of those days of January, at those hours. Row 8 has no date."""
    context = gx.get_context(mode="file", project_root_dir=project)
    suite = gx.ExpectationSuite(table.name, expectations, suite_parameters=PARAMETERS)
    context.suites.add_or_update(suite)
    content = (project / f"gx/expectations/{table.name}.json").read_bytes()
    assert all(entry["id"] for entry in json.loads(content)["expectations"])
    rows = [
        {"source_row": day.day, "delivery_date": day, "earliest": time(day.day)}
        | {"read_at": datetime.combine(day, time(day.day))}
        for day in DAYS
    ] + [{"source_row": 8}]
    rows = [row | {"source_file": "in.csv", "litres": 1.0} for row in rows]
    schema = table.with_columns(*PROVENANCE).schema
    own = OwnSuite("suite.json", content, table, pa.Table.from_pylist(rows, schema))
    return [result.faults for result, _ in examine_own(own)]


def where(condition, **more):
    return gxe.ExpectColumnValuesToBeNull(column="litres", row_condition=condition, **more)


def query(text):
    return where(text, condition_parser="pandas")


def orders_cases():
    day, column = Column("delivery_date"), {"column": "delivery_date"}
    return [
        (gxe.ExpectColumnValuesToNotBeNull(column="litres"), ""),
        (where(day == TUESDAY), "6"),
        (where(day == MIDNIGHT), "6"),
        (where(day != TUESDAY), "578"),
        (where((day > MONDAY) & (Column("litres") > 0)), "67"),
        (where(day.is_in(["2026-01-05", "2026-01-07"])), "57"),
        (where(day <= {"$PARAMETER": "day"}), "56"),
        (where(Column("earliest") == "06:00:00"), "6"),
        (where('col("delivery_date") == "2026-01-06"', condition_parser="great_expectations"), "6"),
        (query('delivery_date == "2026-01-06"'), "6"),
        (query("'2026-01-05' < delivery_date <= '2026-01-06'"), "6"),
        (query("delivery_date.isin(['2026-01-05', '2026-01-06'])"), "56"),
        (query("delivery_date.astype('str') == '2026-01-06'"), "6"),
        (gxe.ExpectColumnValuesToNotBeInSet(**column, value_set=[MIDNIGHT]), "6"),
        (gxe.ExpectColumnValuesToNotBeInSet(**column, value_set={"$PARAMETER": "days"}), "56"),
        (gxe.ExpectColumnValuesToBeInSet(**column, value_set=[MONDAY, MIDNIGHT]), "7"),
        (gxe.ExpectColumnValuesToBeBetween(**column, min_value=MIDNIGHT), "5"),
        (gxe.ExpectColumnValuesToBeBetween(**column, max_value={"$PARAMETER": "moment"}), "7"),
    ]


def readings_cases():
    moment, column = datetime(2026, 1, 6, 6), {"column": "read_at"}
    return [
        (where(Column("read_at") == moment), "6"),
        (where(Column("read_at") >= TUESDAY), "67"),
        (gxe.ExpectColumnValuesToNotBeInSet(**column, value_set=[moment]), "6"),
        (gxe.ExpectColumnValuesToBeBetween(**column, min_value=TUESDAY), "5"),
        (gxe.ExpectColumnValuesToBeBetween(**column, max_value={"$PARAMETER": "moment"}), "7"),
        (gxe.ExpectColumnMinToBeBetween(**column, min_value=MONDAY, max_value=moment), ""),
    ]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(("table", "cases"), [(ORDERS, orders_cases), (READINGS, readings_cases)])
def test_a_saved_suite_runs_and_its_dates_are_compared_as_dates(project, table, cases):
    expectations, failing_rows = zip(*cases(), strict=True)
    results = results_of(project, expectations, table)
    places = [[message.partition(": ")[0] for message in messages] for messages in results]
    assert places == [[f"in.csv, row {row}" for row in rows] for rows in failing_rows], results


def test_text_that_is_no_date_is_named(project):
    ((message,),) = results_of(project, [where(Column("delivery_date") == "6/1/2026")], ORDERS)
    assert message == (
        'suite.json, expectation 1: it compares delivery_date with "6/1/2026". '
        "Write it as 2026-01-05."
    )
