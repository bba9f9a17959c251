import os
import subprocess
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import urlsplit

import httpx
import psutil
import pytest
from prefect.client.schemas.actions import WorkPoolCreate
from prefect.states import Pending, Scheduled
from prefect.workers.process import ProcessWorker

from flows.orchestration.serving import close_abandoned_runs
from tests.cli.commands import (
    MONDAY,
    PROGRAMS,
    eventually,
    plan,
    published,
    published_days,
    road_workspace,
    start,
)
from tests.flows.records import ended, served_daily

pytestmark = pytest.mark.xdist_group("prefect")

PREFECT_YAML = Path(__file__).parents[2] / "prefect.yaml"


def test_serve_takes_its_schedule_from_the_settings(api, served):
    deployment = served_daily(api, served)
    (schedule,) = (entry.schedule for entry in deployment.schedules)
    assert (schedule.cron, schedule.timezone) == ("30 23 28 3 *", "Europe/Rome")
    assert deployment.global_concurrency_limit.limit == 1


def test_serve_shows_the_ui_on_loopback_only(served):
    address = urlsplit(served.api_url)
    site = f"http://{address.netloc}"
    assert "<html" in httpx.get(site, headers={"accept": "text/html"}, follow_redirects=True).text
    assert httpx.get(f"{site}/ui-settings").json()["api_url"] == served.api_url
    ours = psutil.Process().children(recursive=True)
    sockets = (c for process in ours for c in process.net_connections() if c.status == "LISTEN")
    assert {c.laddr.ip for c in sockets if c.laddr.port == address.port} == {"127.0.0.1"}


def test_a_late_run_does_not_replace_a_plan_made_by_hand_meanwhile(api, served, tmp_path, webhook):
    plan(road_workspace(tmp_path, webhook.settings))
    by_hand = published(tmp_path)
    run = api.create_flow_run_from_deployment(
        served_daily(api, served).id,
        parameters={"workspace": str(tmp_path)},
        state=Scheduled(scheduled_time=datetime(2026, 1, 4, 16, tzinfo=UTC)),
    )
    eventually(lambda: api.read_flow_run(run.id).state.is_final())
    assert (api.read_flow_run(run.id).state_name, published(tmp_path)) == ("Skipped", by_hand)
    assert "after this run fell due" in webhook.posts[0]["subject"]


def test_a_late_run_keeps_the_day_of_its_scheduled_time(api, served):
    """It was due at 23:30 in Rome, on the eve of the clocks going forward."""
    late = Scheduled(scheduled_time=datetime(2025, 3, 29, 22, 30, tzinfo=UTC))
    deployment = served_daily(api, served)
    run = api.create_flow_run_from_deployment(
        deployment.id, state=late, parameters={"method": "fja"}
    )
    assert ended(api, run).state.is_completed(), served.log.read_text()
    assert published_days(served.root) == [ended(api, run).name] == ["2025-03-30"]


def test_a_run_that_was_cut_off_gives_up_the_daily_slot(api, served):
    deployment = served_daily(api, served)

    def slots_taken():
        return api.read_deployment(deployment.id).global_concurrency_limit.active_slots

    never_due = Scheduled(scheduled_time=datetime(2999, 1, 1, tzinfo=UTC))
    run = api.create_flow_run_from_deployment(deployment.id, state=never_due)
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
    assert daily.schedules[0].schedule.timezone
    assert daily.global_concurrency_limit.limit == 1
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
