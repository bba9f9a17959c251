import os
import subprocess
from datetime import UTC, datetime, timedelta
from pathlib import Path
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

import httpx
import psutil
import pytest
from prefect.client.schemas.actions import DeploymentUpdate, WorkPoolCreate
from prefect.states import Pending, Scheduled
from prefect.workers.process import ProcessWorker

from connectors.workspace import Workspace
from flows.orchestration.serving import _deployments_of, close_abandoned_runs
from tests.cli.commands import (
    MONDAY,
    PROGRAMS,
    published,
    published_days,
    road_workspace,
    start,
)
from tests.flows.records import ended, served_daily

pytestmark = [pytest.mark.xdist_group("prefect"), pytest.mark.slow]

PREFECT_YAML = Path(__file__).parents[2] / "prefect.yaml"


def test_serve_takes_its_schedule_from_the_settings(api, served):
    deployment = served_daily(api, served)
    (schedule,) = (entry.schedule for entry in deployment.schedules)
    assert (schedule.cron, schedule.timezone) == ("30 23 28 3 *", "Europe/Rome")


def test_serve_shows_the_ui_on_loopback_only(served):
    address = urlsplit(served.api_url)
    site = f"http://{address.netloc}"
    assert "<html" in httpx.get(site, headers={"accept": "text/html"}, follow_redirects=True).text
    assert httpx.get(f"{site}/ui-settings").json()["api_url"] == served.api_url
    ours = psutil.Process().children(recursive=True)
    sockets = (c for process in ours for c in process.net_connections() if c.status == "LISTEN")
    assert {c.laddr.ip for c in sockets if c.laddr.port == address.port} == {"127.0.0.1"}


@pytest.fixture
def noon():
    """Now, in a time zone where it is about noon, so that no test runs over midnight."""
    now = datetime.now(UTC)
    return now.astimezone(ZoneInfo(f"Etc/GMT{now.hour - 12:+}"))


def daily_run(api, served, root, due, **parameters):
    return api.create_flow_run_from_deployment(
        served_daily(api, served).id,
        parameters={"workspace": str(root), "method": "fja"} | parameters,
        state=Scheduled(scheduled_time=due),
    )


def test_a_late_run_keeps_its_day_and_yields_to_a_plan_made_meanwhile(
    api, served, tmp_path, webhook, noon
):
    today = str(noon.date())
    road_workspace(tmp_path, f'timezone = "{noon.tzinfo}"\n{webhook.settings}', [today])
    first = ended(api, daily_run(api, served, tmp_path, noon - timedelta(days=1)))
    assert (first.state_name, first.name, published_days(tmp_path)) == ("Completed", today, [today])
    standing = published(tmp_path, day=today)
    second = ended(api, daily_run(api, served, tmp_path, noon - timedelta(days=1)))
    assert (second.state_name, published(tmp_path, day=today)) == ("Skipped", standing)
    assert "after this run fell due" in webhook.posts[0]["subject"]


def test_a_run_whose_day_is_over_plans_nothing(api, served, tmp_path, webhook):
    road_workspace(tmp_path, webhook.settings)
    run = ended(api, daily_run(api, served, tmp_path, datetime(2025, 1, 4, 12, tzinfo=UTC)))
    assert (run.state_name, (tmp_path / "history").exists()) == ("Skipped", False)
    assert "2025-01-05: not planned, since the day was over" in webhook.posts[0]["subject"]


def test_a_replan_starts_while_the_evening_run_holds_the_deployment(api, served, tmp_path):
    never_due = datetime(2999, 1, 1, tzinfo=UTC)
    evening = daily_run(api, served, tmp_path, never_due)
    replan = daily_run(api, served, tmp_path, never_due, at="09:00")
    states = [api.set_flow_run_state(run.id, Pending()).state.name for run in (evening, replan)]
    for run in evening, replan:
        api.delete_flow_run(run.id)
    assert states == ["Pending", "Pending"]


def test_serve_lifts_the_limit_that_an_earlier_release_set(api, served):
    deployment = served_daily(api, served)
    api.update_deployment(deployment.id, DeploymentUpdate(concurrency_limit=1))
    assert api.read_deployment(deployment.id).global_concurrency_limit.limit == 1
    _deployments_of(Workspace.open(served.root))[0].apply()
    assert api.read_deployment(deployment.id).global_concurrency_limit is None


def test_a_backfill_that_was_cut_off_gives_up_its_slot(api, served):
    deployment = api.read_deployment_by_name(f"backfill/{served_daily(api, served).name}")

    def slots_taken():
        return api.read_deployment(deployment.id).global_concurrency_limit.active_slots

    never_due = Scheduled(scheduled_time=datetime(2999, 1, 1, tzinfo=UTC))
    span = {"first_date": MONDAY, "last_date": MONDAY}
    run = api.create_flow_run_from_deployment(deployment.id, state=never_due, parameters=span)
    api.set_flow_run_state(run.id, Pending())
    assert slots_taken() == 1
    (sentence,) = close_abandoned_runs(deployment.name)
    assert run.name in sentence
    assert (api.read_flow_run(run.id).state.name, slots_taken()) == ("Crashed", 0)


def test_serve_names_a_port_that_is_taken(served):
    with start(served.root, "serve", "--port", urlsplit(served.api_url).port) as second:
        said = second.communicate()[0]
    assert second.returncode == 1
    assert "already in use" in said


def test_a_process_worker_runs_both_deployments_of_prefect_yaml(api, tmp_path):
    days = [MONDAY, "2026-01-06", "2026-01-07"]
    root = road_workspace(tmp_path / "workspace", days=days)
    (tmp_path / "prefect.yaml").write_bytes(PREFECT_YAML.read_bytes())
    template = ProcessWorker.get_default_base_job_template()
    api.create_work_pool(
        WorkPoolCreate(name="fuelroute", type="process", base_job_template=template)
    )

    def prefect(arguments):
        environment = os.environ | {"FUELROUTE_WORKSPACE": str(root)}
        command = [PROGRAMS / "prefect", "--no-prompt", *arguments.split()]
        subprocess.run(command, cwd=tmp_path, env=environment, check=True, timeout=900)

    prefect("deploy --all")
    daily = api.read_deployment_by_name("daily-plan/daily")
    backfill = api.read_deployment_by_name("backfill/backfill")
    reconcile = api.read_deployment_by_name("reconcile/reconcile")
    assert daily.schedules[0].schedule.timezone
    assert "first_date" in reconcile.parameter_openapi_schema["properties"]
    assert (daily.global_concurrency_limit, backfill.global_concurrency_limit.limit) == (None, 1)
    api.update_deployment_schedule(daily.id, daily.schedules[0].id, active=False)
    runs = [
        api.create_flow_run_from_deployment(deployment.id, parameters=dates | {"method": "fja"})
        for deployment, dates in (
            (daily, {"delivery_date": days[0]}),
            (backfill, {"first_date": days[1], "last_date": days[2], "workers": 1}),
        )
    ]
    prefect("worker start --pool fuelroute --type process --install-policy never --run-once")
    assert [ended(api, run).state.name for run in runs] == ["Completed"] * 2
    assert [published(root, day=day)[0]["total_cost"] for day in days] == [160] * 3
