import os
import sqlite3
import threading
from contextlib import closing

import prefect
import pytest
from prefect.blocks.notifications import CustomWebhookNotificationBlock
from prefect.blocks.system import Secret
from prefect.logging.handlers import APILogHandler
from prefect.settings import PREFECT_API_URL, PREFECT_SERVER_EPHEMERAL_ENABLED, temporary_settings

from flows import day_run
from flows.orchestration import connection, tasks
from flows.orchestration.secrets import secret_in
from models.errors import OutsideFailure, TransientFailure
from models.steps import Runner
from tests.cli.commands import (
    MONDAY,
    QUICKLY,
    csv_rows,
    fuelroute,
    plan,
    published,
    published_days,
    road_workspace,
    start,
    write_orders,
)
from tests.flows.records import latest_run, only, tasks_of
from tests.stand_in import free_port

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("prefect")]

PLAN = ("plan", "--date", MONDAY, *QUICKLY)


def feeders(tasks):
    """For each task, the task that fed each of its parameters."""
    names = {task.id: name for name, task in tasks.items()}
    return {
        name: {key: names[given.id] for key, inputs in task.task_inputs.items() for given in inputs}
        for name, task in tasks.items()
    }


def test_the_graph_shows_what_feeds_what(api, tmp_path):
    fuelroute(road_workspace(tmp_path), "plan", "--date", MONDAY, "--iterations", 10)
    assert feeders(tasks_of(api, latest_run(api, tmp_path), last="report")) == {
        "pull": {},
        "check": {"load": "pull"},
        "distances": {"checked": "check"},
        "fleet_selection": {"problem": "distances"},
        "seed_clustering": {"fleet": "fleet_selection"},
        "insertion_costs": {"clustered": "seed_clustering"},
        "assignment": {"costed": "insertion_costs"},
        "tours": {"assigned": "assignment"},
        "construction": {"problem": "distances", "start": "tours"},
        "warm_up": {"state": "construction"},
        "bound": {"state": "warm_up"},
        "enumeration": {"state": "bound"},
        "proof": {"state": "enumeration"},
        "verify": {"day": "distances", "plan": "proof"},
        "publish": {"snapshot": "distances", "proposal": "verify"},
        "report": {"published": "publish"},
    }


def test_a_replan_is_a_run_of_the_daily_flow(api, tmp_path):
    plan(road_workspace(tmp_path))
    flags = "--at", "05:00", "--without", "T", "--late", "T #2=15", "--iterations", 10
    assert fuelroute(tmp_path, "plan", "--date", MONDAY, *flags).exit_code == 0
    run = latest_run(api, tmp_path)
    assert (run.parameters["at"], run.parameters["without"]) == ("05:00", ["T"])
    assert run.parameters["late"] == ["T #2=15"]
    assert run.name == f"{MONDAY} at 05:00"
    (artifact,) = api.read_artifacts(flow_run_filter=only(run))
    assert "3 stops moved" in artifact.data
    # A replan solves a copy of the day, and verifies a copy of the plan.
    graph = feeders(tasks_of(api, run, last="report"))
    assert graph["construction"]["problem"] == "distances"
    assert graph["verify"].keys() == {"day", "plan"}


def test_a_backfills_days_share_only_the_pull(api, tmp_path):
    days = [MONDAY, "2026-01-06"]
    span = "--from", days[0], "--to", days[1]
    fuelroute(road_workspace(tmp_path, days=days), "backfill", *span, "--workers", 1, *QUICKLY)
    graph = feeders(tasks_of(api, latest_run(api, tmp_path), last=f"publish {days[1]}"))
    for day in days:
        assert graph[f"check {day}"] == {"load": "pull"}
        assert graph[f"solve {day}"] == {"day": f"distances {day}"}
        assert graph[f"publish {day}"] == {
            "snapshot": f"distances {day}",
            "proposal": f"solve {day}",
        }


def test_a_workbook_that_stays_open_during_a_replan_notifies(api, tmp_path, webhook):
    plan(road_workspace(tmp_path, webhook.settings))
    # Excel keeps this file beside a workbook that it has open.
    (tmp_path / "reports" / MONDAY / "~$dispatch.xlsx").touch()
    result = fuelroute(tmp_path, *PLAN)
    assert result.exit_code == 0
    assert "warning: OUT OF DATE" in result.stdout
    (post,) = webhook.posts
    assert "open files show an old one" in post["subject"]
    assert "dispatch.xlsx" in post["body"]


def test_a_backfill_tells_of_an_open_workbook_even_on_a_partial_day(api, tmp_path, webhook):
    plan(road_workspace(tmp_path, webhook.settings))
    (tmp_path / "reports" / MONDAY / "~$dispatch.xlsx").touch()
    write_orders(tmp_path, MONDAY, ["S10,diesel,4000", "S99,diesel,4000"])
    replan = "--from", MONDAY, "--to", MONDAY, "--replan", "--allow-partial"
    result = fuelroute(tmp_path, "backfill", *replan, *QUICKLY)
    assert all(said in result.stdout for said in ("partial", "OUT OF DATE", "S99"))
    (post,) = webhook.posts
    assert "open files show old ones" in post["subject"]
    assert "dispatch.xlsx" in post["body"]


def test_each_step_is_a_named_task_and_nothing_is_cached(api, tmp_path, webhook):
    assert fuelroute(road_workspace(tmp_path, webhook.settings), *PLAN).exit_code == 0
    run = latest_run(api, tmp_path)
    names = list(tasks_of(api, run, last="report"))
    assert names[:4] == ["pull", "check", "distances", "fleet_selection"]
    assert names[-4:] == ["tours", "verify", "publish", "report"]
    assert run.state.is_completed()
    (artifact,) = api.read_artifacts(flow_run_filter=only(run))
    assert "cost 160.00" in artifact.data

    write_orders(tmp_path, MONDAY, ["S10,diesel,4000"])
    fuelroute(tmp_path, *PLAN)
    assert published(tmp_path)[0]["total_cost"] == 120
    assert webhook.posts == []


@pytest.mark.parametrize(
    ("failure", "attempts", "exit_code"), [(TransientFailure, 2, 0), (OutsideFailure, 1, 1)]
)
def test_only_a_transient_failure_is_retried(
    api, tmp_path, monkeypatch, failure, attempts, exit_code
):
    measure_day, calls = day_run.measure_day, []

    def fails_once(*given):
        calls.append(given)
        if len(calls) == 1:
            raise failure("The router is busy.")
        return measure_day(*given)

    monkeypatch.setattr(day_run, "measure_day", fails_once)
    monkeypatch.setattr(tasks, "RETRY_DELAYS_SECONDS", [0.01, 0.01])
    result = fuelroute(road_workspace(tmp_path), *PLAN)
    assert (len(calls), result.exit_code) == (attempts, exit_code)
    assert "The router is busy." in result.stderr


def test_a_refusal_fails_the_run_and_a_partial_plan_does_not_but_both_notify(
    api, tmp_path, webhook
):
    road_workspace(tmp_path, webhook.settings)
    write_orders(tmp_path, MONDAY, ["S10,diesel,1000", "<b>|S99,diesel,1000"])
    assert fuelroute(tmp_path, *PLAN).exit_code == 3
    run = latest_run(api, tmp_path)
    assert run.state.is_failed()
    assert "<b>|S99" in run.state.message
    assert r"\<b\>\|S99" in api.read_artifacts(flow_run_filter=only(run))[0].data
    assert "<b>|S99" in "".join(csv_rows(tmp_path, "select detail from all_contract_results"))

    assert fuelroute(tmp_path, *PLAN, "--allow-partial").exit_code == 4
    state = latest_run(api, tmp_path).state
    assert (state.is_completed(), state.name) == (True, "Partial")
    failed, partial = webhook.posts
    assert "failed" in failed["subject"]
    assert "partial plan" in partial["subject"]
    assert all("<b>|S99" in post["text"] for post in webhook.posts)


def test_a_saved_block_hears_even_of_broken_settings(api, tmp_path, webhook):
    from flows.deployments import daily_plan

    block = CustomWebhookNotificationBlock(
        name="desk", url=webhook.url, json_data={"m": "{{body}}"}
    )
    block.save("desk")
    road_workspace(tmp_path, 'timezon = "UTC"\n[notifications]\nblock = "custom-webhook/desk"')
    assert daily_plan(str(tmp_path), return_state=True).is_failed()
    assert "Did you mean timezone?" in webhook.posts[0]["m"]


def test_a_lost_notification_is_mentioned_without_its_url(api, tmp_path, webhook):
    webhook.status = 403
    result = fuelroute(road_workspace(tmp_path, webhook.settings, days=()), *PLAN)
    assert result.exit_code == 3
    assert "was not sent: the server answered 403" in result.stderr
    assert "s3cret" not in result.output


def test_the_order_databases_secret_comes_from_a_block_and_goes_nowhere(api, tmp_path):
    database = tmp_path / "s3cret.sqlite"
    with closing(sqlite3.connect(database)) as erp, erp:
        erp.execute("create table orders (delivery_date, station_id, product, litres)")
        erp.execute("insert into orders values (?, 'S10', 'diesel', 4000)", [MONDAY])
    query = "select * from orders where delivery_date between :first_date and :last_date"
    settings = f'[order_database]\nsecret_block = "erp"\nquery = "{query}"'
    root = road_workspace(tmp_path / "workspace", settings, days=())
    missing = fuelroute(root, *PLAN, "--direct")
    assert missing.exit_code == 1
    assert "no Secret block" in missing.stderr

    Secret(value=f"sqlite:///{database}").save("erp")
    assert fuelroute(root, *PLAN, "--direct").exit_code == 0
    result = fuelroute(root, *PLAN)
    assert published(root)[0]["total_cost"] == 120
    APILogHandler().flush()
    run = latest_run(api, root)
    assert "s3cret" not in f"{result.output}{run}{tasks_of(api, run, 'report')}{api.read_logs()}"
    assert not [
        path for path in root.rglob("*") if path.is_file() and b"s3cret" in path.read_bytes()
    ]


def test_a_configured_server_is_never_swapped_for_a_temporary_one(tmp_path):
    road_workspace(tmp_path)
    with temporary_settings({PREFECT_API_URL: f"http://127.0.0.1:{free_port()}/api"}):
        down = fuelroute(tmp_path, *PLAN)
    with temporary_settings({PREFECT_SERVER_EPHEMERAL_ENABLED: False}):
        forbidden = fuelroute(tmp_path, *PLAN)
    assert (down.exit_code, forbidden.exit_code, published_days(tmp_path)) == (1, 1, [])
    assert "does not answer" in down.stderr
    assert "forbids a temporary one" in forbidden.stderr


def test_two_runs_start_their_own_servers_at_once_on_a_new_home(tmp_path):
    days = [MONDAY, "2026-01-06"]
    root, home = road_workspace(tmp_path / "workspace", days=days), tmp_path / "home"
    environment = os.environ | {"PREFECT_HOME": str(home)}
    runs = [start(root, "plan", "--date", day, *QUICKLY, env=environment) for day in days]
    said = "".join(run.communicate()[0] for run in runs)
    assert [run.returncode for run in runs] == [0, 0], said
    assert published_days(root) == days
    assert not any(noise in said for noise in ("Traceback", "INFO", "WARNING", "Warning"))
    with closing(sqlite3.connect(home / "prefect.db")) as records:
        states = records.execute("select state_name from task_run where name = 'report'").fetchall()
    assert states == [("Completed",)] * 2


@pytest.mark.filterwarnings("ignore:.*without a flow run id")
def test_a_temporary_server_records_its_own_tasks_and_all_of_them(api, tmp_path, monkeypatch):
    """After this process has used another server, and while another run holds the database."""
    step = prefect.task(lambda: None, name="step")
    step()
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path))
    with closing(sqlite3.connect(tmp_path / "prefect.db", check_same_thread=False)) as other_run:
        with connection.own_server(0, Runner(), is_temporary=True):
            other_run.execute("begin immediate")
            for _ in range(5):
                step()
            threading.Timer(2, other_run.rollback).start()
        states = other_run.execute("select state_name from task_run").fetchall()
    assert states == [("Completed",)] * 5


def test_a_temporary_server_keeps_blocks_and_leaves_their_catalogue_to_a_full_one(
    tmp_path, monkeypatch
):
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path))
    counts = []
    for is_temporary in True, False:
        with connection.own_server(0, Runner(), is_temporary=is_temporary):
            if is_temporary:
                Secret(value="s3cret").save("orders")
            assert secret_in("orders") == "s3cret"
            with prefect.get_client(sync_client=True) as client:
                counts.append(len(client.read_block_types()))
    assert counts[0] == 1 < counts[1]


def test_tanks_are_a_task_before_the_check_and_a_tank_in_doubt_notifies(api, tmp_path, webhook):
    tanks = "station_id,product,capacity_litres\nS10,diesel,9000\nS20,diesel,9000\n"
    readings = "read_at,station_id,product,litres\n2026-01-04 22:00,S20,diesel,8500\n"
    road_workspace(tmp_path, webhook.settings, (), tanks=tanks, readings=readings)
    assert fuelroute(tmp_path, *PLAN).exit_code == 0
    graph = feeders(tasks_of(api, latest_run(api, tmp_path), last="report"))
    assert (graph["tanks"], graph["check"]) == ({"load": "pull"}, {"load": "pull", "read": "tanks"})
    assert "S10's diesel tank has no usable reading" in webhook.posts[0]["body"]


def test_reconcile_is_a_task_of_the_daily_flow_and_a_flow_of_its_own(api, tmp_path):
    tuesday, header = "2026-01-06", "delivery_date,station_id,product,litres\n"
    plan(road_workspace(tmp_path, days=[MONDAY, tuesday]))
    (tmp_path / "inputs" / "deliveries.csv").write_text(f"{header}{MONDAY},S01,diesel,900\n")
    assert "1 published" in fuelroute(tmp_path, "reconcile", "--date", MONDAY).stdout
    run = latest_run(api, tmp_path)
    (artifact,) = api.read_artifacts(flow_run_filter=only(run))
    assert (run.name, "Did you mean S10?" in artifact.data) == (MONDAY, True)
    fuelroute(tmp_path, "plan", "--date", tuesday, *QUICKLY)
    tasks = feeders(tasks_of(api, latest_run(api, tmp_path), last="publish actuals"))
    assert tasks["reconcile"] == tasks["publish actuals"] == {"load": "pull"}
