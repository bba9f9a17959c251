"""The step that turns tanks, readings and sales into orders, and what follows from those orders."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from connectors.publishing.reading import read_routes
from connectors.roads.from_depots import legs_from_depots
from connectors.warehouse.load import WarehouseLoad
from connectors.warehouse.recent_rows import read_tank_records
from connectors.workspace import Workspace
from data_contracts.contract import Row
from data_contracts.records import ContractResult, DayInputs
from flows.made_orders import order_row
from flows.replanning import ReplanRequest, StandingPlan, under_way
from flows.slow_imports import import_slow
from models.actuals import DayActuals
from models.day import Order
from models.dispatch.replanning import beside_published
from models.learning.times import LearnedTimes
from models.plan import Plan
from models.rules.hours import Window
from models.rules.problem import Leg
from models.tanks.ordering import Decision, decide
from models.tanks.outlook import tank_forecasts
from models.tanks.receipts import Receipt, actual_receipts, planned_receipts
from models.tanks.service import Network
from models.tanks.stock import Stock
from models.tanks.tank import READING_DAYS, Tank, TankForecast


@dataclass(frozen=True)
class TankOrders:
    """`rows` are the orders that are made here."""

    delivery_date: date
    rows: tuple[Row, ...]
    tanks: Sequence[Tank]
    decisions: Mapping[str, Decision]
    selling: Window
    results: tuple[ContractResult, ...]

    def forecasts(self, plan: Plan) -> list[TankForecast]:
        day = self.delivery_date
        return list(tank_forecasts(self.tanks, self.decisions, plan, day, self.selling))


def order_for_tanks(
    workspace: Workspace,
    load: WarehouseLoad,
    inputs: DayInputs,
    standing: StandingPlan,
    request: ReplanRequest | None,
    named: Collection[str],
    actuals: Mapping[date, DayActuals],
    times: LearnedTimes,
) -> TankOrders:
    """The `named` stations are on trips made by hand, and get orders as locked ones do.

    The `standing` plan counts only on a replan, or if some station is named or locked.
    """
    import_slow("data_contracts.check")
    from data_contracts.tank_check import check_tanks

    day, settings = inputs.delivery_date, workspace.settings
    selling = Window(60 * settings.tanks.selling_from_hour, 60 * settings.tanks.selling_until_hour)
    checked = check_tanks(
        inputs,
        read_tank_records(workspace, load, day, inputs.holidays),
        _receipts(workspace, day, actuals),
        selling,
        settings.tanks.max_reading_age_hours,
    )
    stocks = defaultdict(list)
    for tank in checked.tanks:
        if tank.reading:
            stocks[tank.station_id].append(Stock(tank, tank.reading, day, selling))
    network = times.applied_to(checked.network.unmeasured(settings.objective))

    def legs(depot_id: str | None = None) -> dict[str, Leg]:
        sites = checked.network.sites
        stated = legs_from_depots(settings, sites, inputs.distances, inputs.durations, depot_id)
        return {name: Leg(km, minutes * times.road_pace) for name, (km, minutes) in stated.items()}

    by_depot = {d.depot_id: legs(d.depot_id) for d in network.depots if network.prices}
    locked = {*named, *inputs.locks["station_id"].to_pylist()}
    if request:
        network = under_way(network, request, standing, actuals.get(day), min_saving=0)
    elif locked:
        network = beside_published(network, standing.routes)
    decisions = decide(
        Network(network, checked.fleets, legs(), by_depot, checked.ordinary_orders),
        stocks,
        ordinary=set(inputs.orders["station_id"].to_pylist()),
        locked=locked,
    )
    lines = [line for decision in decisions.values() for line in decision.lines]
    rows = tuple(_order_rows(inputs, lines, checked.rows))
    return TankOrders(day, rows, checked.tanks, decisions, selling, checked.results)


def _receipts(
    workspace: Workspace, day: date, actuals: Mapping[date, DayActuals]
) -> Iterator[Receipt]:
    """Those of earlier days, and on a replan those of the day that none of its trips made."""
    earlier = [day - timedelta(n) for n in range(1, READING_DAYS + 2)]
    yield from planned_receipts(read_routes(workspace, (on for on in earlier if on not in actuals)))
    yield from actual_receipts(
        stop for on in earlier if on in actuals for stop in actuals[on].stops
    )
    if day in actuals:
        yield from actual_receipts(s for s in actuals[day].stops if s.outcome == "unplanned")


def _order_rows(inputs: DayInputs, lines: Sequence[Order], tanks: Sequence[Row]) -> Iterator[Row]:
    """Each line's source is its tank's row. Any ordinary order has a higher priority."""
    ordinary = [each or 0 for each in inputs.orders["priority"].to_pylist()]
    highest = max((line.priority for line in lines), default=0)
    shift = min(ordinary) - highest - 1 if ordinary else 0
    sources = {key: t for t in tanks for key in (t["station_id"], (t["station_id"], t["product"]))}
    for line in lines:
        tank = sources.get((line.station_id, line.product), sources[line.station_id])
        lowered = replace(line, priority=line.priority + shift)
        yield order_row(lowered, inputs.delivery_date, tank["source_file"], tank["source_row"])
