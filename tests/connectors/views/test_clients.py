"""analytics.duckdb in SQL clients, and runs that overlap with them and with each other."""

import json
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pytest

from connectors.views.analytics import query
from connectors.views.catalogue import VIEWS
from connectors.workspace import Workspace
from models.errors import OutsideFailure
from tests.connectors.workspaces import TUESDAY, make_workspace, plan_day
from tests.days import MONDAY
from tests.programs import missing

CLIENT = """
import duckdb, json, sys
database = duckdb.connect(sys.argv[1])
for sql in sys.stdin:
    print(json.dumps(database.execute(sql).fetchall(), default=str), flush=True)
"""
REPLANNER = """
import sys
from models.errors import OutsideFailure
from tests.connectors.workspaces import *
workspace = Workspace.open(sys.argv[1])
load = pull(workspace, MONDAY, MONDAY)
for _ in range(5):
    publish_run(workspace, run_of(workspace, load), read_day_inputs(workspace, load, MONDAY))
"""
COSTS = "select total_cost from days order by delivery_date"


@contextmanager
def client_of(python, path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([python, "-c", CLIENT, path], text=True, **pipes) as client:

        def ask(sql):
            print(sql, file=client.stdin, flush=True)
            return json.loads(client.stdout.readline())

        yield ask


@pytest.mark.slow
def test_a_duckdb_1_client_blocks_nothing_and_sees_new_days(workspace, pytestconfig):
    python = pytestconfig.rootpath / ".tools" / "duckdb1" / "bin" / "python"
    if not python.exists():
        missing("DuckDB 1.x is not installed in .tools/duckdb1")
    with client_of(python, workspace.root / "analytics.duckdb") as ask:
        assert ask("select version()")[0][0].startswith("v1.")
        assert ask(COSTS) == []
        plan_day(workspace)
        plan_day(workspace, TUESDAY)
        plan_day(workspace, fixed_cost=1)
        assert ask(COSTS) == [[41], [120]]
        for view in VIEWS:
            everything = f"select * from {view.name} order by all"
            rows = query(workspace, everything).rows
            assert ask(everything) == json.loads(json.dumps(rows, default=str))
        assert ask("select count(*) from duckdb_tables()") == [[0]]
        assert ask("select bool_and(comment > '') from duckdb_columns() where not internal") == [
            [True]
        ]


def test_a_client_opens_only_the_day_that_it_asks_for(workspace):
    plan_day(workspace)
    plan_day(workspace, TUESDAY)
    for path in workspace.root.glob(f"history/runs/{TUESDAY}/*/*"):
        path.write_bytes(b"")
    with duckdb.connect(workspace.root / "analytics.duckdb", read_only=True) as client:
        for view in ("stops", "runs", "daily_kpis", "truck_utilisation", "cost_to_serve"):
            assert client.sql(f"from {view} where delivery_date = '{MONDAY}'").fetchall()
        with pytest.raises(duckdb.Error, match=str(TUESDAY)):
            client.sql("from stops").fetchall()


@pytest.mark.parametrize("spoil", [Path.touch, Path.mkdir], ids=["damaged", "unreadable"])
def test_a_spoilt_run_that_was_replaced_stops_no_plan(workspace, spoil):
    replaced = plan_day(workspace)
    plan_day(workspace)
    file = next(workspace.root.glob(f"history/runs/*/*{replaced.run_id}/run.parquet"))
    file.unlink()
    spoil(file)
    (workspace.root / "analytics.duckdb").unlink()
    plan_day(workspace, TUESDAY)
    assert len(query(workspace, COSTS).rows) == 2


def test_a_copied_or_moved_workspace_shows_its_own_data(tmp_path):
    original = make_workspace(tmp_path / "original")
    plan_day(original)
    copy = Workspace.open(shutil.copytree(original.root, tmp_path / "it's a [copy] *?=$files"))
    plan_day(original, fixed_cost=1)
    assert query(copy, COSTS).rows == [(140,)]
    with duckdb.connect(copy.root / "analytics.duckdb", read_only=True) as client:
        assert client.sql(COSTS).fetchall() == [(140,)]
        client.execute(f"attach '{original.root}/analytics.duckdb' as other (read_only)")
        with pytest.raises(duckdb.Error, match="attach each"):
            client.sql("from other.days").fetchall()
    with pytest.raises(OutsideFailure, match="Rename the folder"):
        plan_day(copy)
    moved = Workspace.open(copy.root.rename(tmp_path / "[moved]"))
    with client_of(sys.executable, moved.root / "analytics.duckdb") as ask:
        assert ask(COSTS) == [[140]]
        plan_day(moved, TUESDAY)
        assert ask(COSTS) == [[140], [120]]
    with duckdb.connect() as client:
        for name, workspace in (("one", original), ("other", moved)):
            client.execute(f"attach '{workspace.root}/analytics.duckdb' as {name} (read_only)")
        both = "select total_cost from one.days union all select total_cost from other.days"
        assert sorted(client.sql(both).fetchall()) == [(41,), (120,), (140,)]


def test_a_run_committed_after_a_query_began_stays_out_of_it(workspace):
    plan_day(workspace)
    with duckdb.connect(workspace.root / "analytics.duckdb", read_only=True) as client:
        client.begin()
        assert client.sql(COSTS).fetchall() == [(140,)]
        plan_day(workspace, fixed_cost=1)
        assert client.sql("select sum(total_cost) from routes").fetchall() == [(140,)]
        client.commit()
        assert client.sql(COSTS).fetchall() == [(41,)]


@pytest.mark.slow
def test_two_runs_at_once_take_turns_and_no_query_sees_them_mixed(workspace, pytestconfig):
    plan_day(workspace)
    command = [sys.executable, "-c", REPLANNER, workspace.root]
    runs = [subprocess.Popen(command, cwd=pytestconfig.rootpath) for _ in range(2)]
    run_ids = " union ".join(f"select run_id from {table}" for table in ("days", "stops", "drops"))
    answers = []
    while any(run.poll() is None for run in runs):
        answers.append(query(workspace, run_ids).rows)
    assert [run.returncode for run in runs] == [0, 0]
    assert {len(rows) for rows in answers} == {1}
    numbers = query(workspace, "select run_number from runs order by 1").rows
    assert numbers == [(number,) for number in range(1, 12)]


def test_a_query_imports_nothing_heavy(untouched, pytestconfig):
    script = (
        "import sys; from connectors.views.analytics import Workspace, query;"
        "query(Workspace.open(sys.argv[1]), 'from daily_kpis');"
        "print(*{'pandas', 'prefect', 'great_expectations', 'numba'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, untouched.root]
    assert subprocess.check_output(command, cwd=pytestconfig.rootpath, text=True) == "\n"
