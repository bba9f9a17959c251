import json
import re
import shutil
from datetime import date

import duckdb
import pyarrow.parquet as pq
import pytest

from connectors.publishing.actuals import LEDGER, read_actuals
from connectors.workspace import Workspace
from flows.day_run import pull
from flows.operations import load_day, new_run
from flows.reconciling.outcome import Dates
from flows.reconciling.run import reconcile_after_planning
from flows.replanning import ReplanRequest
from models.errors import OutsideFailure
from tests.cli.commands import (
    MONDAY,
    QUICKLY,
    csv_rows,
    files_in,
    fuelroute,
    plan,
    published,
    road_workspace,
    search,
    write_orders,
)
from tests.released.workspace import released_workspace

TUESDAY, WEDNESDAY = "2026-01-06", "2026-01-07"
DAY = date.fromisoformat(MONDAY)
AS_PLANNED = ("S10,diesel,4000,T,", "S20,petrol,1500,T,", "S30,petrol,2500,T,")


@pytest.fixture(scope="module")
def monday(tmp_path_factory):
    root = road_workspace(tmp_path_factory.mktemp("monday"), days=[MONDAY, TUESDAY, WEDNESDAY])
    plan(root)
    return root


@pytest.fixture
def root(monday, tmp_path):
    return shutil.copytree(monday, tmp_path / "workspace")


def deliver(root, *lines, day=MONDAY, name=None):
    path = root / "inputs" / "deliveries" / f"{name or day}.csv"
    path.parent.mkdir(exist_ok=True)
    header = "delivery_date,station_id,product,litres,vehicle_id,unloaded_at\n"
    path.write_text(header + "".join(f"{day},{line}\n" for line in lines))


def reconcile(root, *flags):
    return fuelroute(root, "reconcile", "--direct", *flags)


def outcomes(root, day=MONDAY):
    return {row["station_id"]: row["outcome"] for row in published(root, "stop_actuals", day)}


def versions(root, day=MONDAY):
    return len([*root.glob(f"history/runs/{day}/*_actuals_*")])


def test_the_plan_against_what_happened_is_in_every_place_that_analysts_look(root):
    deliver(root, "S10,Diesel,3990,T,07:30", "S20,petrol,1000,,")
    (root / "inputs" / "loadings.csv").write_text(
        f"delivery_date,depot_id,product,litres,document_id\n{MONDAY},D,diesel,4000,B7\n"
    )
    said = reconcile(root).stdout
    assert "Reconciled 1 day: 1 published, 0 unchanged." in said
    assert "Delivered 4,990 litres, against 8,000 planned" in said
    query = (
        "select station_id, delivered_litres, outcome, minutes_late from stop_actuals order by 1"
    )
    rows = ["S10,3990,delivered,0.0", "S20,1000,short,", "S30,0,missed,"]
    assert csv_rows(root, query) == rows
    assert outcomes(root) == {"S10": "delivered", "S20": "short", "S30": "missed"}
    assert [row["document_id"] for row in published(root, "load_actuals")] == ["B7", None]
    assert csv_rows(root, "select outcome from runs") == ["published"]
    with duckdb.connect(root / "analytics.duckdb", read_only=True) as client:
        joined = "from stop_actuals join days on plan_run_id = days.run_id"
        assert len(client.sql(joined).fetchall()) == 3
        assert client.sql("select outcome from runs").fetchall() == [("published",)]


def test_only_a_change_makes_a_new_version_and_prune_keeps_the_last(root):
    deliver(root, *AS_PLANNED[:2])
    reconcile(root)
    deliver(root, *AS_PLANNED[1::-1])
    assert "0 published, 1 unchanged" in reconcile(root, "--date", MONDAY).stdout
    deliver(root, AS_PLANNED[2], name="late")
    reconcile(root)
    assert (versions(root), outcomes(root)["S30"]) == (2, "delivered")
    assert csv_rows(root, "select count(*) from all_stop_actuals") == ["6"]
    assert "Removed 1 superseded run" in fuelroute(root, "prune", "--before", TUESDAY).stdout
    assert csv_rows(root, "select distinct outcome from all_stop_actuals") == ["delivered"]


def test_a_plan_reconciles_earlier_days_and_says_each_thing_once(root):
    deliver(root, *AS_PLANNED, "S01,diesel,900,T,", "S20,petrol,lots,T,")
    said = plan(root, day=TUESDAY).stdout
    assert said.count("station S01 is not in the stations table. Did you mean S10?") == 1
    assert said.count("lots") == 1
    assert [row["kind"] for row in published(root, "discrepancies")] == [
        "bad_row",
        "unknown_station",
    ]
    deliver(root, "S30,diesel,700,T,", name="late")
    said = plan(root, day=WEDNESDAY).stdout
    assert "S30 got 700 litres of diesel" in said
    assert "S01" not in said
    assert "lots" not in said
    assert set(outcomes(root, TUESDAY).values()) == {"unconfirmed"}
    assert pq.read_table(root / "plans" / "stop_actuals").num_rows == 8


def load_kerosene(root, day):
    path = root / "inputs" / "loadings" / f"{day}.csv"
    path.parent.mkdir(exist_ok=True)
    rows = (f"{day},D,{line},T,B1\n" for line in ("diesel,4000", "petrol,4000", "kerosene,379"))
    path.write_text(
        "delivery_date,depot_id,product,litres,vehicle_id,document_id\n" + "".join(rows)
    )


def test_backfill_and_reconcile_name_a_trip_as_the_plan_does(root):
    (root / "fuelroute.toml").write_text('display_units = "us"')
    load_kerosene(root, MONDAY)
    span = "--from", TUESDAY, "--to", TUESDAY, "--direct", "--workers", 1, *QUICKLY
    backfill = fuelroute(root, "backfill", *span)
    for said in (backfill.stdout, backfill.stderr, reconcile(root).stdout):
        assert "T #1 trip 1 loaded 100 gallons of kerosene" in " ".join(said.split())
        assert "T-1-1" not in said
    assert "trip T-1-1 loaded 379 litres" in published(root, "discrepancies")[0]["detail"]


def test_findings_are_in_order_of_date_and_of_many_the_latest_are_shown(root, monkeypatch):
    for day, station_id in ((MONDAY, "X1"), (TUESDAY, "X2"), (WEDNESDAY, "X3")):
        deliver(root, f"{station_id},diesel,900,T,", day=day)
    assert re.findall(r"station (X\d)", reconcile(root).stdout) == ["X1", "X2", "X3"]
    monkeypatch.setattr("fuelroute.terminal.summary.MAX_ROWS", 2)
    said = reconcile(root).stdout
    assert re.findall(r"station (X\d)", said) == ["X2", "X3"]
    assert 'and 1 earlier: fuelroute sql "from discrepancies"' in said


def test_a_day_follows_its_plan_when_that_is_replaced_or_withdrawn(root):
    deliver(root, *AS_PLANNED)
    write_orders(root, MONDAY, ["S10,diesel,5000"])
    plan(root)
    assert outcomes(root) == {"S10": "short", "S20": "unplanned", "S30": "unplanned"}
    assert read_actuals(Workspace.open(root), DAY).plan_run_id == published(root)[0]["run_id"]
    fuelroute(root, "withdraw", "--date", MONDAY)
    assert set(outcomes(root).values()) == {"unplanned"}
    assert not (root / "reports" / MONDAY).exists()


def test_a_replan_does_not_hide_the_stop_that_failed(root):
    deliver(root, "S20,petrol,0,T,07:00")
    assert search(root, "--at", "07:30").exit_code == 0
    rows = [row for row in published(root, "stop_actuals") if row["station_id"] == "S20"]
    found = [(row["planned_litres"], row["replanned_litres"], row["outcome"]) for row in rows]
    assert found == [(1500, 1500, "missed"), (1500, 0, "unconfirmed")]
    assert "S20" not in plan(root, "--dry-run", day=TUESDAY).stdout.partition("warning")[2]


@pytest.mark.slow
def test_a_day_that_an_earlier_release_planned_is_reconciled(tmp_path):
    root = released_workspace(tmp_path, version=2).root
    (stop, *_) = published(root, "drops")
    deliver(root, f"{stop['station_id']},{stop['product']},0,,")
    assert reconcile(root).exit_code == 0
    query = f"select outcome from stop_actuals where station_id = '{stop['station_id']}'"
    assert "missed" in csv_rows(root, query)
    with duckdb.connect(root / "analytics.duckdb", read_only=True) as client:
        assert ("missed",) in client.sql(query).fetchall()


@pytest.mark.slow
def test_a_stop_is_missed_once_the_day_has_ended(root, monkeypatch):
    deliver(root, *AS_PLANNED[:2])
    with monkeypatch.context() as patch:
        evening = ReplanRequest("18:00").moment_on(DAY)
        patch.setattr("connectors.settings.Settings.local_now", lambda _: evening)
        reconcile(root)
    assert outcomes(root)["S30"] == "unconfirmed"
    monkeypatch.setattr("flows.reconciling.days_due.LATEST_DAYS", 1)
    deliver(root, "S10,diesel,100,T,", day="2026-01-20")
    reconcile(root)
    assert outcomes(root)["S30"] == "missed"
    assert "Reconciled 1 day" in reconcile(root).stdout
    deliver(root, "S30,petrol,2500,T,", day=TUESDAY)
    reconcile(root)
    assert (outcomes(root)["S30"], versions(root, TUESDAY)) == ("delivered", 0)


@pytest.mark.slow
def test_what_only_tries_a_plan_publishes_nothing(root):
    deliver(root, "S01,diesel,900,T,")
    assert "S01" in plan(root, "--dry-run", day=TUESDAY).stdout
    span = "--from", TUESDAY, "--to", TUESDAY, "--direct", "--workers", 1, *QUICKLY
    fuelroute(root, "backfill", *span, "--scenario", "trial")
    assert not versions(root)
    fuelroute(root, "backfill", *span)
    assert versions(root) == 1


def test_a_day_sees_earlier_records_and_on_a_replan_its_own_so_far(root):
    deliver(root, "S10,diesel,4000,T,06:20", "S20,petrol,1500,T,09:00")
    deliver(root, "S30,petrol,2500,T,", day=TUESDAY)
    workspace = Workspace.open(root)

    def seen(day, request=None):
        actuals = load_day(workspace, new_run(workspace, date.fromisoformat(day)), request).actuals
        return {str(on): sorted(s.outcome for s in found.stops) for on, found in actuals.items()}

    assert seen(MONDAY) == {}
    assert seen(MONDAY, ReplanRequest("07:00")) == {MONDAY: ["delivered", *["unconfirmed"] * 2]}
    assert seen(TUESDAY) == {MONDAY: ["delivered", "delivered", "missed"]}


@pytest.mark.slow
def test_a_failure_only_warns_and_the_next_run_finishes_the_work(root, monkeypatch):
    def fail(*_):
        raise OutsideFailure("The disk is full.")

    deliver(root, *AS_PLANNED)
    with monkeypatch.context() as patch:
        patch.setattr("flows.reconciling.publishing.publish_actuals", fail)
        result = plan(root, day=TUESDAY)
    assert (result.exit_code, versions(root)) == (0, 0)
    assert "(fuelroute reconcile): The disk is full." in result.stdout
    page = root / "reports" / MONDAY / "index.html"
    page.write_text("from before")
    with monkeypatch.context() as patch:
        patch.setattr("flows.reconciling.publishing.write_report", fail)
        assert f"The report of {MONDAY} lacks its latest actuals" in reconcile(root).stdout
    shutil.rmtree(root / "plans" / "stop_actuals")
    reconcile(root)
    assert (versions(root), len(outcomes(root))) == (1, 3)
    assert page.read_text() != "from before"


@pytest.mark.slow
def test_a_slow_run_does_not_undo_what_a_later_pull_published(root):
    workspace, tuesday = Workspace.open(root), date.fromisoformat(TUESDAY)
    deliver(root, *AS_PLANNED[:2])
    early = pull(workspace, tuesday, tuesday)
    deliver(root, *AS_PLANNED)
    reconcile(root)
    assert reconcile_after_planning(workspace, early, Dates(tuesday, tuesday)) == ()
    assert (versions(root), outcomes(root)["S30"]) == (1, "delivered")


@pytest.mark.slow
def test_losing_the_warehouse_or_the_ledger_loses_no_actuals(root):
    deliver(root, *AS_PLANNED)
    reconcile(root)
    assert [*json.loads((root / LEDGER).read_text())] == [MONDAY]
    for lost in ("warehouse.duckdb", LEDGER, f"inputs/deliveries/{MONDAY}.csv"):
        (root / lost).unlink()
    deliver(root, "S10,diesel,100,T,", day=WEDNESDAY)
    reconcile(root)
    assert (versions(root), outcomes(root, WEDNESDAY)) == (1, {"S10": "unplanned"})


@pytest.mark.slow
def test_it_is_mirrored_and_said_in_gallons(root, tmp_path):
    settings = f'display_units = "us"\n[mirror]\nurl = "file://{tmp_path}/mirror"'
    (root / "fuelroute.toml").write_text(settings)
    deliver(root, "S20,diesel,3785,T,")
    assert "S20 got 1,000 gallons of diesel" in reconcile(root).stdout
    assert outcomes(tmp_path / "mirror") == outcomes(root)
    assert read_actuals(Workspace.open(root), DAY).discrepancies[0].detail.parts


def test_a_file_that_is_no_such_table_publishes_nothing(root):
    (root / "inputs" / "deliveries.csv").write_text("driver,phone\nAnn,123\n")
    result = plan(root, day=TUESDAY)
    assert (result.exit_code, "deliveries.csv" in result.stdout, versions(root)) == (0, True, 0)


def test_with_no_records_there_is_nothing_to_do_and_no_database_is_asked(root):
    (root / "fuelroute.toml").write_text(
        '[order_database]\nurl = "sqlite:///absent.db"\nquery = "select * from orders"'
    )
    plans = files_in(root / "plans")
    assert "nothing to reconcile" in reconcile(root).stdout
    assert files_in(root / "plans") == plans
    assert csv_rows(root, "select count(*) from stop_actuals") == ["0"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--date", MONDAY, "--to", MONDAY), "Give --date, or --from and --to, not both."),
        (("--from", MONDAY), "Give both --from and --to"),
        (("--from", TUESDAY, "--to", MONDAY), f"--from {TUESDAY} is after --to {MONDAY}."),
    ],
)
def test_dates_that_contradict_each_other(monday, flags, message):
    result = reconcile(monday, *flags)
    assert (result.exit_code, message in result.stderr) == (2, True)
