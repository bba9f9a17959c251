"""The step that names earlier days' missed orders, and with `carry_over_orders` adds them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from datetime import date, datetime, timedelta

from connectors.publishing.ordered_days import (
    carries_over,
    ordered_day_in,
    products_in,
    stations_of_note,
)
from connectors.publishing.reading import last_two_planned_days, standing_plans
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
from models.actuals import DayActuals, StopActual
from models.missed_orders.lines import Finding, Key, Line, OrderedDay
from models.missed_orders.notices import missed_orders, warnings_of
from models.missed_orders.review import DAYS_LOOKED_AT, litres_received, review
from models.steps import task


@task("missed orders")
def follow_missed_orders(workspace: Workspace, load: WarehouseLoad, read: ReadDay) -> ReadDay:
    day, settings = read.run.delivery_date, workspace.settings
    planned = last_two_planned_days(workspace, before=day)
    first_date = min([day - timedelta(DAYS_LOOKED_AT), *planned])
    plans = dict(standing_plans(workspace, first_date, day + timedelta(DAYS_LOOKED_AT)))
    with disk_failures_explained(workspace.root):
        if not (stations := _stations_to_follow(plans.values(), read.actuals.values())):
            return read
        products = _spellings(read, plans.values())
        days = {on: ordered_day_in(plan, on, stations, products) for on, plan in plans.items()}
        # A later plan that was made without carry_over_orders only named what was owed.
        only_naming = [on for on, plan in plans.items() if on > day and not carries_over(plan)]
    days |= {on: replace(days[on], noted=()) for on in only_naming}
    standing, today = days.pop(day, OrderedDay(day)), _today(read, stations, products)
    others = _as_delivered(days, read, first_date, products)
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
    return replace(read, missed_orders=tuple(rows)).with_results(result)


def _stations_to_follow(plans: Iterable[RunFolder], actuals: Iterable[DayActuals]) -> set[str]:
    short = {s.station_id for day in actuals for s in day.stops if s.outcome in ("short", "missed")}
    return short.union(*map(stations_of_note, plans))


def _spellings(read: ReadDay, plans: Iterable[RunFolder]) -> Spellings:
    """With no products table, each day may have spelt a product in its own way."""
    named = [*read.inputs.orders.select(["product"]).to_pylist(), *read.made_orders]
    earlier = ({"product": product} for plan in plans for product in products_in(plan))
    return product_spellings(read.inputs.products.to_pylist(), [*named, *earlier])


def _as_delivered(
    days: Mapping[date, OrderedDay], read: ReadDay, first_date: date, products: Spellings
) -> list[OrderedDay]:
    """In date order. A day with no plan may still have had deliveries."""
    recorded = {
        on: _with_receipts(days.get(on, OrderedDay(on)), found.stops, products)
        for on, found in read.actuals.items()
        if first_date <= on < read.run.delivery_date
    }
    return [day for _, day in sorted({**days, **recorded}.items())]


def _with_receipts(day: OrderedDay, stops: Iterable[StopActual], products: Spellings) -> OrderedDay:
    receipts: dict[Key, Counter[datetime]] = defaultdict(Counter)
    day = replace(day, received=Counter(), signed_for=Counter(), receipts=receipts)
    for stop in stops:
        key = stop.station_id, products.of(stop.product)
        day.received[key] += litres_received(stop)
        if planned_at := stop.planned_unloads_at:
            receipts[key][min(planned_at, stop.latest_at or planned_at)] += litres_received(stop)
        for record in (record for record in stop.records if record.order_id):
            day.signed_for[key, record.order_id] += record.litres
    return day


def _today(read: ReadDay, stations: Collection[str], products: Spellings) -> OrderedDay:
    day, own = read.run.delivery_date, set(read.inputs.orders["station_id"].to_pylist())
    rows = with_order_rows(read.inputs, read.made_orders).orders.to_pylist()
    lines = [
        Line(order_of(r), day, day, r["source_file"], r["source_row"], r["station_id"] not in own)
        for r in sound_lines([row for row in rows if row["station_id"] in stations], products)
    ]
    so_far = read.actuals.get(day, DayActuals(day)).stops
    unplanned = (stop for stop in so_far if stop.outcome == "unplanned")
    return _with_receipts(OrderedDay(day, lines), unplanned, products)
