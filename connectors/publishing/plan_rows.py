"""A plan as the rows of the published tables."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime

from connectors.roads.schematic import schematic_km
from data_contracts import outputs, side_tables
from data_contracts.columns import DELIVERY_DATE, RUN_ID, Table
from data_contracts.contract import Row
from data_contracts.records import ContractResult, Site
from models.day import Day, Travel
from models.dispatch.changes import Changes
from models.dispatch.purchases import purchases_of
from models.messages import joined
from models.plan import Plan
from models.rules.order_lines import OrderDelivery
from models.rules.standalone import StandaloneTrips
from models.tanks.tank import Tank, TankForecast

RECENT_DAYS = 7

TableRow = tuple[Table, Row]


def plan_rows(
    day: Day,
    plan: Plan,
    deliveries: Sequence[OrderDelivery],
    shapes: Mapping[str, str],
    now_utc: datetime,
) -> Iterator[TableRow]:
    litres_ordered = plan.litres_delivered + sum(line.litres or 0 for line in plan.unserved)
    yield _row(outputs.DAYS, plan, litres_ordered=litres_ordered, published_at_utc=now_utc)
    alone = StandaloneTrips(day)
    for route in plan.routes:
        yield _row(outputs.ROUTES, route)
        yield from rows_for(outputs.LOADS, route.loads, route_id=route.route_id)
        yield from rows_for(outputs.BREAKS, route.breaks, route_id=route.route_id)
        for number, stop in enumerate(route.stops, 1):
            visit = {"route_id": route.route_id, "stop_number": number}
            yield _row(outputs.STOPS, stop, standalone_cost=alone.cost(route, stop), **visit)
            yield from rows_for(outputs.DROPS, stop.drops, station_id=stop.station_id, **visit)
    yield from rows_for(outputs.UNSERVED, plan.unserved)
    yield from rows_for(outputs.LEFT_ABOARD, plan.left_aboard)
    yield from rows_for(side_tables.DELAYS, day.replan.delays if day.replan else ())
    yield from rows_for(outputs.ORDER_DELIVERIES, deliveries)
    yield from rows_for(side_tables.PURCHASES, purchases_of(day, plan))
    for number, phase in enumerate(plan.phases, 1):
        yield _row(outputs.PHASES, phase, phase_number=number)
    for route_id, geometry in shapes.items():
        yield outputs.ROUTE_SHAPES, {"route_id": route_id, "geometry": geometry}


def change_rows(changes: Changes) -> Iterator[TableRow]:
    yield from rows_for(side_tables.CHANGED_STOPS, changes.stops)
    yield from rows_for(side_tables.CHANGED_SHEETS, changes.sheets)


def tank_rows(
    forecasts: Sequence[TankForecast], tanks: Sequence[Tank], day: date
) -> list[TableRow]:
    sold: dict[tuple[date, str, str], float] = defaultdict(float)
    for tank in tanks:
        for sales_date, litres in tank.sales.items():
            if (day - sales_date).days <= RECENT_DAYS:
                sold[sales_date, tank.station_id, tank.product] += litres
    sales = (
        {"sales_date": on, "station_id": station, "product": product, "litres": round(n, 3)}
        for (on, station, product), n in sold.items()
    )
    return rows_for(outputs.TANK_FORECASTS, forecasts) + [
        (side_tables.RECENT_SALES, row) for row in sales
    ]


def result_rows(results: Sequence[ContractResult]) -> Iterator[TableRow]:
    for result in results:
        yield _row(outputs.CONTRACT_RESULTS, result, detail=joined(result.faults, "\n") or None)


def site_rows(sites: Sequence[Site], travel: Travel) -> Iterator[TableRow]:
    layout = {}
    if any(site.latitude is None or site.longitude is None for site in sites):
        layout = dict(zip(travel.site_ids, schematic_km(travel).tolist(), strict=True))
    for site in sites:
        x_km, y_km = layout.get(site.site_id, (None, None))
        yield _row(outputs.SITES, site, schematic_x_km=x_km, schematic_y_km=y_km)


def rows_for(table: Table, records: Iterable[object], **given: object) -> list[TableRow]:
    return [_row(table, record, **given) for record in records]


def _row(table: Table, record: object, **given: object) -> TableRow:
    """Columns that are not given are the record's attributes of the same names."""
    keys = (DELIVERY_DATE, RUN_ID)
    wanted = (column.name for column in table.columns if column not in keys)
    return table, {name: given[name] if name in given else getattr(record, name) for name in wanted}
