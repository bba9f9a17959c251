"""Where a truck's records show it to have been, and when, among the moments of its trips."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from models.actuals import times_of
from models.dispatch.on_the_road.reported import Reported
from models.dispatch.on_the_road.retiming import (
    DEPARTS,
    FIRST_ARRIVAL,
    LOADS,
    PER_STOP,
    STARTS,
    UNLOADS,
    moments_of,
)
from models.route import Route

_SECOND = timedelta(seconds=1)


@dataclass(frozen=True)
class Sightings:
    """Places count on from trip to trip. `moments` are the real ones, and are in order of time.

    The truck has got to `last_place`, whether or not a record says when. It has not yet got to
    `awaited_place`, whose record has a time that is still to come.
    """

    moments: dict[int, datetime]
    last_place: int
    awaited_place: int | None

    @classmethod
    def of(
        cls, trips: Sequence[tuple[Route, Reported]], since: datetime, until: datetime
    ) -> "Sightings":
        """Times up to `since` are passed over, as the truck was then said to be late."""
        seen, first = dict[int, datetime | None](), 0
        shift = None
        for route, reported in trips:
            own = _on_trip(route, reported, until, is_first=route.shift_number != shift)
            seen |= {first + place: moment for place, moment in own}
            first, shift = first + len(moments_of(route)), route.shift_number
        last = max((p for p, moment in seen.items() if not moment or moment <= until), default=-1)
        awaited = min((place for place in seen if place > last), default=None)
        moments, latest = {}, until
        # Later records win, since a stop is often closed long after it ended.
        for place in sorted(seen, reverse=True):
            if (moment := seen[place]) and since < moment <= latest:
                moments[place] = latest = moment
        return cls(moments, last, awaited)

    def implied(
        self, estimated: Sequence[datetime], known: Mapping[int, datetime], now: datetime
    ) -> dict[int, datetime] | None:
        """`known` with what the `estimated` moments put on the wrong side of `now`, if anything."""
        more = {}
        if self.last_place >= 0 and estimated[self.last_place] > now:
            more[self.last_place] = now
        if self.awaited_place is not None and estimated[self.awaited_place] <= now:
            more[self.awaited_place] = now + _SECOND
        if not more:
            return None
        after = {p: max(m, *more.values()) for p, m in known.items() if p > max(more)}
        start = {STARTS: estimated[STARTS]} if estimated[STARTS] <= now else {}
        return start | {p: m for p, m in known.items() if p < min(more)} | more | after


def _on_trip(
    route: Route, reported: Reported, until: datetime, is_first: bool
) -> Iterator[tuple[int, datetime | None]]:
    """The arrival at the depot is the previous trip's return. It also stands in for `loaded_at`."""
    published = moments_of(route)
    if reported.loadings:
        arrives, loads, departs = times_of(reported.loadings)
        if not (loads or arrives) and departs and departs <= until:
            loads = departs - (route.departs_at - route.loads_at)
        if arrives and not is_first:
            yield STARTS - 1, arrives
        loads = loads if loads and loads <= until else arrives
        if route.starts_at == route.loads_at:
            yield STARTS, loads
        yield LOADS, loads
        if departs:
            yield DEPARTS, departs
    for number, records in reported.deliveries.items():
        arrival, times = FIRST_ARRIVAL + PER_STOP * number, times_of(records)
        given = [(arrival + part, moment) for part, moment in enumerate(times) if moment]
        if given and not times[0] and published[arrival] == published[arrival + UNLOADS]:
            # Time that was lost before a stop was lost on the road, unless a wait took it in.
            place, moment = given[0]
            yield arrival, moment - (published[place] - published[arrival])
        yield from given
        if not given:
            yield arrival + UNLOADS, None
