"""Errors in the shapes that other databases' drivers give them. PostgreSQL's are met for real."""

import sqlite3
from contextlib import closing
from datetime import date
from types import SimpleNamespace
from urllib.parse import quote

import pytest
from sqlalchemy import make_url
from sqlalchemy.exc import OperationalError

from connectors.files.settings import FileSettings
from connectors.order_database.failures import database_failure
from connectors.order_database.reading import read_orders
from connectors.settings import OrderDatabaseSettings
from models.errors import OutsideFailure, TransientFailure

FREETDS_DOWN = (
    b"DB-Lib error message 20009, severity 9:\nUnable to connect: TDS server is unavailable or "
    b"does not exist (127.0.0.1)\nNet-Lib error during Connection refused (111)\n"
)


def failure(driver, arguments, *, is_connected=False, options=""):
    url = make_url(f"{driver}://planner:zebra@127.0.0.1/erp?{options}")
    return database_failure(OperationalError("", {}, Exception(*arguments)), url, is_connected)


def oracle(code, message):
    return [SimpleNamespace(code=code, message=message)]


@pytest.mark.parametrize(
    ("driver", "arguments", "kind"),
    [
        ("mssql+pymssql", [(20009, FREETDS_DOWN)], TransientFailure),
        ("mssql+pymssql", [(18456, b"Fehler bei der Anmeldung")], OutsideFailure),
        ("mssql+pyodbc", ["HYT00", "Login timeout expired (0) (SQLConnect)"], TransientFailure),
        ("mssql+pyodbc", ["08001", "Server does not exist or access denied"], TransientFailure),
        ("mssql+pyodbc", ["HY000", "Login failed: paused (40613) (SQLConnect)"], TransientFailure),
        ("mssql+pyodbc", ["28000", "Fehler bei der Anmeldung"], OutsideFailure),
        ("mssql+pyodbc", ["42000", "Cannot open database (4060) (SQLConnect)"], OutsideFailure),
        ("mssql+pyodbc", ["IM002", "Data source name not found"], OutsideFailure),
        ("mysql+pymysql", [2003, "Can't connect to MySQL server"], TransientFailure),
        ("mysql+pymysql", [1049, "Unknown database 'erp'"], OutsideFailure),
        ("oracle+oracledb", oracle(0, "DPY-6005: cannot connect"), TransientFailure),
        ("oracle+oracledb", oracle(28000, "ORA-28000: account is locked"), OutsideFailure),
    ],
)
def test_a_server_that_is_down_is_retried_and_a_refused_login_is_not(driver, arguments, kind):
    assert type(failure(driver, arguments)) is kind


@pytest.mark.parametrize(
    ("driver", "arguments", "kind"),
    [
        ("mssql+pymssql", [1205, b"Transaction was deadlocked"], TransientFailure),
        ("mssql+pymssql", [208, b"Invalid object name 'sale'."], OutsideFailure),
        ("mssql+pyodbc", ["40001", "Deadlocked (1205) (SQLExecDirectW)"], TransientFailure),
        ("mssql+pyodbc", ["42000", "Lock time out (1222) (SQLExecDirectW)"], TransientFailure),
        ("mssql+pyodbc", ["42S02", "Invalid object name (208) (SQLExecDirectW)"], OutsideFailure),
        ("mysql+pymysql", [1213, "Deadlock found"], TransientFailure),
        ("mariadb+mysqlconnector", [1205, "Lock wait timeout", "HY000"], TransientFailure),
        ("mysql+pymysql", [1222, "A different number of columns"], OutsideFailure),
        ("oracle+oracledb", oracle(60, "ORA-00060: deadlock detected"), TransientFailure),
    ],
)
def test_a_deadlock_is_retried_and_a_wrong_query_is_not(driver, arguments, kind):
    assert type(failure(driver, arguments, is_connected=True)) is kind


def test_a_locked_sqlite_file_is_retried(tmp_path):
    url, day = f"sqlite:///{tmp_path}/erp.db?timeout=0", date(2026, 1, 5)
    settings = OrderDatabaseSettings(url=url, query="select * from sales")
    with closing(sqlite3.connect(tmp_path / "erp.db")) as writer:
        writer.executescript("create table sales (site); begin exclusive")
        with pytest.raises(TransientFailure, match="database is locked"):
            read_orders(settings, None, day, day, FileSettings())


def test_freetds_is_quoted_in_plain_words():
    said = str(failure("mssql+pymssql", [(20009, FREETDS_DOWN)]))
    assert "cannot be reached: Unable to connect: TDS server is unavailable" in said


@pytest.mark.parametrize(
    "options",
    [
        "Encrypt=no&PWD=ok}api",
        "Encrypt=no&access_token=ok}api",
        "odbc_connect=" + quote("Encrypt=no;Pwd=ok}api;UID=planner"),
        "odbc_connect=" + quote("Encrypt=no; PWD={ok}}api};UID=planner"),
    ],
)
def test_only_secrets_are_masked(options):
    words = "planner cannot log on with zebra, ok}api or ok%7Dapi: no such login"
    said = str(failure("mssql+pyodbc", ["28000", words], options=options))
    assert "planner cannot log on with ***, *** or ***: no such login" in said
