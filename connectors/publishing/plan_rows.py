"""A plan as the rows of the published tables."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime

from connectors.roads.schematic import schematic_km
from data_contracts import outputs
from data_contracts.columns import Table
from data_contracts.contract import Row
from data_contracts.records import ContractResult, Site
from models.day import Travel
from models.dispatch.changes import Changes
from models.messages import joined
from models.plan import Plan
from models.rules.order_lines import OrderDelivery
from models.tanks.tank import Tank
from models.tanks.tank_forecast import TankForecast

RECENT_DAYS = 7


def plan_rows(
    plan: Plan, deliveries: Sequence[OrderDelivery], shapes: Mapping[str, str], now_utc: datetime
) -> dict[Table, list[Row]]:
    litres_ordered = plan.litres_delivered + sum(line.litres or 0 for line in plan.unserved)
    return {
        outputs.DAYS: [
            _row(outputs.DAYS, plan, litres_ordered=litres_ordered, published_at_utc=now_utc)
        ],
        outputs.ROUTES: [_row(outputs.ROUTES, route) for route in plan.routes],
        outputs.STOPS: [
            _row(outputs.STOPS, stop, route_id=route.route_id, stop_number=number)
            for route in plan.routes
            for number, stop in enumerate(route.stops, 1)
        ],
        outputs.LOADS: [
            _row(outputs.LOADS, load, route_id=route.route_id)
            for route in plan.routes
            for load in route.loads
        ],
        outputs.DROPS: list(_drops(plan)),
        outputs.UNSERVED: [_row(outputs.UNSERVED, line) for line in plan.unserved],
        outputs.PHASES: [
            _row(outputs.PHASES, phase, phase_number=number)
            for number, phase in enumerate(plan.phases, 1)
        ],
        outputs.BREAKS: [
            _row(outputs.BREAKS, rest, route_id=route.route_id)
            for route in plan.routes
            for rest in route.breaks
        ],
        outputs.ORDER_DELIVERIES: [_row(outputs.ORDER_DELIVERIES, row) for row in deliveries],
        outputs.ROUTE_SHAPES: [
            {"route_id": route_id, "geometry": geometry} for route_id, geometry in shapes.items()
        ],
    }


def change_rows(changes: Changes) -> dict[Table, list[Row]]:
    return {
        outputs.CHANGED_STOPS: [_row(outputs.CHANGED_STOPS, stop) for stop in changes.stops],
        outputs.CHANGED_SHEETS: [_row(outputs.CHANGED_SHEETS, sheet) for sheet in changes.sheets],
    }


def tank_rows(
    forecasts: Sequence[TankForecast], tanks: Sequence[Tank], day: date
) -> dict[Table, list[Row]]:
    sold: dict[tuple[date, str, str], float] = defaultdict(float)
    for tank in tanks:
        for sales_date, litres in tank.sales.items():
            if (day - sales_date).days <= RECENT_DAYS:
                sold[sales_date, tank.station_id, tank.product] += litres
    return {
        outputs.TANK_FORECASTS: [_row(outputs.TANK_FORECASTS, each) for each in forecasts],
        outputs.RECENT_SALES: [
            {"sales_date": on, "station_id": station, "product": product, "litres": round(n, 3)}
            for (on, station, product), n in sold.items()
        ],
    }


def result_rows(results: Sequence[ContractResult]) -> list[Row]:
    return [
        _row(outputs.CONTRACT_RESULTS, result, detail=joined(result.faults, "\n") or None)
        for result in results
    ]


def site_rows(sites: Sequence[Site], travel: Travel) -> list[Row]:
    layout = {}
    if any(site.latitude is None or site.longitude is None for site in sites):
        layout = dict(zip(travel.site_ids, schematic_km(travel).tolist(), strict=True))
    return [
        _row(outputs.SITES, site, schematic_x_km=x_km, schematic_y_km=y_km)
        for site in sites
        for x_km, y_km in [layout.get(site.site_id, (None, None))]
    ]


def _drops(plan: Plan) -> Iterator[Row]:
    for route in plan.routes:
        for number, stop in enumerate(route.stops, 1):
            visit = {"route_id": route.route_id, "stop_number": number}
            for drop in stop.drops:
                yield _row(outputs.DROPS, drop, station_id=stop.station_id, **visit)


def _row(table: Table, record: object, **given: object) -> Row:
    """Columns that are not given are the record's attributes of the same names."""
    keys = (outputs.DELIVERY_DATE, outputs.RUN_ID)
    wanted = (column.name for column in table.columns if column not in keys)
    return {name: given[name] if name in given else getattr(record, name) for name in wanted}
