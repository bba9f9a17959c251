"""Which of a station's visits a row means, since a lock or a stop made by hand does not say.

It is the one with which the trips break the fewest rules, and then the one that has the row's
litres, that the published trip makes, that leaves least undelivered, and that costs least.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

from models.day import Lock
from models.dispatch.second_visits import SecondVisits
from models.dispatch.sharing import ROUNDING_LITRES
from models.plan import Assessment

# The name of a visit, by the place of its row.
Choice = Mapping[int, str]


def rows_by_visit(
    visits: SecondVisits, rows: Sequence[Lock], assess: Callable[[Sequence[Lock]], Assessment]
) -> list[Lock]:
    """The rows, each with the name of its visit in `visits.day`."""
    if not any(row.station_id in visits.names for row in rows):
        return list(rows)
    published = _as_published(visits, rows)
    choice = _in_trip_order(visits, rows) | published

    def named(choice: Choice) -> tuple[Lock, ...]:
        return tuple(
            replace(r, station_id=choice.get(at, r.station_id)) for at, r in enumerate(rows)
        )

    @cache
    def score(named: tuple[Lock, ...]) -> tuple[float, ...]:
        found = assess(named)
        broken = [rule.excess or 0 for rule in found.violations if rule.rule != "not_delivered"]
        changes = sum(named[at].station_id != name for at, name in published.items())
        left = sum(rule.excess or 0 for rule in found.violations if rule.rule == "not_delivered")
        missed, cost = _litres_missed(named, found), round(found.total_cost, 4)
        return len(broken), sum(broken), missed, changes, left, cost

    is_settled = choice == published and not any(score(named(choice))[:3])
    while not is_settled:
        before = choice
        for at in before:
            others = _changed(choice, at, visits.names[rows[at].station_id])
            choice = min([choice, *others], key=lambda each: score(named(each)))
        is_settled = choice == before
    return list(named(choice))


def _in_trip_order(visits: SecondVisits, rows: Sequence[Lock]) -> dict[int, str]:
    """A first guess: later trips make the later visits."""
    choice, earlier = {}, Counter[str]()
    for at, row in sorted(enumerate(rows), key=lambda each: each[1].trip_number or 1):
        if names := visits.names.get(row.station_id):
            choice[at] = names[min(earlier[row.station_id], len(names) - 1)]
            earlier[row.station_id] += 1
    return choice


def _as_published(visits: SecondVisits, rows: Sequence[Lock]) -> dict[int, str]:
    routes = visits.day.replan.published if visits.day.replan else ()
    made = defaultdict(list)
    for route in routes:
        for visit, stop in zip(route.stops, visits.with_station_ids(route.stops), strict=True):
            if stop.station_id in visits.names:
                made[route.route_id, stop.station_id].append(visit.station_id)
    own = (made[row.route_id, row.station_id] for row in rows)
    return {at: names.pop(0) for at, names in enumerate(own) if names}


def _changed(choice: dict[int, str], at: int, names: Sequence[str]) -> Iterator[dict[int, str]]:
    """The row takes another visit, beside the rows that have it or in exchange with one."""
    for name in (name for name in names if name != choice[at]):
        yield choice | {at: name}
        yield from (choice | {at: name, row: choice[at]} for row in choice if choice[row] == name)


def _litres_missed(rows: Sequence[Lock], found: Assessment) -> int:
    made = {(r.route_id, stop.station_id): stop.litres for r in found.routes for stop in r.stops}
    misses = (abs(r.litres - made.get((r.route_id, r.station_id), 0)) for r in rows if r.litres)
    return sum(litres for litres in misses if litres > ROUNDING_LITRES)
