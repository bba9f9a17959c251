"""Runs that the releases wrote, read beside new ones that have more columns and tables."""

import shutil
from collections import defaultdict
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial

import duckdb
import pandas as pd
import pyarrow.parquet as pq
import pytest

from connectors.publishing.reading import read_published
from connectors.publishing.repair import repair
from connectors.views.analytics import query
from connectors.views.catalogue import VIEWS
from connectors.workspace import Workspace
from data_contracts.outputs import ROUTES, RUN_FOLDER_TABLES
from models.route import Break
from tests.connectors.publishing.faults import after_each_step, saboteur
from tests.connectors.report.reading import text_of
from tests.connectors.workspaces import TUESDAY, contents, plan_day, plan_for, pulled
from tests.days import MONDAY
from tests.released.workspace import released_workspace
from tests.windows import held_open

AS_OF_OLD = (
    "select count(*) from {} where end_depot_id = depot_id and starts_at = loads_at "
    "and shift_number = 1 and driver_id is null"
)


@pytest.fixture
def released(tmp_path):
    return released_workspace(tmp_path / "workspace")


def plan_from_a_yard(workspace, day, scenario=None):
    """One trip, which leaves the yard an hour before it loads at 06:00, and has a break."""
    route = plan_for(pulled(workspace, day)).routes[0]
    rest = Break(route.loads_at + timedelta(minutes=30), route.loads_at + timedelta(minutes=75))
    starts_at = route.loads_at - timedelta(hours=1)
    route = replace(route, end_depot_id="Yard", starts_at=starts_at, breaks=(rest,))
    plan_day(workspace, day, scenario, routes=(route,))


def trips_on(workspace, day):
    return pq.read_metadata(workspace.plans / "routes" / f"{day}.parquet").num_rows


def test_it_is_read_whole_before_any_new_run(released):
    before = contents(released.root)
    for view in VIEWS:
        assert query(released, f"from {view.name}").columns == view.table.column_names
    trips = trips_on(released, MONDAY) + trips_on(released, TUESDAY)
    assert query(released, AS_OF_OLD.format("routes")).rows == [(trips,)]
    assert query(released, "select count(*) from breaks").rows == [(0,)]
    tables = read_published(released, MONDAY).tables
    for table in RUN_FOLDER_TABLES:
        assert tables[table.name].column_names == table.column_names
    assert tables["routes"]["starts_at"] == tables["routes"]["loads_at"]
    assert contents(released.root) == before
    assert "Every order served" in text_of(released)


@pytest.mark.parametrize("version", [2, 6])
def test_the_views_show_every_cell_that_a_release_stored(tmp_path, version):
    released = released_workspace(tmp_path, version)
    stored = defaultdict(list)
    for path in released.root.glob("history/runs/2*/*/*.parquet"):
        stored["runs" if path.stem == "run" else f"all_{path.stem}"].append(pq.read_table(path))
    assert len(stored) >= 16
    repair(released)
    for view, tables in stored.items():
        rows = [tuple(row.values()) for table in tables for row in table.to_pylist()]
        columns = ", ".join(f'"{name}"' for name in tables[0].column_names)
        shown = query(released, f"select {columns} from {view}").rows
        assert sorted(shown, key=repr) == sorted(rows, key=repr), view


@pytest.mark.parametrize(("new_day", "old_day"), [(MONDAY, TUESDAY), (TUESDAY, MONDAY)])
def test_plans_are_one_dataset_whichever_day_comes_first(released, new_day, old_day):
    history, old_trips = contents(released.root / "history" / "runs"), trips_on(released, old_day)
    plan_from_a_yard(released, new_day)
    folder = released.plans / "routes"
    with duckdb.connect() as client:
        globbed = client.sql(f"from read_parquet('{folder}/*.parquet')").df()
    for routes in (pq.read_table(folder).to_pandas(), pd.read_parquet(folder), globbed):
        assert list(routes.columns) == ROUTES.column_names
        is_as_of_old = (routes.end_depot_id == routes.depot_id) & (
            routes.starts_at == routes.loads_at
        )
        assert (len(routes), is_as_of_old.sum()) == (old_trips + 1, old_trips)
    assert sorted(contents(released.plans / "breaks")) == [
        f"{d}.parquet" for d in (MONDAY, TUESDAY)
    ]
    (rest,) = pq.read_table(released.plans / "breaks").to_pylist()
    assert rest["ends_at"] == datetime.fromisoformat(f"{new_day} 07:15")
    assert history.items() < contents(released.root / "history" / "runs").items()


@pytest.mark.slow
def test_views_show_old_and_new_runs_and_scenarios(released):
    old_trips = trips_on(released, MONDAY) + trips_on(released, TUESDAY)
    plan_from_a_yard(released, TUESDAY)
    plan_from_a_yard(released, MONDAY, "yard")
    with duckdb.connect(released.root / "analytics.duckdb", read_only=True) as client:
        for view in VIEWS:
            everything = f"from {view.name} order by all"
            assert client.sql(everything).fetchall() == query(released, everything).rows
    assert query(released, AS_OF_OLD.format("all_routes")).rows == [(old_trips,)]
    counts = "select (select count(*) from breaks), (select count(*) from all_breaks)"
    assert query(released, counts).rows == [(1, 2)]
    hours = f"select working_hours from truck_utilisation where delivery_date = '{TUESDAY}'"
    assert query(released, hours).rows == [(3,)]


@pytest.mark.slow
def test_analytics_show_the_runs_of_format_6(tmp_path):
    released = released_workspace(tmp_path / "workspace", 6)
    repair(released)
    with duckdb.connect(released.root / "analytics.duckdb", read_only=True) as client:
        for view in VIEWS:
            everything = f"from {view.name} order by all"
            assert client.sql(everything).fetchall() == query(released, everything).rows
    assert query(released, "select sum(litres) from cost_to_serve").rows == [(8500,)]


@pytest.mark.parametrize("version", [2, 6])
def test_the_releases_views_still_answer_a_client_that_holds_them(tmp_path, version):
    released = released_workspace(tmp_path / "workspace", version)
    runs = f"read_parquet('{released.root}/history/runs/*/*/stops.parquet')"
    with duckdb.connect() as client:
        client.execute(f"create view stops as from {runs}")
        before = client.sql("from stops").fetchall()
        plan_from_a_yard(released, TUESDAY)
        assert set(before) < set(client.sql("from stops").fetchall())


def test_a_held_file_is_upgraded_by_a_later_run(released):
    with held_open(released.plans / "routes" / f"{MONDAY}.parquet"):
        repair(released)
    assert "starts_at" not in pq.read_table(released.plans / "routes").column_names
    repair(released)
    assert pq.read_table(released.plans / "routes")["starts_at"].null_count == 0


@pytest.mark.slow
def test_a_killed_upgrade_leaves_plans_readable_and_is_finished_later(released):
    whole = released.root.with_name("whole")
    repair(Workspace.open(shutil.copytree(released.root, whole)))
    trips = trips_on(released, MONDAY) + trips_on(released, TUESDAY)
    with saboteur() as sabotage, duckdb.connect() as client:
        for _ in after_each_step(sabotage, released, partial(repair, released), "kill", stride=5):
            assert len(client.sql(f"from '{released.plans}/routes/*.parquet'").fetchall()) == trips
            assert query(released, AS_OF_OLD.format("routes")).rows == [(trips,)]
            repair(released)
            assert contents(released.plans) == contents(whole / "plans")
