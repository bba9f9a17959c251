"""The step that learns times from the records, before anything is worked out with them."""

from dataclasses import replace
from functools import partial

from connectors.publishing.read_back import learned_times_in
from connectors.roads.known_minutes import known_minutes
from connectors.storage.disk import disk_failures_explained
from connectors.workspace import Workspace
from flows.slow_imports import import_slow
from flows.snapshot import ReadDay
from models.learning.learn import learn
from models.learning.times import LearnedTimes
from models.steps import task


@task("learn times")
def learn_times(workspace: Workspace, read: ReadDay, amends_plan: bool) -> ReadDay:
    """A run that amends the standing plan keeps its times, so that nothing moves for their sake."""
    if amends_plan and read.standing.dispatched:
        return with_published_times(workspace, read)
    if not read.actuals:
        return replace(read, times=LearnedTimes())
    import_slow("data_contracts.check")
    from data_contracts.tables import whole_network

    inputs, network = read.inputs, whole_network(read.inputs)
    legs = partial(known_minutes, workspace, network.sites, inputs.distances, inputs.durations)
    return replace(read, times=learn(network.valid, read.actuals.values(), legs))


def with_published_times(workspace: Workspace, read: ReadDay) -> ReadDay:
    assert read.run.based_on, "a plan stands"
    with disk_failures_explained(workspace.root):
        return replace(read, times=learned_times_in(read.run.based_on))
