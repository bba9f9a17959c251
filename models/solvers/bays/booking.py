"""Books a problem's duties at the bays, and cuts back those that the queues would make late."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from models.rules.assembly import as_driven
from models.rules.bays import Racks, copied, racks_of
from models.rules.duty import Duty, Trip
from models.rules.evaluator import Evaluation
from models.rules.hours import Window
from models.rules.problem import Problem
from models.solvers.parameters import BAYS
from models.solvers.queueing.scheduler import schedule
from models.solvers.queueing.turns import QueuedDuty, Turns

MOST_REMEMBERED = 2000


def without_turns(duties: Iterable[Duty]) -> tuple[Duty, ...]:
    return tuple(duty._replace(loading_windows=()) for duty in duties)


class Booking:
    """The duties that it returns have their `loading_windows`, and none is late."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.racks = problem, racks_of(problem.day)
        self._queued = lru_cache(MOST_REMEMBERED)(lambda duty: QueuedDuty(as_driven(problem, duty)))

    def queued(self, duties: Iterable[Duty]) -> list[QueuedDuty]:
        return list(map(self._queued, duties))

    def racks_beside(self, booked: Iterable[Duty]) -> Racks:
        racks = copied(self.racks)
        for duty in booked:
            for trip, (window, *_) in zip(duty.trips, duty.loading_windows, strict=True):
                if rack := racks.get(self.problem.site_id(trip.depot)):
                    rack.book(window.opens)
        return racks

    def whole(self, duties: Iterable[Duty]) -> tuple[Duty, ...] | None:
        """None unless every duty gets its turns."""
        duties = without_turns(duties)
        on_time, late = self._scheduled(duties, self.racks)
        return None if late else tuple(on_time)

    def most_of(
        self, duties: Iterable[Duty], beside: Sequence[Duty] = ()
    ) -> tuple[Duty, ...] | None:
        """Those `beside`, and as much of the others as fits. None if a locked trip would be lost.

        Either the late trucks give way, or each truck gives way to those that matter more.
        """
        duties, racks = without_turns(duties), self.racks_beside(beside)
        on_time, late = self._scheduled(duties, racks)
        if not late:
            return (*beside, *on_time)
        ways = [self._with_rest([*beside, *on_time], late)]
        if ways[0] is None or len(duties) <= BAYS.max_trucks_by_worth:
            ways.append(self._with_rest(beside, duties))
        return max(filter(lambda way: way is not None, ways), key=self._worth_of_plan, default=None)

    def with_leeway(self, booked: Sequence[Duty]) -> tuple[Duty, ...]:
        """Each loading may also start later, by as much as is free whatever the others do."""
        racks = self.racks_beside(booked)

        def widened(trip: Trip, windows: tuple[Window, ...]) -> tuple[Window, ...]:
            rack = racks.get(self.problem.site_id(trip.depot))
            return (rack.widen(windows[0].opens),) if rack else windows

        return tuple(
            duty._replace(loading_windows=tuple(map(widened, duty.trips, duty.loading_windows)))
            for duty in booked
        )

    def _scheduled(self, duties: Sequence[Duty], racks: Racks) -> tuple[list[Duty], list[Duty]]:
        pairs = list(zip(duties, schedule(racks, self.queued(duties)), strict=True))
        on_time = [with_turns(duty, turns) for duty, turns in pairs if not turns.is_late]
        return on_time, [duty for duty, turns in pairs if turns.is_late]

    def _with_rest(self, booked: Sequence[Duty], rest: Sequence[Duty]) -> tuple[Duty, ...] | None:
        """One at a time: the locked trucks first, and then by what they carry."""
        plan, racks = list(booked), self.racks_beside(booked)
        for whole in sorted(rest, key=lambda d: (d.fixed_trips > 0, self._worth(d.trips)))[::-1]:
            for duty in self._from_whole_to_least(whole):
                if not (turns := self._queued(duty).best_turns(racks)).is_late:
                    turns.book(racks)
                    plan.append(with_turns(duty, turns))
                    break
            else:
                if whole.fixed_trips:
                    return None
        return tuple(plan)

    def _from_whole_to_least(self, duty: Duty) -> Iterator[Duty]:
        """The duty, then less any one trip, then less more and more of its last trips."""
        yield duty
        trips, free = duty.trips, range(duty.fixed_trips, len(duty.trips))
        less_one = sorted(((*trips[:at], *trips[at + 1 :]) for at in free), key=self._worth)
        for kept in (*reversed(less_one), *(trips[:at] for at in reversed(free[:-1]))):
            if kept and Evaluation(self.problem, shorter := duty._replace(trips=kept)).is_drivable:
                yield shorter

    def _worth(self, trips: Iterable[Trip]) -> tuple[int, ...]:
        """The litres that must be delivered, by priority, and then the optional ones."""
        litres: dict[int | None, int] = dict.fromkeys((*self.problem.priorities, None), 0)
        for visit in (self.problem.visits[at] for trip in trips for at in trip.visits):
            litres[None if visit.is_optional else visit.priority] += visit.total_litres
        return tuple(litres.values())

    def _worth_of_plan(self, duties: tuple[Duty, ...] | None) -> tuple[int, ...]:
        return self._worth(trip for duty in duties or () for trip in duty.trips)


def with_turns(duty: Duty, turns: Turns) -> Duty:
    return duty._replace(loading_windows=turns.loading_windows)
