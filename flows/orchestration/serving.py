"""The schedule on one machine: a server, the deployments, and a runner for them."""

import hashlib
import re
import signal
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from datetime import UTC, datetime
from typing import Any, cast
from urllib.parse import urlsplit

from prefect import get_client, serve
from prefect.client.schemas.filters import DeploymentFilter, FlowRunFilter
from prefect.deployments.runner import RunnerDeployment
from prefect.schedules import Cron
from prefect.settings import get_current_settings
from prefect.states import Crashed
from prefect.types.entrypoint import EntrypointType

from connectors.workspace import Workspace
from flows.orchestration.connection import is_answering, own_server, require_answer, ui_address
from flows.orchestration.cron import next_start
from flows.orchestration.notifications import notify
from flows.schedule import day_after
from models.steps import Runner

DEFAULT_PORT = 4200
_UNFINISHED = ["PENDING", "RUNNING", "CANCELLING"]


def serve_workspace(workspace: Workspace, port: int | None, say: Callable[[str], None]) -> None:
    """Returns on Ctrl-C or SIGTERM, with the schedule paused and nothing left running."""
    # Refuses a wrong cron before anything starts.
    next_start(workspace.settings, datetime.now(UTC))
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Prefect's runner can answer SIGTERM by raising SystemExit.
    with suppress(KeyboardInterrupt, SystemExit), ExitStack() as server:
        if own_port := port or _port_to_start_on():
            say("Starting Prefect's server.")
            server.enter_context(own_server(own_port, Runner(), is_temporary=False))
            for sentence in close_abandoned_runs(_deployment_name(workspace)):
                say(sentence)
        deployments = _deployments_of(workspace)
        say(f"Prefect's UI: {ui_address()}")
        say(f"Deployments: {', '.join(deployment.full_name for deployment in deployments)}")
        say(f"{_next_run(workspace)} Ctrl-C stops.")
        serve(*deployments, print_starting_message=False)


def _port_to_start_on() -> int | None:
    """None if a configured server answers. One on loopback that does not is started here."""
    configured = get_current_settings().api.url
    if not configured:
        return DEFAULT_PORT
    address = urlsplit(configured)
    if address.hostname in ("127.0.0.1", "localhost") and address.port and not is_answering():
        return address.port
    require_answer(configured)
    return None


def _deployment_name(workspace: Workspace) -> str:
    """Several workspaces may share a server, even with folders of the same name."""
    folder = re.sub(r"[^\w-]+", "-", workspace.root.name)
    return f"{folder}-{hashlib.sha256(bytes(workspace.root)).hexdigest()[:6]}"


def _deployments_of(workspace: Workspace) -> list[RunnerDeployment]:
    # Slow to import, so it waits until the server has shown that it can start.
    from flows.deployments import backfill, daily_plan, reconcile

    settings, name = workspace.settings, _deployment_name(workspace)
    alike: dict[str, Any] = {
        "parameters": {"workspace": str(workspace.root)},
        "entrypoint_type": EntrypointType.MODULE_PATH,
    }
    daily = Cron(settings.schedule.cron, timezone=settings.timezone)
    return [
        # With no limit, or a replan would queue behind a run that waits for tomorrow's orders.
        cast(RunnerDeployment, daily_plan.to_deployment(name, schedule=daily, **alike)),
        cast(RunnerDeployment, backfill.to_deployment(name, concurrency_limit=1, **alike)),
        cast(RunnerDeployment, reconcile.to_deployment(name, **alike)),
    ]


def _next_run(workspace: Workspace) -> str:
    settings = workspace.settings
    starts = next_start(settings, datetime.now(UTC))
    day = day_after(starts, settings.timezone)
    return f"The next run starts {starts:%Y-%m-%d %H:%M %Z} and plans {day}."


def close_abandoned_runs(deployment_name: str) -> Sequence[str]:
    """Ends the runs that a killed `serve` left open, and returns a sentence about each.

    A server counts running slots in its database but keeps their leases in memory, so after a
    restart nothing else would free the backfill's slot. Only for a server that has just started.
    """
    ours = DeploymentFilter.model_validate({"name": {"any_": [deployment_name]}})
    unfinished = FlowRunFilter.model_validate({"state": {"type": {"any_": _UNFINISHED}}})
    sentences = []
    with get_client(sync_client=True) as client:
        for run in client.read_flow_runs(deployment_filter=ours, flow_run_filter=unfinished):
            sentence = (
                f"Run {run.name}, due {run.expected_start_time:%Y-%m-%d %H:%M} UTC, was cut off "
                "when serve last ended. Retry it in Prefect's UI, or run `fuelroute plan`."
            )
            client.set_flow_run_state(run.id, Crashed(message=sentence), force=True)
            notify(run.parameters.get("workspace", ""), f"run {run.name} crashed", [sentence])
            sentences.append(sentence)
    return sentences
