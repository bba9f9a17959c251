"""What the views answer, over two days with a replan, a scenario and an order left out."""

from dataclasses import replace
from datetime import timedelta

import pytest

from benchmarks.views import time_views
from connectors.views.analytics import query
from connectors.views.catalogue import VIEWS
from connectors.views.dictionary import data_dictionary
from models.errors import InputRefused, OutsideFailure
from models.plan import Unserved
from tests.connectors.workspaces import (
    TUESDAY,
    contents,
    make_workspace,
    plan_day,
    plan_for,
    pulled,
    write,
)
from tests.days import MONDAY

SQL_TYPES = {
    "text": "VARCHAR",
    "text_list": "VARCHAR[]",
    "integer": "BIGINT",
    "number": "DOUBLE",
    "volume": "DOUBLE",
    "volume_list": "DOUBLE[]",
    "boolean": "BOOLEAN",
    "date": "DATE",
    "clock": "TIME",
    "timestamp": "TIMESTAMP",
}


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    workspace = make_workspace(tmp_path_factory.mktemp("views") / "it's a [work]space *=$files")
    plan_day(workspace, fixed_cost=999)
    plan_day(workspace)
    plan_day(workspace, scenario="cheap", fixed_cost=5)
    plan_day(workspace, scenario="cheap", fixed_cost=70)
    write(workspace, "stations.csv", "station_id,name\nA,Renamed\n")
    plan_day(workspace, TUESDAY, unserved=(Unserved("B", "diesel", 500, "access", "No."),))
    return workspace


FREIGHT = "freight_cost, price_premium, product_cost, freight_per_1000_litres"


@pytest.mark.parametrize(
    ("view", "rows"),
    [
        (
            f"(select * exclude ({FREIGHT}) from daily_kpis)",
            [
                (MONDAY, "complete", 1, 2, 5000, 5000, 40, 140, 28, 125, 0.25, 1, 5000),
                (TUESDAY, "partial", 1, 1, 2500, 2000, 20, 120, 60, 100, 0.2, 0.8, 2500),
            ],
        ),
        (f"(select {FREIGHT} from daily_kpis)", [(140, None, None, 28), (120, None, None, 60)]),
        (
            "truck_utilisation",
            [
                (MONDAY, "T", 1, 2, 4, 40, 140, 5000, 20000, 0.25, 140, None, None, 1),
                (TUESDAY, "T", 1, 1, 2, 20, 120, 2000, 10000, 0.2, 120, None, None, 1),
            ],
        ),
        (
            f"compartment_utilisation where delivery_date = '{MONDAY}'",
            [(MONDAY, "T", 1, 1, 2, 0, 5000, 10000, 0.5), (MONDAY, "T", 1, 2, 2, 2, 0, 10000, 0)],
        ),
        # Each trip costs 20 to run, and Monday's fixed 100 is shared four to one.
        (
            "(select * exclude (cost_by_standalone, price_premium) from cost_to_serve)",
            [
                (MONDAY, "A", 1, 4000, 100, 25),
                (MONDAY, "B", 1, 1000, 40, 40),
                (TUESDAY, "A", 1, 2000, 120, 60),
            ],
        ),
        (
            "weekly_demand",
            [
                (MONDAY, "diesel", 2, 6500, 6000, 500, 6500),
                (MONDAY, "petrol", 1, 1000, 1000, 0, 1000),
            ],
        ),
        (
            "scenario_comparison",
            [("cheap", MONDAY, 140, 110, 30, 1, 1, 40, 40, 5000, 5000, 140, 110, *[None] * 4)],
        ),
        ("(select name from STATIONS)", [("Renamed",)]),
        ('(select sum(litres) from "orders")', [(7000,)]),
        ("(select total_cost from all_days order by 1)", [(45,), (110,), (120,), (140,), (1039,)]),
    ],
)
def test_answers(planned, view, rows):
    assert query(planned, f"select * from {view}").rows == rows


def test_the_time_between_two_shifts_is_no_duty(workspace):
    day, night = plan_for(pulled(workspace)).routes
    later = {
        name: at + timedelta(hours=9) for name, at in vars(night).items() if name[-3:] == "_at"
    }
    plan_day(workspace, routes=(day, replace(night, **later, shift_number=2, driver_id="Bo")))
    trucks = query(workspace, "select shifts_worked, working_hours from truck_utilisation")
    assert trucks.rows == [(2, 4)]
    assert query(workspace, "select driver_id, duty_hours from driver_days").rows == [("Bo", 2)]


def test_negative_litres_do_not_raise_the_service_rate(workspace):
    lines = [Unserved("B", "diesel", litres, "invalid_order", "No.") for litres in (500, -900)]
    plan_day(workspace, TUESDAY, unserved=tuple(lines))
    answer = query(workspace, "select litres_ordered, service_rate from daily_kpis")
    assert answer.rows == [(1600, 0.8)]


def test_the_required_litres_leave_out_skipped_orders_in_both_views(workspace):
    left_out = ((500, "too_far"), (7000, "skipped"), (-900, "invalid_order"))
    lines = [Unserved("B", "diesel", litres, reason, "No.") for litres, reason in left_out]
    plan_day(workspace, TUESDAY, unserved=tuple(lines))
    for view in ("daily_kpis", "weekly_demand"):
        assert query(workspace, f"select sum(litres_required) from {view}").rows == [(2500,)]


def test_every_view_has_its_declared_columns_and_their_comments(planned):
    columns = "select table_name, column_name, data_type, comment from duckdb_columns()"
    found = query(planned, f"{columns} where not internal and schema_name = 'main'").rows
    declared = [
        (view.name, column.name, SQL_TYPES[column.kind], column.meaning)
        for view in VIEWS
        for column in view.table.columns
    ]
    assert sorted(found, key=lambda row: row[0]) == sorted(declared, key=lambda row: row[0])


def test_every_view_answers_in_a_new_workspace_without_writing_to_it(untouched):
    before = contents(untouched.root)
    assert set(time_views(untouched)) == {name for (name,) in query(untouched, "show tables").rows}
    assert query(untouched, "select count(*) from daily_kpis").rows == [(0,)]
    assert contents(untouched.root) == before


@pytest.mark.parametrize(
    "sql",
    [
        "copy days to 'out.csv'",
        "with written as (copy days to 'out.csv') select 1",
        "explain analyze copy days to 'out.csv'",
        "select 1; copy days to 'out.csv'",
        "attach 'out.duckdb'",
        "export database 'out'",
        "install ''",
        "drop view days",
        "set log_query_path = 'out.log'",
        "pragma enable_profiling",
        "from enable_logging(storage = 'file', storage_path = 'out')",
        "select (from query('select 1'))",
        "",
    ],
)
def test_a_query_can_only_read(planned, sql, monkeypatch):
    monkeypatch.chdir(planned.root)
    before = contents(planned.root)
    with pytest.raises(InputRefused, match=r"read-only|one query at a time"):
        query(planned, sql)
    assert contents(planned.root) == before


@pytest.mark.parametrize(
    "sql",
    [
        "describe days",
        "with recursive n as (select 1 as i union all select i + 1 from n where i < 3) from n",
        "summarize stops;",
        "explain analyze from days",
        "pivot drops on product in ('diesel') using sum(litres) -- copy; drop",
        "select count(*) from read_parquet('plans/days/*.parquet')",
        "select settings ->> 'timezone', now() from runs",
    ],
)
def test_other_ways_to_read(planned, sql, monkeypatch):
    monkeypatch.chdir(planned.root)
    assert query(planned, sql).rows


@pytest.mark.parametrize(
    ("sql", "error", "message"),
    [
        ("selec 1", InputRefused, "syntax error"),
        (
            "from daily_kpi",
            InputRefused,
            "no table or view named daily_kpi. Did you mean daily_kpis",
        ),
        ("from sql", InputRefused, "show tables"),
        ("select totalcost from days", InputRefused, "total_cost"),
        ("select status::integer from days", InputRefused, "Conversion Error"),
        ("select st_point(1, 2)", InputRefused, "spatial"),
        ("from read_csv('absent.csv')", OutsideFailure, "absent.csv"),
    ],
)
def test_a_wrong_query_gets_a_message(planned, sql, error, message):
    with pytest.raises(error, match=message):
        query(planned, sql)


def test_the_data_dictionary_is_current(pytestconfig):
    page = pytestconfig.rootpath / "docs" / "data-dictionary.md"
    remedy = "python -m connectors.views.dictionary > docs/data-dictionary.md"
    assert page.read_text(encoding="utf-8") == data_dictionary(), remedy
