"""What Prefect's UI shows of a run, and what other projects can build on."""

import importlib
import json
import re
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import date
from pathlib import Path

import pytest
from prefect.blocks.system import Secret
from prefect.client.schemas.filters import DeploymentFilter, LogFilter
from prefect.logging.handlers import APILogHandler
from prefect_aws import AwsClientParameters, AwsCredentials

from connectors.workspace import Workspace
from flows.orchestration import tasks
from flows.orchestration.connection import own_server
from flows.orchestration.endings import emit_published
from flows.outcome import DayLine
from models.steps import Runner
from tests.cli.commands import (
    MONDAY,
    QUICKLY,
    eventually,
    fuelroute,
    published,
    published_days,
    road_workspace,
    write_orders,
)
from tests.flows.records import latest_run, only, served_daily
from tests.s3_server import mirrored

pytestmark = [pytest.mark.xdist_group("prefect"), pytest.mark.slow]

PLAN = ("plan", "--date", MONDAY, *QUICKLY)
MANUAL = Path(__file__).parents[2] / "docs" / "extend.md"


def example(defining):
    blocks = re.findall(r"(?ms)^```python\n(.*?)^```$", MANUAL.read_text(encoding="utf-8"))
    return next(code for code in blocks if defining in code)


def log_of(api, run):
    def lines():
        APILogHandler().flush()
        logs = api.read_logs(LogFilter(flow_run_id={"any_": [run.id]}))
        messages = [log.message for log in logs]
        return any("Finished in state" in message for message in messages) and messages

    return eventually(lines, 60)


def test_a_run_has_its_date_for_a_name_and_its_story_on_one_screen(api, tmp_path):
    write_orders(road_workspace(tmp_path), MONDAY, ["S10,diesel,9000", "S20,petrol,9000"])
    fuelroute(tmp_path, *PLAN)
    run = latest_run(api, tmp_path)
    assert (run.name, run.state.name) == (MONDAY, "Completed")
    _, read, checked, planned, report, finished = log_of(api, run)
    assert read.startswith(f"Read for {MONDAY}: 2 order lines (orders/{MONDAY}.csv), 3 stations")
    assert checked.endswith("0 warned, 0 blocked.")
    assert planned.startswith("Planned 2 trucks, 2 trips")
    assert report.endswith("index.html")
    assert "serves every order" in finished
    (artifact,) = api.read_artifacts(flow_run_filter=only(run))
    assert "| T \\#2 | 1 |" in artifact.data
    assert ">T #2<" in (tmp_path / "reports" / MONDAY / "index.html").read_text()


@pytest.fixture
def invoicing(tmp_path, monkeypatch):
    """The manual's deployment, with its trigger."""
    (tmp_path / "invoicing.py").write_text(example("DeploymentEventTrigger"))
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    module = importlib.import_module("invoicing")
    yield module.draft_invoices.to_deployment("after-plans", triggers=[module.on_new_plan])
    del sys.modules["invoicing"]


def test_a_temporary_server_acts_on_triggers_before_it_stops(invoicing, tmp_path, monkeypatch):
    """As many as a backfill sets off at its end, so that some are still queued."""
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path))
    workspace = Workspace.open(road_workspace(tmp_path))
    days = [date(2026, 1, day) for day in range(1, 21)]
    with own_server(0, Runner(), is_temporary=True):
        invoicing.apply()
        for day in days:
            emit_published(workspace, DayLine(day, "complete"), is_mirrored=False)
    with closing(sqlite3.connect(tmp_path / "prefect.db")) as records:
        runs = records.execute("select parameters from flow_run").fetchall()
    assert sorted(json.loads(given)["day"] for (given,) in runs) == list(map(str, days))


def test_each_real_plan_of_a_backfill_triggers_the_manuals_deployment(api, invoicing, tmp_path):
    deployment_id = invoicing.apply()
    days = [MONDAY, "2026-01-06"]
    write_orders(road_workspace(tmp_path, days=days), days[1], ["S10,diesel,1", "S99,diesel,1"])
    backfill = "backfill", "--from", days[0], "--to", days[1], "--workers", 1, *QUICKLY
    try:
        fuelroute(tmp_path, *backfill, "--scenario", "other")
        assert latest_run(api, tmp_path).name == f"{days[0]} to {days[1]}, scenario other"
        fuelroute(tmp_path, *backfill, "--allow-partial")
        assert latest_run(api, tmp_path).state.name == "Partial"
        write_orders(tmp_path, "2026-01-07")
        fuelroute(tmp_path, "plan", "--date", "2026-01-07", *QUICKLY)

        def triggered():
            ours = DeploymentFilter(id={"any_": [deployment_id]})
            runs = api.read_flow_runs(deployment_filter=ours)
            return len(runs) >= 3 and sorted(tuple(run.parameters.values()) for run in runs)

        assert eventually(triggered, 120) == [
            (day, published(tmp_path, day=day)[0]["run_id"]) for day in [*days, "2026-01-07"]
        ]
    finally:
        api.delete_deployment(deployment_id)


def test_another_projects_flow_runs_ours_as_the_manual_shows(api, served, tmp_path):
    """That project has modules named as ours are, so it could not import them."""
    root = road_workspace(tmp_path / "workspace", "[schedule]\ntime_limit_seconds = 1")
    (tmp_path / "models.py").touch()
    name = f"daily-plan/{served_daily(api, served).name}"
    call = f"print(evening({name!r}, {str(root)!r}, {MONDAY!r}))"
    (tmp_path / "flows.py").write_text(f"{example('run_deployment')}\n{call}")
    ran = subprocess.run([sys.executable, "flows.py"], cwd=tmp_path, capture_output=True, text=True)
    assert (ran.stdout, published_days(root)) == ("Completed\n", [MONDAY]), ran.stderr
    assert latest_run(api, root).parent_task_run_id


def test_the_mirrors_credentials_come_from_a_block_and_go_nowhere(api, tmp_path, s3):
    AwsCredentials(
        aws_access_key_id="aws-block",
        aws_secret_access_key="s3cret",
        aws_client_parameters=AwsClientParameters(endpoint_url=s3.endpoint),
    ).save("lake")
    Secret(value='{"key": "secret-block", "secret": "s3cret"}').save("lake")
    road_workspace(tmp_path)
    for kind, login in ("aws-credentials", "aws-block"), ("secret", "secret-block"):
        settings = f'{s3.settings}credentials_block = "{kind}/lake"'
        (tmp_path / "fuelroute.toml").write_text(settings)
        s3.logins.clear()
        result = fuelroute(tmp_path, *PLAN)
        assert (result.exit_code, s3.logins) == (0, {login})
    assert "s3cret" not in f"{result.output}{log_of(api, latest_run(api, tmp_path))}"
    assert not any(b"s3cret" in p.read_bytes() for p in tmp_path.rglob("*") if p.is_file())
    assert not any(b"s3cret" in content for content in mirrored(s3).values())


def test_a_mirror_that_stays_down_fails_the_run_and_notifies(
    api, tmp_path, s3, webhook, monkeypatch
):
    monkeypatch.setattr(tasks, "RETRY_DELAYS_SECONDS", [0.01])
    monkeypatch.setattr("connectors.mirror.store.ATTEMPTS", 1)
    s3.failure = lambda *_: 500
    result = fuelroute(road_workspace(tmp_path, s3.settings + webhook.settings), *PLAN)
    assert (result.exit_code, published_days(tmp_path)) == (1, [MONDAY])
    assert "Trying mirror again" in result.stderr
    assert latest_run(api, tmp_path).state.is_failed()
    (post,) = webhook.posts
    assert all(said in post["body"] for said in ("the plan is published", "is not up to date"))
