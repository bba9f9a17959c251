"""Verification that no more trucks load at once than a terminal has bays."""

from collections.abc import Iterator, Sequence

from models.day import Day
from models.route import Route
from models.verify.dispatch import left_already
from models.verify.hours import ROUNDING


def bay_faults(day: Day, routes: Sequence[Route]) -> Iterator[str]:
    for crowd in crowds(day, routes):
        first, names = crowd[0], ", ".join(route.route_id for route in crowd)
        yield f"{first.depot_id} has too few bays at {first.loads_at} for routes {names}."


def crowds(day: Day, routes: Sequence[Route]) -> Iterator[list[Route]]:
    """Each trip that starts loading with every bay taken, and then the trips that have them.

    Trips that had all left before a replan are history, however many they are.
    """
    kept = left_already(day)
    for depot in (depot for depot in day.depots if depot.loading_bays):
        loading: list[Route] = []
        own = (r for r in routes if r.depot_id == depot.depot_id and r.departs_at > r.loads_at)
        for route in sorted(own, key=lambda route: route.loads_at):
            # Both trips' times are rounded.
            still = (other for other in loading if other.departs_at > route.loads_at + 2 * ROUNDING)
            loading = [route, *still]
            if len(loading) > (depot.loading_bays or 0) and any(
                r.route_id not in kept for r in loading
            ):
                yield loading
