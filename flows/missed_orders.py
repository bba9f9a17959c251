"""The step that names earlier days' missed orders, and with `carry_over_orders` adds them."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date, timedelta
from itertools import islice

from connectors.publishing.ordered_days import carries_over, ordered_day_in, stations_of_note
from connectors.publishing.reading import standing_plans
from connectors.storage.disk import disk_failures_explained
from connectors.storage.run_folders import RunFolder
from connectors.warehouse.load import WarehouseLoad
from connectors.workspace import Workspace
from data_contracts.records import ContractResult
from data_contracts.rows.orders import sound_lines
from data_contracts.rows.spellings import Spellings, product_spellings
from data_contracts.verdict import order_of
from flows.carrying import carry_over, without_repeats
from flows.made_orders import with_order_rows
from flows.snapshot import ReadDay
from models.actuals import DayActuals
from models.missed_orders.lines import Finding, Key, Line, OrderedDay
from models.missed_orders.notices import missed_orders, warnings_of
from models.missed_orders.review import DAYS_LOOKED_AT, litres_beyond_plan, review
from models.steps import task


@task("missed orders")
def follow_missed_orders(workspace: Workspace, load: WarehouseLoad, read: ReadDay) -> ReadDay:
    day, settings = read.run.delivery_date, workspace.settings
    first_date = _first_date(workspace, day)
    plans = dict(standing_plans(workspace, first_date, day + timedelta(DAYS_LOOKED_AT)))
    with disk_failures_explained(workspace.root):
        if not (stations := _stations_to_follow(plans.values(), read.actuals.values())):
            return read
        products = _spellings(read)
        days = {on: ordered_day_in(plan, on, stations, products) for on, plan in plans.items()}
        # A plan that carried nothing over took none of its orders for an earlier one.
        naive = [on for on, plan in plans.items() if on > day and not carries_over(plan)]
    days |= {on: replace(days[on], noted=()) for on in naive}
    standing, today = days.pop(day, OrderedDay(day)), _today(read, stations, products)
    others = list(_as_delivered(days, read, first_date, products))
    filtered = read.inputs.filtered_orders.to_pylist() if read.inputs.filtered_orders else []
    left_out = map(order_of, sound_lines(filtered, products))
    owed, findings = review(today, others, first_date, settings.min_drop_litres, left_out)
    if settings.carry_over_orders:
        read = without_repeats(read, findings, products)
        read, outcomes = carry_over(workspace, load, read, today, standing, owed)
    else:
        outcomes = [Finding(line, "named") for line in owed]
        findings = [found for found in findings if found.action != "repeated"]
    rows = missed_orders([*outcomes, *findings], day, others)
    faults = tuple(warnings_of(rows, others, standing))
    result = ContractResult("missed_orders", "no order is still owed", "warning", faults, len(rows))
    return replace(read, missed_orders=tuple(rows), results=(*read.results, result)).warned(faults)


def _first_date(workspace: Workspace, day: date) -> date:
    """However long ago, the last two planned days count: one was open as the other was planned."""
    latest = islice(standing_plans(workspace, date.min, day - timedelta(1)), 2)
    return min([day - timedelta(DAYS_LOOKED_AT), *(on for on, _ in latest)])


def _stations_to_follow(plans: Iterable[RunFolder], actuals: Iterable[DayActuals]) -> set[str]:
    beyond = (each for day in actuals for each in litres_beyond_plan(day.stops))
    short = {station_id for (station_id, _), litres in beyond if litres < 0}
    return short.union(*map(stations_of_note, plans))


def _spellings(read: ReadDay) -> Spellings:
    named = [*read.inputs.orders.select(["product"]).to_pylist(), *read.made_orders]
    earlier = ({"product": stop.product} for day in read.actuals.values() for stop in day.stops)
    return product_spellings(read.inputs.products.to_pylist(), [*named, *earlier])


def _as_delivered(
    days: Mapping[date, OrderedDay], read: ReadDay, first_date: date, products: Spellings
) -> Iterator[OrderedDay]:
    """In date order. A day with no plan may still have had deliveries."""
    recorded = {
        on: a for on, a in read.actuals.items() if first_date <= on < read.run.delivery_date
    }
    for on in sorted({*days, *recorded}):
        day = days.get(on, OrderedDay(on))
        received = day.planned.copy()
        for (station_id, product), litres in litres_beyond_plan(
            recorded[on].stops if on in recorded else ()
        ):
            received[station_id, products.of(product)] += litres
        yield replace(day, received=received)


def _today(read: ReadDay, stations: Collection[str], products: Spellings) -> OrderedDay:
    day, own = read.run.delivery_date, set(read.inputs.orders["station_id"].to_pylist())
    rows = with_order_rows(read.inputs, read.made_orders).orders.to_pylist()
    lines = [
        Line(order_of(r), day, day, r["source_file"], r["source_row"], r["station_id"] not in own)
        for r in sound_lines([row for row in rows if row["station_id"] in stations], products)
    ]
    unplanned = Counter[Key]()
    for stop in read.actuals[day].stops if day in read.actuals else ():
        if stop.outcome == "unplanned":
            unplanned[stop.station_id, products.of(stop.product)] += stop.delivered_litres or 0
    return OrderedDay(day, lines, received=unplanned)
