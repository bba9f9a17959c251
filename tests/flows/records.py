"""What a Prefect server has recorded."""

from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.sorting import FlowRunSort, TaskRunSort

from tests.cli.commands import eventually


def only(run):
    return FlowRunFilter(id={"any_": [run.id]})


def latest_run(api, root):
    runs = api.read_flow_runs(sort=FlowRunSort.EXPECTED_START_TIME_DESC)
    return next(run for run in runs if run.parameters.get("workspace") == str(root))


def has_ended(run):
    # The server lists a run before it has recorded the run's first state.
    return run.state is not None and run.state.is_final()


def ended(api, run):
    eventually(lambda: has_ended(api.read_flow_run(run.id)))
    return api.read_flow_run(run.id)


def tasks_of(api, run, last):
    """By name, once `last` has ended: the server hears of tasks a moment after they run."""

    def recorded():
        order = TaskRunSort.EXPECTED_START_TIME_ASC
        tasks = {t.name: t for t in api.read_task_runs(flow_run_filter=only(run), sort=order)}
        return last in tasks and all(map(has_ended, tasks.values())) and tasks

    return eventually(recorded, 60)


def served_daily(api, served):
    def find():
        ours = (d for d in api.read_deployments() if d.parameters["workspace"] == str(served.root))
        return next((d for d in ours if d.entrypoint.endswith("daily_plan")), None)

    return eventually(find)
