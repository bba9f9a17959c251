"""The trucks' day along one axis of time, drawn from 0 to 1000."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from connectors.report.duties import ReportDuty, ReportTrip

Stretch = tuple[str, datetime, datetime]

_MOST_STEPS = 12
_STEP_HOURS = (1, 2, 3, 4, 6, 12)


@dataclass(frozen=True)
class Timeline:
    """Evenly spaced ticks. Every midnight that the day crosses is one of them."""

    ticks: list[datetime]

    @classmethod
    def of(cls, duties: Sequence[ReportDuty]) -> "Timeline":
        start = min(duty.trips[0].starts_at for duty in duties)
        return cls.between(start, max(duty.trips[-1].returns_at for duty in duties))

    @classmethod
    def between(cls, start: datetime, end: datetime) -> "Timeline":
        least_hours = (end - start) / timedelta(hours=_MOST_STEPS - 1)
        whole_days = 24 * math.ceil(least_hours / 24)
        step = timedelta(hours=next((h for h in _STEP_HOURS if h >= least_hours), whole_days))
        first = start - (start - datetime.combine(start, time.min)) % step
        steps = max(1, math.ceil((end - first) / step))
        return cls([first + index * step for index in range(steps + 1)])

    def bars(self, duty: ReportDuty) -> dict[str, list[tuple[float, float]]]:
        """The left edge and width of each stretch, by activity."""
        bars = defaultdict(list)
        unit = (self.ticks[-1] - self.ticks[0]) / 1000
        for activity, start, end in _activities(duty):
            if end > start or activity == "unloading":
                left, width = (start - self.ticks[0]) / unit, (end - start) / unit
                bars[activity].append((round(left, 1), round(max(width, 2), 1)))
        return bars


def _activities(duty: ReportDuty) -> Iterator[Stretch]:
    """Breaks are cut out of the legs and waits that hold them, and drawn last."""
    breaks = [rest for trip in duty.trips for rest in trip.breaks]
    for trip in duty.trips:
        for activity, start, end in _stretches(trip):
            for rest in breaks:
                if rest.starts_at < end and start < rest.ends_at:
                    yield activity, start, rest.starts_at
                    start = rest.ends_at
            yield activity, start, end
    yield from (("break", rest.starts_at, rest.ends_at) for rest in breaks)


def _stretches(trip: ReportTrip) -> Iterator[Stretch]:
    if trip.queues_from and trip.queue_minutes:
        yield "queueing", trip.queues_from, trip.loads_at
    yield "driving", trip.starts_at, trip.loads_at
    yield "loading", trip.loads_at, trip.departs_at
    left_at = trip.departs_at
    for stop in trip.stops:
        yield "driving", left_at, stop.arrives_at
        yield "waiting", stop.arrives_at, stop.unloads_at
        yield "unloading", stop.unloads_at, stop.leaves_at
        left_at = stop.leaves_at
    yield "driving", left_at, trip.returns_at
