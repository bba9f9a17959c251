"""How a flow run ends: its last lines of log, artifact, event, notifications and state."""

from collections.abc import Sequence
from datetime import date

from prefect import get_run_logger
from prefect.events import emit_event
from prefect.states import Completed, Failed, State

from connectors.display.messages import in_units, messages_for_display
from connectors.workspace import Workspace
from flows.orchestration.artifacts import attach_backfill, attach_outcome, attach_reconciliation
from flows.orchestration.notifications import abridged, notify
from flows.outcome import DayLine, DayOutcome, Unsuccessful
from flows.reconciling.outcome import Reconciliation, Unmirrored
from flows.wording import for_display, headline, proof, tally, totals
from models.errors import FuelrouteError

# The event that other deployments can trigger on.
PLAN_PUBLISHED = "fuelroute.plan.published"


def ending_of_day(workspace: Workspace, outcome: DayOutcome) -> State:
    shown = for_display(outcome)
    summary = headline(shown)
    _log(shown, workspace.settings.mirror.url)
    attach_outcome(outcome)
    if outcome.plan:
        emit_published(workspace, DayLine.of(outcome), is_mirrored=not outcome.mirror_faults)
    _notify_of_concerns(str(workspace.root), shown, summary)
    if shown.faults or shown.mirror_faults:
        failure = Unsuccessful(summary, *shown.faults, *shown.mirror_faults)
        failure.outcome = outcome
        return failed(failure)
    name = "Partial" if outcome.status == "partial" else "Completed" if outcome.plan else "Skipped"
    return Completed(name=name, message=summary, data=outcome)


def ending_of_missed_day(workspace: Workspace, day: date) -> State:
    summary = f"{day}: not planned, since the day was over before this run could start."
    notify(str(workspace.root), summary, [f"To plan it all the same: fuelroute plan --date {day}"])
    return Completed(name="Skipped", message=summary)


def ending_of_backfill(
    workspace: Workspace, lines: Sequence[DayLine], mirror_faults: tuple[str, ...]
) -> State:
    units = workspace.settings.units
    attach_backfill(lines, units)
    bad_days = [
        f"{line.delivery_date}: {in_units(line.note, units)}"
        for line in lines
        if line.status in ("refused", "failed")
    ]
    if bad_days or mirror_faults:
        failure = Unsuccessful(tally(lines), *mirror_faults, *sorted(bad_days))
        failure.mirror_faults = mirror_faults
        return failed(failure)
    is_partial = any(line.status == "partial" for line in lines)
    return Completed(name="Partial" if is_partial else "Completed", message=tally(lines))


def ending_of_reconciliation(workspace: Workspace, reconciliation: Reconciliation) -> State:
    units, summary = workspace.settings.units, reconciliation.headline
    attach_reconciliation(reconciliation, units)
    if news := messages_for_display(reconciliation.news, units, reconciliation.names):
        get_run_logger().warning("%s", abridged(news))
        notify(str(workspace.root), "some deliveries or loadings need a look.", news)
    if reconciliation.mirror_faults:
        failure = Unmirrored(summary, *reconciliation.mirror_faults)
        failure.reconciliation = reconciliation
        return failed(failure)
    return Completed(message=summary, data=reconciliation)


def failed(error: FuelrouteError) -> State:
    """Raising would fill the run's log with a traceback."""
    return Failed(message=abridged(error.messages), data=error)


def emit_published(workspace: Workspace, line: DayLine, is_mirrored: bool) -> None:
    """A trigger can match only a resource's labels, so everything but the figures is one."""
    day = line.delivery_date.isoformat()
    buying = {"product_cost": line.product_cost, "price_premium": line.price_premium}
    emit_event(
        PLAN_PUBLISHED,
        resource={
            "prefect.resource.id": f"fuelroute.plan.{day}",
            "prefect.resource.name": f"{workspace.root.name} {day}",
            "workspace": str(workspace.root),
            "delivery_date": day,
            "status": line.status,
            "run_id": str(line.run_id),
            "mirrored": "true" if is_mirrored and workspace.settings.mirror.url else "false",
        },
        payload={
            "vehicles_used": line.vehicles_used,
            "distance_km": line.distance_km,
            "total_cost": line.total_cost,
            **(buying if line.product_cost is not None else {}),
        },
    )


def _log(shown: DayOutcome, mirror_url: str | None) -> None:
    log = get_run_logger()
    if shown.plan:
        log.info("Planned %s %s", totals(shown.plan, shown.units), proof(shown.plan))
    if shown.page:
        log.info("%s: %s", "Report" if shown.plan else "Details", shown.page)
    if mirror_url and not shown.mirror_faults:
        log.info("Mirrored to %s.", mirror_url)
    if shown.warnings:
        log.warning("%s", abridged(shown.warnings))


def _notify_of_concerns(folder: str, shown: DayOutcome, summary: str) -> None:
    """A run that fails is told of by its hook."""
    missed = (line.detail for line in shown.plan.missed) if shown.plan else ()
    concerns = list(dict.fromkeys([*shown.tank_alerts, *missed]))
    if concerns or shown.status in ("already published", "withdrawn"):
        notify(folder, summary, concerns)
    if shown.stale_files:
        subject = f"{shown.delivery_date}: the plan is published, but open files show an old one."
        notify(folder, subject, shown.stale_files)
