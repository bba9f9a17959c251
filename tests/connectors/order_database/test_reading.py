import logging
import sqlite3
import traceback
from datetime import date, time
from urllib.parse import quote

import psycopg
import pytest
from pydantic import ValidationError

from connectors.files.settings import FileSettings
from connectors.order_database.reading import SOURCE_NAME, read_orders
from connectors.settings import OrderDatabaseSettings
from models.errors import FuelrouteError, InputRefused, OutsideFailure, TransientFailure
from tests.connectors.order_database.postgres import postgres_server
from tests.stand_in import free_port

PASSWORD = "s3cr@t:w/rd%zebra"
MONDAY, TUESDAY = date(2026, 1, 5), date(2026, 1, 6)
QUERY = """
select due as date, site as "Station ID", grade as product, m3, earliest from sales
where due between :first_date and :last_date and grade not like 'lube%' order by due, site;
"""
SALES = """
create table sales (due date, site char(6), grade text, m3 numeric(8, 3), earliest time);
insert into sales values
    ('2026-01-05', '007', 'diesel', 4.125, '06:30'), ('2026-01-05', '7', 'ดีเซล', 2, null),
    ('2026-01-05', '7', 'lube oil', 1, null), ('2026-01-06', '7', 'diesel', 3, null),
    ('2026-01-07', '7', 'diesel', 9, null);
"""


@pytest.fixture(scope="module")
def port():
    with postgres_server("planner", PASSWORD) as port:
        with psycopg.connect(url(port)) as connection:
            connection.execute(SALES)
        yield port


def url(port, password=PASSWORD):
    return f"postgresql://planner:{quote(password, safe='')}@127.0.0.1:{port}/postgres"


def pulled(secret, query=QUERY, last_date=MONDAY, file_settings=None, **keys):
    settings = OrderDatabaseSettings(query=query, **({"secret_block": "orders"} | keys))
    return read_orders(settings, secret, MONDAY, last_date, file_settings or FileSettings()).rows


def failure(secret, query=QUERY, **keys):
    """The error, which must hold no part of the password anywhere that a log could reach."""
    with pytest.raises(FuelrouteError) as caught:
        pulled(secret, query, **keys)
    error = caught.value
    assert (error.__cause__, error.__context__) == (None, None)
    assert "zebra" not in "".join(traceback.format_exception(error))
    return error


def test_a_day_is_read_as_a_file_would_be(port):
    rows = pulled(url(port), file_settings=FileSettings(decimal_separator=","))
    chosen = rows.select(["station_id", "product", "litres", "earliest", "source_row"])
    assert [tuple(row.values()) for row in chosen.to_pylist()] == [
        ("007", "diesel", 4125, time(6, 30), 1),
        ("7", "ดีเซล", 2000, None, 2),
    ]
    assert set(rows["source_file"].to_pylist()) == {SOURCE_NAME}


def test_a_range_includes_both_ends(port):
    assert pulled(url(port), last_date=TUESDAY)["litres"].to_pylist() == [4125, 2000, 3000]


def test_rows_outside_the_range_are_left_out(port):
    rows = pulled(url(port), "select due as date, site, grade, m3 from sales")
    assert set(rows["delivery_date"].to_pylist()) == {MONDAY}


def test_a_day_with_no_orders_gives_no_rows(port):
    assert len(pulled(url(port), QUERY.replace("where", "where false and"))) == 0


def test_a_moment_falls_on_the_workspaces_day(port):
    query = "select timestamptz '2026-01-04 20:00Z' as date, 'S' as site, 500 as diesel"
    rows = pulled(url(port), query, file_settings=FileSettings(timezone="Asia/Bangkok"))
    assert rows["delivery_date"].to_pylist() == [MONDAY]


def test_the_password_alone_can_come_from_the_environment(port, monkeypatch, caplog):
    caplog.set_level(logging.DEBUG)
    monkeypatch.setenv("ORDERS_PASSWORD", PASSWORD)
    keys = {"url": f"postgresql://planner@127.0.0.1:{port}/postgres", "secret_block": None}
    assert len(pulled(None, secret_env="ORDERS_PASSWORD", **keys)) == 2
    assert "zebra" not in caplog.text


def test_a_server_that_is_down_is_worth_a_retry():
    assert type(failure(url(free_port()))) is TransientFailure


@pytest.mark.parametrize(
    "query", ["select pg_sleep(30)", "select pg_terminate_backend(pg_backend_pid())"]
)
def test_a_query_that_is_cut_off_is_worth_a_retry(port, query):
    assert type(failure(url(port), query, timeout_seconds=1)) is TransientFailure


def test_a_wrong_password_is_not_retried(port):
    error = failure(url(port, "wrong zebra"))
    assert type(error) is OutsideFailure
    assert "password authentication failed" in str(error)


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("select * from sale", '"sale" does not exist'),
        ("select * from sales where due = :day", "'day'"),
        (f"select cast('{PASSWORD.replace(':', chr(92) + ':')}' as date)", "***"),
        ("select * from sales for update", "read-only"),
        ("delete from sales", "one select"),
    ],
    ids=range(5),
)
def test_a_bad_query_is_not_retried_and_changes_nothing(port, query, cause):
    error = failure(url(port), query)
    assert type(error) is OutsideFailure
    assert cause in str(error)
    assert len(pulled(url(port))) == 2


def test_a_missing_column_is_named(port):
    with pytest.raises(InputRefused, match="no column for station_id"):
        pulled(url(port), "select due as date, grade, m3 from sales")


@pytest.mark.parametrize(
    ("secret", "cause"),
    [
        (None, "block orders is not set"),
        ("zebra", "is not valid"),
        ("postgresql://planner:a@zebra@127.0.0.1/db", "%40"),
        ("postgresql://planner:zebra/db", "is not valid"),
        ("nosuchdb://planner:zebra@127.0.0.1/db", "No driver"),
    ],
    ids=range(5),
)
def test_a_bad_secret_is_explained_without_being_shown(secret, cause):
    assert cause in str(failure(secret))


def test_any_database_that_sqlalchemy_knows(tmp_path):
    with sqlite3.connect(tmp_path / "erp.db") as connection:
        connection.executescript(SALES)
    connection.close()
    keys = {"url": f"sqlite:///{tmp_path}/erp.db", "secret_block": None}
    assert pulled(None, **keys)["litres"].to_pylist() == [4125, 2000]
    assert type(failure(None, "select * from sale", **keys)) is OutsideFailure


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"url": "postgresql://planner:zebra@127.0.0.1/erp"}, "holds a password"),
        ({"url": "postgresql://127.0.0.1/erp?password=zebra"}, "holds a password"),
        ({"url": "mssql+pyodbc:///?odbc_connect=PWD%3Dzebra"}, "holds a password"),
        ({"secret_env": "postgresql://planner:zebra@127.0.0.1/erp"}, "not the secret itself"),
        ({"secret_env": "A", "secret_block": "b"}, "not both"),
        ({}, "where the database is"),
        ({"secret_env": "A", "query": None}, "add a query"),
    ],
)
def test_settings_are_complete_and_hold_no_secret(keys, cause):
    with pytest.raises(ValidationError, match=cause) as caught:
        OrderDatabaseSettings(**{"query": "select 1"} | keys)
    assert "zebra" not in str(caught.value)


def test_timestamps_in_a_window_keep_their_local_dates(port):
    query = """
    select date '2026-01-05' as date, 'A' as station, 'diesel' as product, 1 as litres,
        timestamp '2026-01-05 22:00' as earliest, timestamptz '2026-01-05 19:00Z' as latest
    where cast(:first_date as date) <= cast(:last_date as date)
    """
    in_bangkok = FileSettings(timezone="Asia/Bangkok")
    (line,) = pulled(url(port), query, file_settings=in_bangkok).to_pylist()
    assert (line["earliest_on"], line["earliest"]) == (MONDAY, time(22))
    assert (line["latest_on"], line["latest"]) == (TUESDAY, time(2))
