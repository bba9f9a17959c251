"""The format's version, and sharing the warehouse."""

import subprocess
import sys
import threading

import pytest

from connectors.publishing.reading import decided_days
from connectors.storage.version import VERSION_FILE, migrations
from connectors.views.analytics import query
from connectors.warehouse import connection
from connectors.warehouse.connection import open_warehouse
from connectors.warehouse.pull import pull
from models.errors import OutsideFailure, TransientFailure
from tests.connectors.workspaces import contents, litres_of, plan_day, pulled
from tests.days import MONDAY


def test_migrations_are_numbered_without_gaps_and_applied_once(untouched):
    for _ in range(2):
        with open_warehouse(untouched) as warehouse:
            applied = warehouse.execute("select version from migrations order by 1").fetchall()
    assert applied == [(version,) for version in range(1, len(migrations()) + 1)]


def test_a_failed_migration_leaves_no_trace(untouched, monkeypatch):
    real_text = connection.sql_text
    failing = "create table half (n integer); select error('broken')"
    with monkeypatch.context() as patch, pytest.raises(Exception, match="broken"):
        patch.setattr(connection, "migrations", lambda: migrations() | {99: "failing"})
        patch.setattr(connection, "sql_text", lambda n: failing if n == "failing" else real_text(n))
        pull(untouched, MONDAY, MONDAY)
    with open_warehouse(untouched) as warehouse:
        assert ("half",) not in warehouse.execute("show tables").fetchall()


def test_a_newer_workspace_is_refused_by_everything_and_left_alone(workspace):
    plan_day(workspace)
    (workspace.root / VERSION_FILE).write_text("99\n")
    before = contents(workspace.root)
    for use in (pulled, decided_days, lambda workspace: query(workspace, "from days")):
        with pytest.raises(OutsideFailure, match=r"newer fuelroute.*version 99.*Upgrade"):
            use(workspace)
    assert contents(workspace.root) == before


def test_a_newer_warehouse_is_refused(workspace):
    with open_warehouse(workspace) as warehouse:
        warehouse.execute("insert into migrations values (99, now())")
    with pytest.raises(OutsideFailure, match="newer fuelroute"):
        pulled(workspace)


def test_a_damaged_warehouse_can_be_moved_away_without_losing_plans(workspace):
    plan_day(workspace)
    (workspace.root / "warehouse.duckdb").write_bytes(b"not a database" * 1000)
    with pytest.raises(OutsideFailure, match="move it away"):
        pulled(workspace)
    (workspace.root / "warehouse.duckdb").unlink()
    assert litres_of(pulled(workspace)) == [4000, 1000]
    assert set(decided_days(workspace)) == {MONDAY}


def test_a_client_that_holds_the_warehouse_is_waited_for_then_named(workspace, monkeypatch):
    plan_day(workspace)
    hold = (
        "import duckdb, sys; held = duckdb.connect(sys.argv[1], read_only=True); print(); input()"
    )
    command = [sys.executable, "-uc", hold, workspace.root / "warehouse.duckdb"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as client:
        client.stdout.readline()
        with monkeypatch.context() as patch, pytest.raises(TransientFailure) as failure:
            patch.setattr(connection, "CLIENT_PATIENCE_SECONDS", 0.3)
            pulled(workspace)
        assert f"PID {client.pid}" in str(failure.value)
        assert "analytics.duckdb" in str(failure.value)
        assert query(workspace, "select count(*) from days").rows == [(1,)]
        threading.Timer(0.5, client.communicate, [b"\n"]).start()
        assert litres_of(pulled(workspace)) == [4000, 1000]
