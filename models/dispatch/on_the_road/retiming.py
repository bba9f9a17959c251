"""Moves a truck's published times to fit moments that are known, and times what is still to come.

Drives and jobs that are still to come take as long as was published. Waits shrink, and breaks are
placed afresh from the driver's hours so far.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from itertools import accumulate, chain, pairwise

from models.day import Day, Vehicle
from models.route import Break, Route, break_time
from models.rules.hours import ALWAYS, MINUTE, Window, local_time, minute_on, minutes_between
from models.rules.kinds import Kind
from models.rules.progress import progress_of
from models.rules.timing.breaks import Call
from models.rules.timing.limits import limits_of
from models.rules.timing.timetable import timetable_of

# Places among a trip's moments. Each stop then has three, and the last is the trip's return.
STARTS, LOADS, DEPARTS, FIRST_ARRIVAL = range(4)
ARRIVES, UNLOADS, LEAVES = range(PER_STOP := 3)


def moments_of(route: Route) -> list[datetime]:
    stops = ((stop.arrives_at, stop.unloads_at, stop.leaves_at) for stop in route.stops)
    return [route.starts_at, route.loads_at, route.departs_at, *chain(*stops), route.returns_at]


def with_moments(route: Route, moments: Sequence[datetime], breaks: Sequence[Break]) -> Route:
    """A trip that started as it loaded still does."""
    starts, loads, departs, *at_stops, returns = moments
    times = zip(*(at_stops[part::PER_STOP] for part in range(PER_STOP)), strict=True)
    stops = (
        replace(stop, arrives_at=arrives, unloads_at=unloads, leaves_at=leaves)
        for stop, (arrives, unloads, leaves) in zip(route.stops, times, strict=True)
    )
    return replace(
        route,
        starts_at=loads if route.starts_at == route.loads_at else starts,
        loads_at=loads,
        departs_at=departs,
        stops=tuple(stops),
        returns_at=returns,
        breaks=tuple(breaks),
    )


def working_time(route: Route, start: datetime, end: datetime) -> timedelta:
    """The published time between two of the trip's moments, less the breaks."""
    return max(timedelta(), end - start - break_time(_between(route.breaks, start, end)))


def fitted(
    day: Day,
    vehicle: Vehicle,
    trips: Sequence[Route],
    known: Mapping[int, datetime],
    reached: datetime | None = None,
) -> list[Route]:
    """The trips up to the one that has the last `known` moment. Places count on from trip to trip.

    The known moments are in order of time. The duty starts as published, unless they are early.
    If the last ends a drive, the truck may only have `reached` that published time on it.
    """
    published = list(accumulate((moment for route in trips for moment in moments_of(route)), max))
    breaks, first, last = [b for route in trips for b in route.breaks], min(known), max(known)
    known = {0: published[0] + min(timedelta(), known[first] - published[first]), **known}
    ahead = _drive_ahead(trips, last, reached) if reached else timedelta()
    to_drive = ahead - break_time(_between(breaks, published[last] - ahead, published[last]))
    published[last] -= ahead
    known[last] -= ahead
    moments, taken = [known[0]], list[Break]()
    for before, place in pairwise(sorted(known)):
        end = max(known[place], moments[-1])
        between, own = _stretched(published[before : place + 1], breaks, moments[-1], end)
        moments += between
        taken += own
    done, since = list[Route](), datetime.min
    while moments:
        route = trips[len(done)]
        past, moments = moments[: (count := len(moments_of(route)))], moments[count:]
        own, rest = _between(taken, since, past[-1]), timedelta() if moments else to_drive
        done.append(_carried_on(day, vehicle, done, route, past, own, rest))
        since = done[-1].returns_at
    return done


def next_trip(
    day: Day, vehicle: Vehicle, earlier: Sequence[Route], route: Route, ready: datetime
) -> Route:
    """A trip that loads after the `earlier` ones, and no sooner than `ready`."""
    loading, *others = _calls(day, route, STARTS)
    calls = [loading._replace(windows=_window(day, ready, None)), *others]
    moments, breaks = _timed(day, vehicle, earlier, earlier[-1].returns_at, calls)
    return with_moments(route, moments, breaks)


def _stretched(
    published: Sequence[datetime], breaks: Sequence[Break], start: datetime, end: datetime
) -> tuple[list[datetime], list[Break]]:
    """The moments after the first, and the breaks, once the first and last are `start` and `end`.

    Lost time falls on the last step, and gained time on all but the breaks. A driver who gained
    more than half the length of those is taken to have had none.
    """
    first, last = published[0], published[-1]
    inside = _between(breaks, first, last)
    resting = break_time(inside)
    has_rested = end - start >= max(resting, last - first - resting / 2)
    working = last - first - resting
    pace = min(1, (end - start - resting * has_rested) / working) if working else 1

    def moved(moment: datetime) -> datetime:
        rested = break_time(_between(inside, first, moment))
        seconds = ((moment - first - rested) * pace + rested * has_rested).total_seconds()
        return min(end, start + timedelta(seconds=round(seconds)))

    taken = [Break(moved(b.starts_at), moved(b.ends_at)) for b in inside if has_rested]
    return [*map(moved, published[1:-1]), end], taken


def _drive_ahead(trips: Sequence[Route], place: int, reached: datetime) -> timedelta:
    """What is left of the drive that ends at this place, if one does. A break is finished first."""
    for route in trips:
        moments = moments_of(route)
        if place < len(moments):
            break
        place -= len(moments)
    if place < FIRST_ARRIVAL or place % PER_STOP != ARRIVES:
        return timedelta()
    resting = (pause.ends_at for pause in route.breaks if pause.starts_at < reached)
    return max(timedelta(), moments[place] - max(reached, moments[place - 1], *resting))


def _carried_on(
    day: Day,
    vehicle: Vehicle,
    earlier: Sequence[Route],
    route: Route,
    past: Sequence[datetime],
    breaks: Sequence[Break],
    to_drive: timedelta,
) -> Route:
    """The trip whose first moments are `past`. The last is an arrival once `to_drive` is driven."""
    published, place = moments_of(route), len(past) - 1
    if len(past) == len(published) and not to_drive:
        return with_moments(route, past, breaks)
    if place % PER_STOP == UNLOADS:  # Work that has started is finished first.
        past, place = [*past, past[-1] + (published[place + 1] - published[place])], place + 1
    so_far = with_moments(route, [*past, *[past[-1]] * (len(published) - len(past))], breaks)
    first, *others = _calls(day, route, place)
    is_arrival = place >= FIRST_ARRIVAL and place % PER_STOP == ARRIVES
    first = first._replace(driving_minutes=to_drive / MINUTE) if is_arrival else first
    later, more = _timed(day, vehicle, [*earlier, so_far], past[-1], [first, *others])
    if is_arrival:
        past = past[:-1]
    elif place == STARTS:  # A trip has no moment for its arrival at the depot where it loads.
        later = later[1:]
    return with_moments(route, [*past, *later], [*breaks, *more])


def _calls(day: Day, route: Route, place: int) -> list[Call]:
    """Each drive of the trip that does not end before this place, with the work at its end."""
    moments = moments_of(route)

    def call(drive_ends: int, window: tuple[Window, ...] = ALWAYS, minutes: float = 0) -> Call:
        drive = working_time(route, *moments[drive_ends - 1 : drive_ends + 1]) / MINUTE
        return Call(drive, window, minutes, is_at_depot=drive_ends == len(moments) - 1)

    calls = []
    if place == STARTS:
        window = _window(day, route.loads_at, None)
        calls.append(call(LOADS, window, minutes_between(route.loads_at, route.departs_at)))
    for number, stop in enumerate(route.stops):
        if (arrival := FIRST_ARRIVAL + PER_STOP * number) >= place:
            window = _window(day, stop.earliest_at, stop.latest_at)
            calls.append(call(arrival, window, minutes_between(stop.unloads_at, stop.leaves_at)))
    return [*calls, call(len(moments) - 1)]


def _timed(
    day: Day, vehicle: Vehicle, trips: Sequence[Route], now: datetime, calls: Sequence[Call]
) -> tuple[list[datetime], list[Break]]:
    """Each call's three moments, the last one's arrival, and the breaks, after these `trips`."""
    progress = progress_of(day, vehicle, trips, now)
    progress = progress._replace(ready_minute=minute_on(day.delivery_date, now))
    timetable = timetable_of(limits_of(Kind.of(vehicle, progress)), calls)
    local = partial(local_time, day.delivery_date)

    def minutes() -> Iterator[float]:
        for call in timetable.calls[:-1]:
            yield from (call.arrives, call.starts, call.leaves)
        yield timetable.ends

    return list(map(local, minutes())), [Break(*map(local, span)) for span in timetable.breaks]


def _window(day: Day, opens: datetime | None, closes: datetime | None) -> tuple[Window, ...]:
    if not (opens or closes):
        return ALWAYS
    minute = partial(minute_on, day.delivery_date)
    return (Window(minute(opens) if opens else -math.inf, minute(closes) if closes else math.inf),)


def _between(breaks: Sequence[Break], start: datetime, end: datetime) -> list[Break]:
    return [pause for pause in breaks if start <= pause.starts_at and pause.ends_at <= end]
