import json
import pickle
import shutil
import time
from dataclasses import replace
from datetime import datetime

import duckdb
import pandas as pd
import pyarrow.parquet as pq
import pytest

from connectors.publishing.publish import publish, record_check, record_refusal
from connectors.publishing.reading import decided_days, read_published
from connectors.views.analytics import query
from connectors.warehouse.day_inputs import read_day_inputs
from connectors.warehouse.pull import pull
from data_contracts.outputs import OUTPUT_TABLES
from data_contracts.records import ContractResult, Site
from models.errors import InputRefused
from models.plan import Unserved
from models.route import Break
from tests.connectors.workspaces import (
    PASSED,
    TUESDAY,
    contents,
    make_workspace,
    plan_day,
    plan_for,
    publish_run,
    run_of,
    write_orders,
)
from tests.days import MONDAY, road, road_day


def started(workspace, day=MONDAY):
    load = pull(workspace, day, day)
    return run_of(workspace, load, day), read_day_inputs(workspace, load, day)


def test_a_plan_becomes_the_declared_tables(workspace):
    run, inputs = started(workspace)
    left_out = (
        Unserved("007", "hvo", 250, "access", "No."),
        Unserved(None, None, None, "invalid_order", "?"),
    )
    sites = [Site("D", "depot", ""), Site("A", "station", "", "Alpha")]
    plan = plan_for(inputs, unserved=left_out)
    rest = Break(datetime(2026, 1, 5, 7), datetime(2026, 1, 5, 7, 45))
    plan = replace(plan, routes=(replace(plan.routes[0], breaks=(rest,)), *plan.routes[1:]))
    shapes = {"T-1-2": "{}"}
    run = pickle.loads(pickle.dumps(run))
    publish(
        workspace,
        run,
        inputs,
        plan,
        results=[PASSED],
        sites=sites,
        day=road_day(travel=road(A=10, D=0)),
        shapes=shapes,
    )
    tables = read_published(workspace, MONDAY).tables
    for table in OUTPUT_TABLES:
        assert tables[table.name].schema == table.schema
        assert tables[table.name] == pq.read_table(
            workspace.plans / table.name / f"{MONDAY}.parquet"
        )
        run_ids = set() if table.name in ("tank_forecasts", "left_aboard") else {run.run_id}
        assert set(tables[table.name]["run_id"].to_pylist()) == run_ids
    (day,) = tables["days"].to_pylist()
    assert (day["status"], day["litres_ordered"], day["total_cost"]) == ("partial", 5250, 140)
    assert tables["loads"]["product"].to_pylist() == ["diesel", None, "petrol", None]
    assert tables["stops"]["arrives_at"][1].as_py() == datetime(2026, 1, 5, 8)
    assert list(tables["drops"].to_pylist()[1].values())[2:] == ["T-1-2", 1, "B", 1, "petrol", 1000]
    depot_x_km, station_x_km = tables["sites"]["schematic_x_km"].to_pylist()
    depot_y_km, station_y_km = tables["sites"]["schematic_y_km"].to_pylist()
    assert abs(complex(depot_x_km - station_x_km, depot_y_km - station_y_km)) == pytest.approx(10)


def test_replanning_leaves_no_stale_rows_and_other_days_untouched(workspace):
    first = plan_day(workspace, unserved=(Unserved("007", "hvo", 250, "access", "No."),))
    plan_day(workspace, TUESDAY)
    others = {
        path: (path.read_bytes(), path.stat().st_mtime_ns)
        for path in workspace.plans.glob(f"*/{TUESDAY}*")
    }
    history = contents(workspace.root / "history")
    write_orders(workspace, f"{MONDAY}.csv", f"{MONDAY},B,petrol,900")
    second = plan_day(workspace)
    assert len(others) == len(OUTPUT_TABLES)
    assert others == {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in others}
    assert history.items() < contents(workspace.root / "history").items()
    for table, litres in (("stops", [900, 2000]), ("unserved", [])):
        folder = workspace.plans / table
        assert pq.read_table(folder)["litres"].to_pylist() == litres
        assert pd.read_parquet(folder)["litres"].tolist() == litres
        with duckdb.connect() as client:
            assert client.sql(f"select litres from '{folder}/*.parquet'").fetchall() == [
                (n,) for n in litres
            ]
    used = "select run_id, is_current, sum(litres) from runs natural join all_orders"
    assert query(
        workspace, f"{used} where delivery_date = '{MONDAY}' group by all order by 2"
    ).rows == [
        (first.run_id, False, 5000),
        (second.run_id, True, 900),
    ]


def test_the_later_run_wins_though_the_clock_went_back(workspace, monkeypatch):
    with monkeypatch.context() as patch:
        next_year = time.time_ns() + 365 * 86400 * 10**9
        patch.setattr(time, "time_ns", lambda: next_year)
        plan_day(workspace)
    assert query(workspace, "select total_cost from days").rows == [(140,)]
    plan_day(workspace, fixed_cost=1)
    assert query(workspace, "select total_cost from days").rows == [(41,)]


def test_a_retried_publish_is_recorded_once_and_does_not_undo_a_later_run(workspace):
    run, inputs = started(workspace)
    publish_run(workspace, run, inputs)
    later = plan_day(workspace)
    publish_run(workspace, run, inputs)
    assert query(workspace, "select count(*) from runs").rows == [(2,)]
    assert pq.read_table(workspace.plans / "days")["run_id"].to_pylist() == [later.run_id]


def test_refusals_and_checks_are_kept_and_the_plan_stands(workspace):
    plan = plan_day(workspace)
    files = contents(workspace.plans)
    failed = ContractResult("orders", "stations are known", "blocking", ("row 2", "row 3"), 2)
    write_orders(workspace, f"{MONDAY}.csv", f"{MONDAY},Z,diesel,1")
    record_refusal(workspace, *started(workspace), [PASSED, failed], ["Z is unknown."])
    record_check(workspace, *started(workspace, TUESDAY), [PASSED])
    record_refusal(workspace, run_of(workspace, None, TUESDAY), None, (), ["No depots."])
    assert contents(workspace.plans) == files
    assert set(decided_days(workspace)) == {MONDAY}
    assert query(workspace, "select run_id from contract_results").rows == [(plan.run_id,)]
    assert query(workspace, "select outcome, messages from runs order by finished_at_utc").rows == [
        ("published", None),
        ("refused", "Z is unknown."),
        ("checked", None),
        ("refused", "No depots."),
    ]
    failures = "select outcome, is_latest, failing_rows, detail from contract_failures"
    assert query(workspace, "select run_id from all_days").rows == [(plan.run_id,)]
    assert query(workspace, "select count(*) from stations").rows == [(3,)]
    assert query(workspace, failures).rows == [("refused", True, 2, "row 2\nrow 3")]
    assert query(workspace, "select litres from orders order by 1").rows == [
        (1000,),
        (2000,),
        (4000,),
    ]
    with pytest.raises(InputRefused, match=f"No plan is published for {TUESDAY}"):
        read_published(workspace, TUESDAY)


def test_a_scenarios_name_is_text_and_never_a_path(workspace):
    names = ["../../escape", "it's *", "Real", "real", "รถพ่วง" * 60]
    load = pull(workspace, MONDAY, MONDAY)
    inputs = read_day_inputs(workspace, load, MONDAY)
    for name in names:
        publish_run(workspace, run_of(workspace, load, scenario=name), inputs)
    assert query(workspace, "select scenario from scenario_comparison").rows == [
        (name,) for name in sorted(names)
    ]
    assert (set(decided_days(workspace)), set(decided_days(workspace, "real"))) == (set(), {MONDAY})
    assert not workspace.plans.exists() and not list(workspace.root.parent.rglob("*escape*"))
    with pytest.raises(InputRefused, match="needs a name"):
        run_of(workspace, load, scenario=" ")


def test_settings_are_kept_without_secrets(tmp_path):
    settings = """timezone = "Europe/Rome"
[roads]
provider = "osrm"
url = "http://user:hunter2@127.0.0.1:5000/hunter2"
[notifications]
webhook_url = "http://127.0.0.1/hunter2"
"""
    workspace = make_workspace(tmp_path, settings)
    plan_day(workspace)
    ((options, kept),) = query(workspace, "select options, settings from runs").rows
    assert (json.loads(options)["seed"], json.loads(kept)["timezone"]) == (7, "Europe/Rome")
    assert json.loads(kept)["roads"]["url"] == "http://127.0.0.1:5000"
    assert "hunter2" not in kept


def test_deleted_plans_come_back(workspace):
    plan_day(workspace)
    files = contents(workspace.plans)
    shutil.rmtree(workspace.plans)
    pull(workspace, TUESDAY, TUESDAY)
    assert contents(workspace.plans) == files
