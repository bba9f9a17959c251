"""From the records of earlier days to the times to plan with.

Every record is held against the stated time, never against a plan's, so what was learned for one
day has no bearing on what is learned for the next.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from statistics import median

from models.actuals import DayActuals
from models.day import Day, Depot, Station
from models.learning.calls import DrivenDuty, driven_duties
from models.learning.estimates import Pace, Timing, margin, road_pace, site_paces
from models.learning.times import HOUR_MINUTES, LearnedTime, LearnedTimes
from models.rules.hours import MINUTE

# The stated minutes of as many of these legs as are known, by origin and target.
StatedLegs = Callable[[Collection[tuple[str, str]]], Mapping[tuple[str, str], float]]

# The latest so many legs settle the pace of the roads to well within a percent.
MOST_LEGS = 2000
# A leg that runs over by this share of a break is taken to hold one.
BREAK_SHARE = 2 / 3


def learn(stated: Day, days: Iterable[DayActuals], stated_legs: StatedLegs) -> LearnedTimes:
    """`stated` has every site and vehicle, and needs no orders or travel."""
    earlier = (day for day in days if day.delivery_date < stated.delivery_date)
    latest_first = sorted(earlier, key=lambda day: day.delivery_date, reverse=True)
    duties = [duty for day in latest_first for duty in driven_duties(stated, day)]
    unloading = site_paces(
        _jobs(duties, {s.station_id: s for s in stated.stations}, stated.holidays)
    )
    loading = site_paces(_jobs(duties, {d.depot_id: d for d in stated.depots}, stated.holidays))
    driving, driving_errors = road_pace(_legs(duties, stated_legs))
    # Each call has its job, and the leg that leaves it.
    errors = [*unloading.errors, *loading.errors, *driving_errors]
    minutes, duty_count = margin(errors, [2 * duty.call_count for duty in duties])
    hour = round(HOUR_MINUTES * driving.factor, 1)
    return LearnedTimes(
        (
            LearnedTime("margin", None, 0, minutes, duty_count),
            LearnedTime("driving", None, HOUR_MINUTES, hour, driving.records),
            *(_loading(depot, loading.at(depot.depot_id)) for depot in stated.depots),
            *(_unloading(each, unloading.at(each.station_id)) for each in stated.stations),
        )
    )


def _jobs(
    duties: Sequence[DrivenDuty], sites: Mapping[str, Station | Depot], holidays: Collection[date]
) -> dict[str, list[Timing]]:
    timings = defaultdict(list)
    for number, duty in enumerate(duties):
        for call in duty.calls:
            site = sites.get(call.site_id)
            if site and (minutes := call.minutes_on_site(site, duty.hours, holidays)) is not None:
                timings[call.site_id].append(Timing(number, _stated(site, call.litres), minutes))
    return timings


def _stated(site: Station | Depot, litres: int) -> float:
    if isinstance(site, Depot):
        return site.loading_minutes
    return site.service_minutes + litres / (site.unloading_litres_per_minute or math.inf)


def _legs(duties: Sequence[DrivenDuty], stated_legs: StatedLegs) -> list[Timing]:
    driven = [(n, leg) for n, duty in enumerate(duties) for leg in duty.legs if leg.minutes > 0]
    stated = stated_legs({leg[:2] for _, leg in driven[:MOST_LEGS]})
    by_duty = defaultdict(list)
    for number, (origin, target, minutes) in driven[:MOST_LEGS]:
        if (origin, target) in stated:
            by_duty[number].append(Timing(number, stated[origin, target], minutes))
    usual = median([1, *(leg.ratio for own in by_duty.values() for leg in own)])
    return [leg for n, own in by_duty.items() for leg in _less_breaks(duties[n], own, usual)]


def _less_breaks(duty: DrivenDuty, legs: Sequence[Timing], usual: float) -> Iterator[Timing]:
    """No record shows a break on the road, so it is sought on the legs that ran over the most."""

    def overrun(leg: Timing) -> float:
        return leg.real_minutes - usual * leg.stated_minutes

    hours, calls = duty.hours, duty.calls
    periods = max(
        sum(leg.real_minutes for leg in legs) / hours.max_period_driving_minutes,
        (calls[-1].at - calls[0].at) / MINUTE / hours.max_period_minutes,
    )
    # The way home is in no record, and a break may be taken before it is due.
    breaks = round(periods) - sum(call.waited_minutes >= hours.break_minutes for call in calls)
    for rank, leg in enumerate(sorted(legs, key=overrun, reverse=True)):
        has_break = rank < breaks and overrun(leg) >= BREAK_SHARE * hours.break_minutes
        yield leg._replace(real_minutes=leg.real_minutes - has_break * hours.break_minutes)


def _loading(depot: Depot, pace: Pace) -> LearnedTime:
    minutes = depot.loading_minutes
    return LearnedTime("loading", depot.depot_id, minutes, _paced(pace, minutes), pace.records)


def _unloading(station: Station, pace: Pace) -> LearnedTime:
    """The pace stretches the fixed time and the pumping alike."""
    minutes, rate = station.service_minutes, station.unloading_litres_per_minute
    times = minutes, _paced(pace, minutes), pace.records
    rates = rate, rate and (rate if pace.factor == 1 else round(rate / pace.factor, 1))
    return LearnedTime("unloading", station.station_id, *times, *rates)


def _paced(pace: Pace, minutes: float) -> float:
    return minutes if pace.factor == 1 else round(pace.of_job(minutes), 1)
