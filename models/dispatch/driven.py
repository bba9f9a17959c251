"""A shift's trips made by hand, timed with the bays to itself or in turn with the other trucks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from functools import cache, cached_property

from models.day import Day
from models.dispatch.violations import broken_rules
from models.messages import without_full_stop, worded
from models.plan import Assessment, BrokenRule
from models.route import Route
from models.rules.assembly import routes_of_truck
from models.rules.bays import racks_of
from models.rules.duty import Duty
from models.rules.evaluator import Evaluation
from models.rules.hours import local_time
from models.rules.infeasibility.bay_reasons import bays_used_by
from models.rules.problem import NO_ROAD, Leg, Problem
from models.rules.time_in_hand import with_time_in_hand
from models.solvers.queueing.scheduler import schedule
from models.solvers.queueing.turns import LoadingWindows, QueuedDuty, Turns
from models.verify.bays import crowds


class DrivenTruck:
    """One shift of a truck. `unfilled` is the problem before its stops were topped up.

    The truck is paid for here, unless it has `trips_before` on its earlier shifts.
    """

    def __init__(
        self,
        problem: Problem,
        duty: Duty,
        trip_numbers: Sequence[int],
        unfilled: Problem,
        trips_before: int,
    ) -> None:
        self._problem, self._duty, self._trip_numbers = problem, duty, trip_numbers
        self._unfilled, self._trips_before = unfilled, trips_before
        self.in_turn = cache(self._in_turn)
        self._by_itself = self._timed(duty)
        self.alone = self._assessed(self._by_itself)

    @cached_property
    def queued(self) -> QueuedDuty:
        return QueuedDuty(self._by_itself)

    @cached_property
    def queued_without_margin(self) -> QueuedDuty:
        return QueuedDuty(self._on_real_roads(self._duty))

    @cached_property
    def without_top_ups(self) -> "DrivenTruck":
        plain = self._unfilled
        return DrivenTruck(plain, self._duty, self._trip_numbers, plain, self._trips_before)

    def _in_turn(self, windows: LoadingWindows) -> Assessment:
        timed = self._timed(self._duty._replace(loading_windows=windows))
        found, own = self._assessed(timed), set(map(_place, self.alone.violations))

        def after_waiting(rule: BrokenRule) -> BrokenRule:
            said = without_full_stop(rule.detail), bays_used_by(timed)
            return replace(rule, detail=worded("{}, once it takes its turn at {}.", *said))

        broken = (rule if _place(rule) in own else after_waiting(rule) for rule in found.violations)
        return replace(found, violations=tuple(broken))

    def _assessed(self, timed: Evaluation) -> Assessment:
        (truck,) = self._problem.trucks(self._duty.kind)
        made = routes_of_truck(timed, truck, trips_before=self._trips_before)
        routes = [replace(r, trip_number=n) for r, n in zip(made, self._trip_numbers, strict=True)]
        broken = broken_rules(Evaluation(self._problem, timed.duty), [r.route_id for r in routes])
        return Assessment(tuple(routes), tuple(rule for rule, _ in broken))

    def _timed(self, duty: Duty) -> Evaluation:
        return with_time_in_hand(self._on_real_roads(duty))

    def _on_real_roads(self, duty: Duty) -> Evaluation:
        """A leg with no road is a violation, and adds nothing to the cost or the times."""

        def leg(start: int, end: int) -> Leg:
            real = self._problem.leg(start, end)
            return real if real.km < NO_ROAD else Leg(0, 0)

        return Evaluation(self._problem, duty, leg=leg)


def in_turns(day: Day, trucks: Sequence[DrivenTruck], found: Assessment) -> Assessment:
    """`found` has the whole day, with each of the `trucks` timed with the bays to itself."""
    if not any(crowds(day, found.routes)):
        return found
    routes = {route.route_id: route for route in found.routes}
    broken = list(found.violations)
    for truck, (driven, turns) in zip(trucks, _least_late(day, trucks), strict=True):
        own = [routes[route.route_id] for route in truck.alone.routes]
        if driven is not truck or turns.is_late or not _load_at(day, own, turns):
            again = driven.in_turn(turns.loading_windows)
            routes |= {route.route_id: route for route in again.routes}
            broken = [rule for rule in broken if rule not in truck.alone.violations]
            broken += again.violations
    return replace(found, routes=tuple(routes.values()), violations=tuple(broken))


def _least_late(day: Day, trucks: Sequence[DrivenTruck]) -> list[tuple[DrivenTruck, Turns]]:
    tried = []
    for driven, queued in _from_most_to_least(day, trucks):
        turns = schedule(racks_of(day), queued)
        tried.append((sum(each.is_late for each in turns), list(zip(driven, turns, strict=True))))
        if not tried[-1][0]:
            break
    return min(tried, key=lambda each: each[0])[1]


def _from_most_to_least(
    day: Day, trucks: Sequence[DrivenTruck]
) -> Iterator[tuple[Sequence[DrivenTruck], list[QueuedDuty]]]:
    """The margin yields to the queues, and then so do the top-ups that no row asks for."""
    yield trucks, [truck.queued for truck in trucks]
    if day.margin_minutes:
        yield trucks, [truck.queued_without_margin for truck in trucks]
    if any(line.spare_litres for line in day.orders):
        lighter = [truck.without_top_ups for truck in trucks]
        yield lighter, [truck.queued_without_margin for truck in lighter]


def _load_at(day: Day, routes: Sequence[Route], turns: Turns) -> bool:
    starts = (local_time(day.delivery_date, times.starts) for times in turns.times)
    pairs = zip(routes, starts, strict=True)
    return all(abs(route.loads_at - start) <= timedelta(seconds=1) for route, start in pairs)


def _place(rule: BrokenRule) -> tuple[str, str | None, str | None]:
    return rule.rule, rule.route_id, rule.station_id
