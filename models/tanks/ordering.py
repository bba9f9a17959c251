"""Which stations to order for, how much, by when, and what it is worth."""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from models.day import Order, Station
from models.route import Stop
from models.rules.evaluator import load_violations
from models.rules.hours import Window, local_time
from models.rules.order_lines import litres_by_station
from models.rules.problem import Visit
from models.rules.progress import begun_routes
from models.tanks.service import Network
from models.tanks.stock import HIGH_SALES, HORIZON_DAYS, Stock
from models.tanks.supply import Supply
from models.tanks.tank import Reason
from models.units import DAY_MINUTES

# A tank is due unless it lasts through this share of its station's next service hours, since not
# every station can be the first stop of that day.
NEXT_DAY_SHARE = 0.25
# An order's `litres` put off the next visit by this share of the time that the fullest delivery
# would, and the rest is a top-up. With a lower share, the solver would plan many small drops.
LEAST_SHARE = 0.92
# The gain is the time by which a delivery today would put off the next, as a share of the time that
# a full delivery lasts. An optional order is offered from this gain up.
LEAST_GAIN = 0.45
# skip cost = visit cost x gain^1.5. The power is over 1 because waiting keeps a choice of trucks
# and neighbours open.
SKIP_COST_POWER = 1.5
# Driving times are only estimated here, so no window is shorter than this.
LEAST_WINDOW_MINUTES = 90
ROUND_LITRES = 100


@dataclass(frozen=True)
class Decision:
    """What is ordered for a station, and why. Its next service is on a later day.

    `slack_litres` are those of its lines' least that could wait until then, by product.
    """

    reason: Reason
    lines: tuple[Order, ...]
    next_service_minute: float
    slack_litres: Counter[str] = field(default_factory=Counter)


def decide(
    network: Network,
    stocks: Mapping[str, Sequence[Stock]],
    ordinary: Collection[str] = (),
    locked: Collection[str] = (),
) -> dict[str, Decision]:
    """By station. Those with an `ordinary` order keep it.

    If the day has a `replan`, a truck that has left keeps its litres, but for the stops that it
    will never make. Those are decided afresh, like all that are still to come.
    """
    day, decisions, at_dawn = network.day, {}, {}
    on_its_way = litres_by_station(begun_routes(day))
    routes = day.replan.published if day.replan else ()
    published = {stop.station_id: stop for route in routes for stop in route.stops}
    for station in (each for each in day.stations if each.station_id in stocks):
        name, needs = station.station_id, _Needs(network, station, stocks[station.station_id])
        if name in ordinary:
            decisions[name] = needs.decision("ordered")
        elif on_its_way.get(name):
            lines = (Order(name, product, litres) for product, litres in on_its_way[name].items())
            decisions[name] = needs.decision("on_its_way", *lines)
            at_dawn[name] = needs.order(name in locked, None)
        else:
            decisions[name] = needs.order(name in locked, published.get(name))
    if day.prices or day.allocations:
        decisions = _within_supply(network, decisions, decisions | at_dawn, published)
    if ordinary or any(each.lines and each.reason != "optional" for each in decisions.values()):
        return decisions
    # With nothing due, no truck goes out.
    idle = {name: each for name, each in decisions.items() if each.reason == "optional"}
    return decisions | {name: replace(d, reason="not_due", lines=()) for name, d in idle.items()}


def _within_supply(
    network: Network,
    decisions: Mapping[str, Decision],
    at_dawn: Mapping[str, Decision],
    published: Collection[str],
) -> dict[str, Decision]:
    """When fuel is short, every due tank gets less, so that none need go without.

    A replan shares it out as the first plan did, unless the published stops no longer fit.
    """
    fitted = _fitted(_supply_for(network, at_dawn.values()), decisions, published)
    planned = [decision for name, decision in fitted.items() if name in published]
    if planned and _supply_for(network, planned).is_overdrawn:
        return _fitted(_supply_for(network, decisions.values()), decisions, published)
    return fitted


def _supply_for(network: Network, decisions: Collection[Decision]) -> Supply:
    lines = (*network.ordinary_orders, *(line for each in decisions for line in each.lines))
    return Supply(network, lines, sum((each.slack_litres for each in decisions), Counter()))


def _fitted(
    supply: Supply, decisions: Mapping[str, Decision], published: Collection[str]
) -> dict[str, Decision]:
    stations = {station.station_id: station for station in supply.network.day.stations}

    def rationed(line: Order, slack: int) -> Order:
        cut = (1 - supply.shares_of_slack.get(line.product, 1)) * slack
        return replace(line, litres=line.litres - ROUND_LITRES * math.ceil(cut / ROUND_LITRES))

    def fitted(name: str, decision: Decision) -> Decision:
        own = decision.lines
        if decision.reason != "optional":
            less = (rationed(line, decision.slack_litres[line.product]) for line in own)
            return replace(decision, lines=tuple(less))
        if name not in published and not supply.has_room_for(own):
            return replace(decision, reason="not_due", lines=())
        # Litres that are put off must still be bought, so their premium is no reason to skip them.
        skip_cost = round((own[0].skip_cost or 0) + supply.buying_cost(stations[name], own), 2)
        return replace(decision, lines=(replace(own[0], skip_cost=skip_cost), *own[1:]))

    return {name: fitted(name, decision) for name, decision in decisions.items()}


def _deadline(stock: Stock) -> float:
    return stock.falls_to(stock.tank.safety_litres, HIGH_SALES)


class _Needs:
    def __init__(self, network: Network, station: Station, stocks: Sequence[Stock]) -> None:
        self.network, self.station = network, station
        self.next_hours = network.next_service_hours(station, {s.tank.product for s in stocks})
        opens, closes = self.next_hours
        self.must_last_until = opens + NEXT_DAY_SHARE * (closes - opens)
        self.stocks = self._on_one_truck([each for each in stocks if each.is_worth_a_visit])
        self.deadline = min(map(_deadline, self.stocks), default=math.inf)

    def _on_one_truck(self, stocks: Sequence[Stock]) -> list[Stock]:
        """Leaves out each product that no truck could bring today beside the more urgent ones.

        If nothing that is due can be brought, it is ordered anyway, so that the plan says why not.
        """
        litres: dict[str, int] = {}
        for stock in sorted(stocks, key=_deadline):
            if self._is_loadable(more := litres | {stock.tank.product: ROUND_LITRES}):
                litres = more
        due = {stock.tank.product for stock in stocks if _deadline(stock) < self.must_last_until}
        products = due if due and due.isdisjoint(litres) else litres.keys()
        return [stock for stock in stocks if stock.tank.product in products]

    def decision(self, reason: Reason, *lines: Order) -> Decision:
        return Decision(reason, lines, self.next_hours.opens)

    def order(self, is_locked: bool, published: Stop | None) -> Decision:
        """A station with a `published` stop stays on offer. If locked, it may be that late."""
        if not (hours := self.network.service_hours(self.station)):
            return self.decision("no_service")
        if not self.stocks:
            return self.decision("not_due")
        is_due = self.deadline < self.must_last_until
        arrives, earliest, latest = self._timing(hours, is_due)
        day = self.network.day.delivery_date
        if is_locked and published and latest and published.unloads_at > local_time(day, latest):
            latest = None
        now = max(arrives, min(s.falls_to(s.tank.safety_litres) for s in self.stocks))
        full = self._longest_cover(arrives)
        gain = (full - now) / (full - arrives) if full > now else 0
        if not (is_due or is_locked or published or gain >= LEAST_GAIN):
            return self.decision("not_due")
        enough = max(now + LEAST_SHARE * (full - now), self.must_last_until + DAY_MINUTES)
        least = self._litres(arrives, min(enough, full))
        lines = [
            Order(
                self.station.station_id,
                product,
                least[product],
                earliest=None if earliest is None else local_time(day, earliest),
                latest=None if latest is None else local_time(day, latest),
                priority=int(any(s.falls_to(0) < self.next_hours.opens for s in self.stocks)),
                max_litres=room,
            )
            for product, room in self._litres(arrives, math.inf).items()
        ]
        if is_due or is_locked:
            essential = self._litres(arrives, min(self.must_last_until, full))
            slack = least - (essential or Counter(dict.fromkeys(least, ROUND_LITRES)))
            return replace(self.decision("due" if is_due else "locked", *lines), slack_litres=slack)
        cycle_litres = sum(stock.sold(arrives, full) for stock in self.stocks)
        later = self.network.visit_cost(self.station, cycle_litres)
        costs = [round(later * gain**SKIP_COST_POWER, 2), *[0] * len(lines)]
        priced = (replace(line, skip_cost=cost) for line, cost in zip(lines, costs, strict=False))
        return self.decision("optional" if lines else "not_due", *priced)

    def _timing(self, hours: Window, is_due: bool) -> tuple[float, int | None, int | None]:
        """The soonest that a truck may come, and the order's window.

        A tank that would not last from an early delivery to the next one is served late.
        """
        arrives = hours.opens - self.network.legs[self.station.station_id].minutes
        if not is_due:
            return arrives, None, None
        latest = math.floor(max(self.deadline, hours.opens + LEAST_WINDOW_MINUTES))
        earliest = math.floor(min(latest, hours.closes) - 2 * LEAST_WINDOW_MINUTES)
        is_small = self._full_until(arrives) < self.next_hours.opens and earliest > hours.opens
        return (
            earliest if is_small else arrives,
            earliest if is_small else None,
            latest if latest < max(hours.closes, DAY_MINUTES) else None,
        )

    def _full_until(self, arrives: float) -> float:
        """When the first tank would be down to its safety stock again, were all filled."""
        return min((HORIZON_DAYS - 1) * DAY_MINUTES, *(s.full_until(arrives) for s in self.stocks))

    def _longest_cover(self, arrives: float) -> float:
        """As `_full_until`, but for a delivery that one truck can carry, if any truck can come."""
        short, long = arrives, self._full_until(arrives)
        least = {stock.tank.product: ROUND_LITRES for stock in self.stocks}
        if self._is_loadable(self._litres(arrives, long)) or not self._is_loadable(least):
            return long
        while long - short > 1:
            middle = (short + long) / 2
            fits = self._is_loadable(self._litres(arrives, middle))
            short, long = (middle, long) if fits else (short, middle)
        return short

    def _litres(self, arrives: float, until: float) -> Counter[str]:
        """What brings every product to its safety stock at that same moment, as far as it fits."""
        needed, room = Counter[str](), Counter[str]()
        for stock in self.stocks:
            short = stock.tank.safety_litres + stock.sold(arrives, until) - stock.litres_at(arrives)
            own_room = int(stock.room_at(arrives))
            room[stock.tank.product] += own_room
            needed[stock.tank.product] += (
                own_room if math.isinf(until) else min(own_room, max(0, math.ceil(short)))
            )
        rounded = {
            p: min(math.ceil(needed[p] / ROUND_LITRES), room[p] // ROUND_LITRES) for p in room
        }
        return +Counter({product: count * ROUND_LITRES for product, count in rounded.items()})

    def _is_loadable(self, litres: Mapping[str, int]) -> bool:
        day, visit = self.network.day, Visit(self.station, litres)
        return any(
            not any(load_violations(day, vehicle, [visit], depot=depot))
            for vehicle, depot in self.network.open_depots
        )
