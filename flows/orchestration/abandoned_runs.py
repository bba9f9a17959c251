"""Closes the runs that were in hand when `serve` was killed, or its machine lost power.

A server counts a deployment's running slots in its database but keeps their leases in memory. After
a restart nothing would free the one daily slot, and every later run would wait for it for good.
"""

from collections.abc import Sequence

from prefect import get_client
from prefect.client.schemas.filters import DeploymentFilter, FlowRunFilter
from prefect.states import Crashed

from flows.orchestration.notifications import notify

_IN_HAND = ["PENDING", "RUNNING", "CANCELLING"]


def close_abandoned_runs(deployment_name: str) -> Sequence[str]:
    """Only for a server that has just started. Returns a sentence about each run."""
    sentences = []
    with get_client(sync_client=True) as client:
        runs = client.read_flow_runs(
            deployment_filter=DeploymentFilter.model_validate(
                {"name": {"any_": [deployment_name]}}
            ),
            flow_run_filter=FlowRunFilter.model_validate({"state": {"type": {"any_": _IN_HAND}}}),
        )
        for run in runs:
            sentence = (
                f"Run {run.name}, due {run.expected_start_time:%Y-%m-%d %H:%M} UTC, was cut off "
                "when serve last ended. Retry it in Prefect's UI, or run `fuelroute plan`."
            )
            client.set_flow_run_state(run.id, Crashed(message=sentence), force=True)
            notify(run.parameters.get("workspace", ""), f"run {run.name} crashed", [sentence])
            sentences.append(sentence)
    return sentences
