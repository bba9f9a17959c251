"""The event that other deployments can trigger on."""

from prefect.events import emit_event

from connectors.workspace import Workspace
from flows.outcome import DayLine

PLAN_PUBLISHED = "fuelroute.plan.published"


def emit_published(workspace: Workspace, line: DayLine, is_mirrored: bool) -> None:
    """A trigger can match only a resource's labels, so everything but the figures is one."""
    day = line.delivery_date.isoformat()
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
        },
    )
