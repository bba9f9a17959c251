"""What it means for a truck's trips that it is said to be so many minutes late."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import accumulate
from typing import NamedTuple

from models.day import Day, Replan
from models.dispatch.on_the_road.retiming import LOADS, STARTS, moments_of
from models.route import Delay, Route, Truck
from models.rules.hours import local_time, minute_on, shift_of


class Lateness(NamedTuple):
    """The truck's next moment is at `place` among those of its trips, and comes `added` later.

    It has got to where it was to be at `reached`. If it is between trips or has made none, its
    next one, at `trip_index`, starts no sooner than `ready_at`.
    """

    added: timedelta
    reached: datetime
    place: int | None = None
    trip_index: int = 0
    ready_at: datetime | None = None

    @property
    def is_taken_back(self) -> bool:
        """Whether it corrects a longer delay, which has stretched the step that ends at `place`."""
        return self.added < timedelta()


def lateness_of(day: Day, truck: Truck, trips: Sequence[Route], last_seen_place: int) -> Lateness:
    """A late truck is where its times put it that many minutes ago, unless its records are further.

    A duty that was due to begin has begun, and its hours run. A delay that is given again for the
    same time replaces the first, so that a command can be repeated or corrected.
    """
    replan = day.replan
    assert replan
    restated = restated_delay(replan, truck)
    minutes = replan.late[truck] - (restated.minutes if restated else 0)
    added = timedelta(seconds=round(60 * minutes))
    reached = replan.at if restated else replan.at - added
    if restated and restated.ready_at:
        begun = sum(route.starts_at <= replan.at for route in trips)
        return Lateness(added, reached, None, begun, restated.ready_at + added)
    if not trips:
        free = max(replan.at, _next_shift_start(day, truck, replan.at), replan.ready_at(truck))
        return Lateness(added, reached, ready_at=free + added)
    moments, done = [moment for route in trips for moment in moments_of(route)], last_seen_place
    if trips[0].starts_at <= replan.at:
        done = max(done, LOADS if trips[0].loads_at == trips[0].starts_at else STARTS)
    place = next((p for p in range(done + 1, len(moments)) if moments[p] > reached), None)
    starts = list(accumulate((len(moments_of(route)) for route in trips[:-1]), initial=0))
    if place is not None and place in starts:
        return Lateness(added, reached, None, starts.index(place), moments[place] + added)
    return Lateness(added, reached, place)


def _next_shift_start(day: Day, truck: Truck, now: datetime) -> datetime:
    """That of the truck's first shift which has not ended."""
    if vehicle := day.vehicle_named(truck.vehicle_id):
        for shift in day.shifts_of(vehicle, truck.number):
            hours = shift_of(shift.laid_over(vehicle))
            if hours.end_minute > minute_on(day.delivery_date, now):
                return local_time(day.delivery_date, hours.start_minute)
    return now


def restated_delay(replan: Replan, truck: Truck) -> Delay | None:
    """That which an earlier replan from the same time was given, if this one has another."""
    same = (d for d in replan.delays if (d.truck, d.said_at) == (truck, replan.at))
    return next(same, None) if truck in replan.late else None
