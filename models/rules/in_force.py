"""Which rules a day has, so that a solver is given only the days that it can answer for.

Every optional field of the day is a rule of that name, in force once it is set. Each solver lists
the rules that it honours, so a new field is refused by all of them until one takes it on.
"""

from collections.abc import Collection, Iterator
from dataclasses import MISSING, fields, replace
from typing import Any

from models.day import Day, Depot, Order, Station, Vehicle
from models.rules.hours import ALWAYS
from models.rules.problem import Problem

_DEFAULTS = {
    record: {
        field.name: field.default_factory() if callable(field.default_factory) else field.default
        for field in fields(record)
        if (field.default, field.default_factory) != (MISSING, MISSING)
    }
    for record in (Depot, Station, Order, Vehicle, Day)
}
RULES = frozenset().union(*_DEFAULTS.values())

# Prices, what one trip may carry, and times that bind nothing until another rule sets a limit.
LOAD_RULES = frozenset(
    {
        "objective",
        "fixed_cost",
        "cost_per_km",
        "trip_cost",
        "priority",
        "order_id",
        "max_litres",
        "min_drop_litres",
        "count",
        "depot_id",
    }
    | {"metered", "max_payload_kg", "density_kg_per_litre", "allowed_classes", "vehicle_class"}
    | {"split_large_orders", "shift_start", "loading_minutes", "service_minutes"}
    | {
        "unloading_litres_per_minute",
        "available_days",
        "products",
        "compartment_products",
        "not_with",
    }
)
# Where and when a truck may drive.
ROAD_RULES = frozenset(
    {"opens", "closes", "opening_hours", "earliest", "latest", "shift_end", "max_km", "max_trips"}
    | {"loading_depots", "driver_rules", "max_shift_minutes", "cost_per_hour"}
)


def rules_beyond(honoured: Collection[str], problem: Problem) -> list[str]:
    """The rules that bear on this day and are not among those honoured."""
    in_force = (
        rule
        for record in _records_that_bear(problem)
        for rule, default in _DEFAULTS[
            Vehicle if isinstance(record, Vehicle) else type(record)
        ].items()
        if rule not in honoured and getattr(record, rule) != default
    )
    return list(dict.fromkeys(in_force))


def _records_that_bear(problem: Problem) -> Iterator[Any]:
    """The day's parts, less the hours, depots, reloads and skip costs that can change no plan."""
    # A pin only narrows which trucks a visit admits, which every solver honours.
    has_trips = any(visit.is_on_locked_trip for visit in problem.visits)
    yield problem.day if has_trips else replace(problem.day, locks=())
    for node in set().union(*problem.loading_nodes):
        yield _with_hours_if(problem.jobs[node].windows != ALWAYS, problem.depot_at(node))
    yield from (_with_hours_if(visit.windows != ALWAYS, visit.station) for visit in problem.visits)
    timed = {visit.station_id for visit in problem.visits if visit.windows != ALWAYS}
    optional = {visit.station_id for visit in problem.visits if visit.is_optional}
    for line in problem.day.orders:
        line = replace(line, skip_cost=0 if line.station_id in optional else None)
        yield line if line.station_id in timed else replace(line, earliest=None, latest=None)
    for kind, home, depots in zip(
        problem.kinds, problem.home_nodes, problem.loading_nodes, strict=True
    ):
        kind = replace(kind, loading_depots=()) if depots == (home,) else kind
        has_free_spares = kind.fixed_cost == 0 and kind.count >= len(problem.visits)
        yield replace(kind, max_trips=1) if has_free_spares or len(problem.visits) < 2 else kind


def _with_hours_if(is_timed: bool, site: Depot | Station) -> Depot | Station:
    site = (
        site if is_timed and site.opens != site.closes else replace(site, opens=None, closes=None)
    )
    return site if is_timed else replace(site, opening_hours=None)
