"""What the loading bays keep from happening, in sentences that a dispatcher can act on."""

from collections.abc import Iterable
from dataclasses import replace

from models.day import Day, Depot
from models.messages import worded
from models.plan import Unserved
from models.rules.evaluator import Evaluation
from models.wording import counted, some_of


def blamed_on_bays(day: Day, unserved: Iterable[Unserved]) -> tuple[Unserved, ...]:
    """For a day that would serve more with no limit on its bays, where trucks may stand idle."""
    bays = _bays_of(
        depot for depot in day.depots if any(depot in day.loading_depots_of(v) for v in day.fleet)
    )
    words = (
        "No truck that could serve {} has room left and gets a turn in time at {}. Raise "
        "loading_bays, allow more hours, raise the order's priority, or move it to another day."
    )
    return tuple(
        replace(line, detail=worded(words, line.station_id, bays))
        if line.reason == "fleet_exhausted"
        else line
        for line in unserved
    )


def locked_out_of_bays(duty: Evaluation) -> str:
    """Of a truck with locked trips that the other locked trips hold up for too long."""
    lock = next(
        v.lock for stops in reversed(duty.stops) for v in stops if v.lock and v.is_on_locked_trip
    )
    return (
        f"{lock.where}: no turn was found for trip {lock.route_id} at {bays_used_by(duty)} that is "
        "in time, beside the other trips that are locked or have left. Change or remove a lock, or "
        "raise loading_bays."
    )


def bays_used_by(duty: Evaluation) -> str:
    return _bays_of(duty.problem.depot_at(trip.depot) for trip in duty.duty.trips)


def _bays_of(depots: Iterable[Depot]) -> str:
    limited = {depot.depot_id: depot.loading_bays for depot in depots if depot.loading_bays}
    return some_of([f"{name}'s {counted(bays, 'loading bay')}" for name, bays in limited.items()])
