"""A dispatcher's unpublished work, which the browser keeps, and the time that it is for."""

import hashlib
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta

from flows.replanning import ReplanRequest, StandingPlan
from models.dispatch.drafts.draft import Draft
from models.route import Truck

NOW = "now"
# A day stays under way this long after its last truck is due back, since that may be late.
OVERRUN = timedelta(hours=2)


@dataclass(frozen=True)
class Work:
    """`based_on` is the run that had last published or withdrawn the day.

    `at` is None before the day, "now" to follow the clock, or a time such as "01:30+1". `without`
    and `late`, in minutes, are what the published plan does not know yet. `orders_seen` is a digest
    of the orders last shown. The solver could not serve the `late_tanks`' stations in time.
    """

    delivery_date: date
    based_on: str | None = None
    draft: Draft = Draft()  # noqa: RUF009
    at: str | None = None
    without: tuple[Truck, ...] = ()
    late: tuple[tuple[Truck, int], ...] = ()
    orders_seen: str = ""
    late_tanks: tuple[str, ...] = ()

    @property
    def draft_id(self) -> str:
        """The same for a request that is sent again."""
        return digest_of(replace(self, orders_seen=""))

    def on_the_clock(self, standing: StandingPlan, now: datetime) -> "Work":
        """It follows the clock once the day begins, and never goes back before a replan."""
        midnight = datetime.combine(self.delivery_date, time())
        ends = (route.returns_at + OVERRUN for route in standing.routes)
        at = self.at
        if at is None and midnight <= now < max([midnight + timedelta(1), *ends]):
            at = NOW
        elif at == NOW and now < midnight:
            at = None
        last = standing.replanned_at
        if last and at != NOW and (not at or _request(at).moment_on(self.delivery_date) < last):
            at = ReplanRequest.at_moment(last, self.delivery_date).at
        return replace(self, at=at)

    def request(self, standing: StandingPlan, now: datetime) -> ReplanRequest | None:
        if (at := self.on_the_clock(standing, now).at) is None:
            return None
        if at == NOW:
            last_minute = datetime.combine(self.delivery_date + timedelta(1), time(23, 59))
            moment = max(min(now, last_minute), standing.replanned_at or datetime.min)
            at = ReplanRequest.at_moment(moment, self.delivery_date).at
        out = {*self.without, *standing.trucks_out}
        late = [f"{truck}={minutes}" for truck, minutes in self.late if truck not in out]
        return ReplanRequest.of(at, list(map(str, self.without)), late)


def digest_of(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]


def outline_of(draft: Draft) -> dict[str, object]:
    """Who goes where with what, by route ID, whatever is pinned or has left."""
    return {
        name: (trip.shift, trip.depot_id, [(stop.station_id, stop.litres) for stop in trip.stops])
        for name, trip in draft.by_route_id.items()
    }


def _request(at: str) -> ReplanRequest:
    """Raises InputRefused unless it is a time."""
    return ReplanRequest.of(at, (), ()) or ReplanRequest(at)
