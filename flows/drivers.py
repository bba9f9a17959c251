"""The duties that a day's named drivers have on the days around it, and the warnings they give."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

from connectors.publishing.read_back import duties_in
from connectors.publishing.reading import standing_plans
from connectors.storage.disk import disk_failures_explained
from connectors.workspace import Workspace
from data_contracts.records import ContractResult
from flows.failures import failure_as_warning
from flows.snapshot import Snapshot
from models.drivers.duties import DriverDuty, driver_duties
from models.drivers.limits import DAYS_AROUND, hours_warnings
from models.route import Route


def with_other_duties(workspace: Workspace, snapshot: Snapshot, looks_ahead: bool) -> Snapshot:
    """Those of the real plans, as they went if the snapshot has their day's records."""
    if not snapshot.names_drivers:
        return snapshot
    today, around = snapshot.day.delivery_date, timedelta(DAYS_AROUND)
    duties: list[DriverDuty] = []
    with (
        failure_as_warning("Drivers' hours on other days are not all counted") as failed,
        disk_failures_explained(workspace.root),
    ):
        for day, plan in standing_plans(workspace, today - around, today + around * looks_ahead):
            if day != today:
                actuals = snapshot.actuals.get(day)
                zone = workspace.settings.zone
                duties += driver_duties(actuals, zone) if actuals else duties_in(plan)
    return replace(snapshot, other_duties=tuple(duties)).warned(failed)


def warned_of_hours(snapshot: Snapshot, routes: Sequence[Route]) -> Snapshot:
    """The result replaces any that a published day brought from its own plan."""
    if not snapshot.names_drivers:
        return snapshot
    zone = snapshot.run.settings.zone
    faults = hours_warnings(snapshot.day, routes, snapshot.other_duties, zone)
    expectation = "each named driver has enough rest, and no week or night is too long"
    others = tuple(each for each in snapshot.results if each.expectation != expectation)
    result = ContractResult.of_warnings("drivers", expectation, faults)
    return replace(snapshot, results=others).with_results(result)
