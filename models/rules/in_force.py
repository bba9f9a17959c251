"""Which rules a day has, so that a solver is given only the days that it can answer for.

Every optional field of the day's records is a rule of that name, in force once it is set. Each
solver writes out its own list of the rules that it honours. The lists share nothing, so a new
field is refused or skipped by each solver until that solver is taught it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import MISSING, fields, replace
from functools import cache
from typing import Any

from models.day import Depot, Station, Vehicle
from models.rules.cost import premium_table
from models.rules.hours import ALWAYS
from models.rules.problem import Problem

# By the name of a record, the names of its fields with spaces between.
Rules = Mapping[str, str]
# A margin reaches a solver only as windows and shifts that end sooner, and a holiday only as
# other hours and other trucks.
_NOT_RULES = ("margin_minutes", "holidays")


def why_not(honoured: Rules, problem: Problem) -> str | None:
    """None if a solver that honours these rules can answer for the day."""
    beyond = rules_beyond(honoured, problem)
    return f"cannot honour {', '.join(beyond)}" if beyond else None


def rules_beyond(honoured: Rules, problem: Problem) -> list[str]:
    """The rules that bear on this day and are not among those honoured."""

    @cache
    def unlisted(record_type: type) -> dict[str, Any]:
        listed = honoured.get(record_type.__name__, "").split()
        return {k: v for k, v in defaults_of(record_type).items() if k not in listed}

    in_force = (
        rule
        for record in _records_that_bear(problem, honoured["Day"].split())
        for rule, default in unlisted(_type_of(record)).items()
        if _differs(getattr(record, rule), default)
    )
    return list(dict.fromkeys(in_force))


def do_prices_differ(problem: Problem) -> bool:
    """Whether some visit's litres cost more at one of the depots in use than at another."""
    depots = [node - len(problem.visits) for node in set().union(*problem.loading_nodes)]
    premiums = premium_table(problem)[:, depots]
    return bool((premiums != premiums[:, :1]).any())


def defaults_of(record_type: type) -> dict[str, Any]:
    return {
        field.name: field.default_factory() if callable(field.default_factory) else field.default
        for field in fields(record_type)
        if (field.default, field.default_factory) != (MISSING, MISSING)
        and field.name not in _NOT_RULES
    }


def _type_of(record: Any) -> type:
    return Vehicle if isinstance(record, Vehicle) else type(record)


def _differs(value: Any, default: Any) -> bool:
    """An array, which has no one truth value, defaults to None."""
    return value is not None if default is None else value != default


def _records_that_bear(problem: Problem, of_day: list[str]) -> Iterator[Any]:
    """The day's parts, less the hours, depots, reloads, costs and limits that change no plan."""
    # The rule `locks` is about locked trips. A pin only narrows which trucks a visit admits.
    day, has_trips = problem.day, any(visit.is_on_locked_trip for visit in problem.visits)
    day = _with(day, allocations=problem.allowances.allocations)
    day = day if do_prices_differ(problem) else _with(day, prices={})
    yield from (day if has_trips else replace(day, locks=()), day.travel)
    of_trips: dict[str, Any] = dict.fromkeys(("trip_number", "stop_number", "depot_id", "litres"))
    yield from (lock if "locks" in of_day else replace(lock, **of_trips) for lock in day.locks)
    if "allocations" in of_day:
        yield from day.allocations
    if "shifts" in of_day:
        yield from day.shifts
    if day.replan and "replan" in of_day:
        yield day.replan
    for node in set().union(*problem.loading_nodes):
        yield _with_hours_if(problem.jobs[node].windows != ALWAYS, problem.depot_at(node))
    yield from (_with_hours_if(visit.windows != ALWAYS, visit.station) for visit in problem.visits)
    timed = {visit.station_id for visit in problem.visits if visit.windows != ALWAYS}
    optional = {visit.station_id for visit in problem.visits if visit.is_optional}
    for line in day.orders:
        line = _with(line, skip_cost=0 if line.station_id in optional else None)
        yield line if line.station_id in timed else _with(line, earliest=None, latest=None)
    for kind, home, depots in zip(
        problem.kinds, problem.home_nodes, problem.loading_nodes, strict=True
    ):
        kind = replace(kind, loading_depots=()) if depots == (home,) else kind
        is_free = kind.fixed_cost + kind.truck_cost == 0
        has_free_spares = is_free and kind.count >= len(problem.visits)
        yield replace(kind, max_trips=1) if has_free_spares or len(problem.visits) < 2 else kind


def _with_hours_if(is_timed: bool, site: Depot | Station) -> Depot | Station:
    site = site if is_timed and site.opens != site.closes else _with(site, opens=None, closes=None)
    return site if is_timed else _with(site, opening_hours=None)


def _with(record: Any, **values: Any) -> Any:
    """Copies only on a change, since each phase asks about thousands of order lines."""
    return record if values.items() <= vars(record).items() else replace(record, **values)
