"""Every step of pulling and publishing meets SIGKILL, and a disk with no more room."""

from functools import partial

import pyarrow.parquet as pq
import pytest

from connectors.publishing.actuals import StoredActuals, publish_actuals, read_actuals
from connectors.publishing.reading import read_published
from connectors.publishing.repair import repair
from connectors.views.analytics import query
from connectors.warehouse.connection import open_warehouse
from connectors.warehouse.day_inputs import read_day_inputs
from connectors.warehouse.pull import pull
from data_contracts.outputs import OUTPUT_TABLES
from models.actuals import LoadActual, StopActual
from tests.connectors.publishing.faults import FAULTS, after_each_step, saboteur
from tests.connectors.workspaces import (
    TUESDAY,
    contents,
    litres_of,
    plan_day,
    publish_run,
    pulled,
    run_of,
    write,
    write_orders,
)
from tests.days import MONDAY

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def sabotage():
    with saboteur() as run:
        yield run


def runs_in_plans(workspace):
    tables = (pq.read_table(workspace.plans / table.name) for table in OUTPUT_TABLES)
    return {run_id for rows in tables for run_id in rows["run_id"].to_pylist()}


@pytest.mark.parametrize("fault", FAULTS)
def test_publishing_leaves_one_whole_plan(sabotage, workspace, fault):
    old = plan_day(workspace)
    old_files = contents(workspace.plans)
    write_orders(workspace, f"{MONDAY}.csv", f"{MONDAY},A,diesel,3000")
    new = run_of(workspace, pull(workspace, MONDAY, MONDAY))
    job = partial(publish_run, workspace, new, read_day_inputs(workspace, new.load, MONDAY))
    shown = set()
    for status in after_each_step(sabotage, workspace, job, fault):
        ((run_id, litres),) = query(
            workspace,
            "select run_id, litres_delivered from days "
            "union select run_id, sum(litres) from drops group by run_id",
        ).rows
        assert litres == {old.run_id: 5000, new.run_id: 3000}[run_id]
        assert runs_in_plans(workspace) <= {old.run_id, new.run_id}
        if status == "explained":
            assert (run_id, contents(workspace.plans)) == (old.run_id, old_files)
        repair(workspace)
        (standing,) = read_published(workspace, MONDAY).tables["days"]["run_id"].to_pylist()
        assert runs_in_plans(workspace) == {standing}
        assert not list(workspace.root.rglob(".draft*"))
        shown.add(standing)
    assert shown == {old.run_id, new.run_id}


@pytest.mark.parametrize("fault", FAULTS)
def test_reconciling_leaves_one_whole_answer(sabotage, workspace, fault):
    def publishing(litres):
        unplanned = MONDAY, "A", "diesel", None, 0, litres, "unplanned"
        actuals = StoredActuals((StopActual(*unplanned),), (LoadActual(*unplanned),))
        return partial(publish_actuals, workspace, run_of(workspace, load), actuals)

    load = pull(workspace, MONDAY, MONDAY)
    publishing(100)()
    shown = set()
    for _ in after_each_step(sabotage, workspace, publishing(200), fault, stride=2):
        both = (
            "select delivered_litres from stop_actuals union select loaded_litres from load_actuals"
        )
        assert len(query(workspace, both).rows) == 1
        repair(workspace)
        litres = read_actuals(workspace, MONDAY).stops[0].delivered_litres
        for table, column in (
            ("stop_actuals", "delivered_litres"),
            ("load_actuals", "loaded_litres"),
        ):
            assert pq.read_table(workspace.plans / table)[column].to_pylist() == [litres]
        shown.add(litres)
    assert shown == {100, 200}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_pull_is_whole_or_absent(sabotage, workspace, fault):
    plan_day(workspace)
    plan_files = contents(workspace.plans)
    write_orders(workspace, f"{MONDAY}.csv", f"{MONDAY},A,diesel,3000")
    write(workspace, "distances.csv", "site_id,D,A\nD,0,7\nA,8,0\n")
    job = partial(pull, workspace, MONDAY, MONDAY)
    states = set()
    for _ in after_each_step(sabotage, workspace, job, fault):
        with open_warehouse(workspace, read_only=True) as warehouse:
            counts = "select (select count(*) from loads), (select count(*) from orders)"
            states.update(warehouse.execute(counts).fetchall())
        assert contents(workspace.plans) == plan_files
        inputs = pulled(workspace)
        assert litres_of(inputs) == [3000]
        assert inputs.distances.values.tolist() == [[0, 7], [8, 0]]
    assert states == {(1, 3), (2, 4)}


@pytest.mark.parametrize("fault", FAULTS)
def test_the_very_first_pull_can_be_made_again(sabotage, untouched, fault):
    job = partial(pull, untouched, MONDAY, MONDAY)
    # Its later steps are those of any pull, and each attempt builds the whole untouched.
    for _ in after_each_step(sabotage, untouched, job, fault, stride=12):
        assert query(untouched, "select count(*) from days").rows == [(0,)]
        assert litres_of(pulled(untouched, TUESDAY)) == [2000]


def test_the_next_pull_finishes_a_killed_run_of_another_day(workspace):
    plan_day(workspace)
    whole = contents(workspace.plans)
    (workspace.plans / "stops" / f"{MONDAY}.parquet").unlink()
    (workspace.plans / "days" / f"{MONDAY}.parquet").write_bytes(b"stale")
    pull(workspace, TUESDAY, TUESDAY)
    assert contents(workspace.plans) == whole
