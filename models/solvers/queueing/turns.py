"""One truck's turns at the bays, timed and judged exactly by the evaluator."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache, cached_property

from models.route import Route
from models.rules.bays import OVERLAP_MINUTES, SECOND, Racks, copied, has_rack
from models.rules.evaluator import Evaluation
from models.rules.hours import ALWAYS, Window, from_minute, minute_on
from models.rules.problem import TOLERANCE
from models.solvers.parameters import BAYS

# When each trip may start loading.
LoadingWindows = tuple[tuple[Window, ...], ...]


class Turns:
    """A way to time a duty. `loadings` has the depot and start of those at limited bays."""

    def __init__(self, of: "QueuedDuty", evaluation: Evaluation) -> None:
        self.of, self.evaluation = of, evaluation
        self.times = [evaluation.timetable.calls[at] for at in evaluation.loading_calls[:-1]]
        self.loadings = [(name, self.times[trip].starts) for trip, name in of.racks.items()]

    @cached_property
    def broken(self) -> set[tuple[str, int, int | None]]:
        return {(each.rule, each.trip, each.stop) for each in self.evaluation.road_violations()}

    @property
    def is_late(self) -> bool:
        """Whether it breaks a rule that the truck would keep with the bays to itself."""
        return not self.broken <= self.of.alone.broken

    @property
    def extra_wages(self) -> float:
        extra = self.evaluation.wages - self.of.alone.evaluation.wages
        return extra if extra > TOLERANCE else 0

    @property
    def loading_windows(self) -> LoadingWindows:
        """Those that fix each loading at limited bays at its time."""
        starts = {trip: self.times[trip].starts for trip in self.of.racks}
        return self.of.by_trip({trip: (Window(at, at),) for trip, at in starts.items()})

    def fits(self, racks: Racks, overlap: float = OVERLAP_MINUTES) -> bool:
        return all(racks[name].is_free(start, overlap) for name, start in self.loadings)

    def book(self, racks: Racks) -> None:
        for name, start in self.loadings:
            racks[name].book(start)


class QueuedDuty:
    """A duty that shares bays with others. `racks` has its limited depots, by trip from 0."""

    def __init__(self, evaluation: Evaluation) -> None:
        depots = enumerate(
            evaluation.problem.depot_at(trip.depot) for trip in evaluation.duty.trips
        )
        self.evaluation = evaluation
        self.racks = {trip: depot.depot_id for trip, depot in depots if has_rack(depot)}
        self._within = cache(lambda windows: Turns(self, evaluation.loading_within(windows)))

    @cached_property
    def alone(self) -> Turns:
        """With the bays to itself."""
        return Turns(self, self.evaluation)

    @cached_property
    def outline(self) -> tuple[object, ...]:
        """Orders duties the same way, however their trucks and visits are numbered."""
        sites = tuple(map(self.evaluation.problem.site_id, self.evaluation.duty.nodes))
        return sites, self.evaluation.calls, self.evaluation.limits

    @cached_property
    def published(self) -> Turns | None:
        """At the published times, if its trips are those published and can still keep them."""
        routes, date = self._published_routes(), self.evaluation.problem.day.delivery_date
        if not routes:
            return None
        starts = {trip: minute_on(date, routes[trip].loads_at) for trip in self.racks}
        for rounding in (0, SECOND / 2):
            windows = {trip: (Window(at - rounding, at + rounding),) for trip, at in starts.items()}
            turns = self._within(self.by_trip(windows))
            if not (turns.is_late or any(times.late_minutes for times in turns.times)):
                return turns
        return None

    def by_trip(self, windows: Mapping[int, tuple[Window, ...]]) -> LoadingWindows:
        return tuple(windows.get(trip, ALWAYS) for trip in range(len(self.evaluation.duty.trips)))

    def best_turns(self, racks: Racks, near: Sequence[float] = ()) -> Turns:
        """The cheapest that the racks have free. The gaps round `near` are tried first."""
        free = {trip: racks[name].free_windows() for trip, name in self.racks.items()}
        if near:
            gaps = {trip: _around(free[trip], at) for trip, at in zip(free, near, strict=True)}
            turns = self._in_free(gaps)
            if not (turns.is_late or turns.extra_wages) and turns.fits(racks):
                return turns
        alone = self.alone.times
        return self._in_free({trip: _nearest(free[trip], alone[trip].starts) for trip in free})

    def _in_free(self, free: dict[int, tuple[Window, ...]]) -> Turns:
        """A truck that finds no bay before the depot closes takes the first one after."""
        turns = self._within(self.by_trip(free))
        for trip in free:
            if (times := turns.times[trip]).late_minutes:
                free = free | {trip: from_minute(free[trip], times.starts) or free[trip]}
                turns = self._within(self.by_trip(free))
        return turns

    def _published_routes(self) -> list[Route]:
        problem, kind = self.evaluation.problem, self.evaluation.vehicle
        shift = (kind.vehicle_id, kind.number), kind.shift_number
        routes = [route for route in problem.day.waiting_routes if route.truck_shift == shift]
        routes.sort(key=lambda route: route.trip_number)
        outlines = [[r.depot_id, *(stop.station_id for stop in r.stops)] for r in routes]
        trips = self.evaluation.duty.trips
        own = [[problem.site_id(node) for node in (depot, *visits)] for depot, visits in trips]
        return routes if outlines == own else []


def with_booked(racks: Racks, turns: Iterable[Turns]) -> Racks:
    return copied(racks, (loading for each in turns for loading in each.loadings))


def _around(windows: tuple[Window, ...], minute: float) -> tuple[Window, ...]:
    return (next(window for window in windows if minute <= window.closes + TOLERANCE),)


def _nearest(windows: tuple[Window, ...], minute: float) -> tuple[Window, ...]:
    """Each window multiplies the clock's choices. The last never closes, so it always stays."""
    at = windows.index(_around(windows, minute)[0])
    near = windows[max(0, at - BAYS.gaps_tried_each_way) : at + BAYS.gaps_tried_each_way]
    return tuple(dict.fromkeys((*near, windows[-1])))
