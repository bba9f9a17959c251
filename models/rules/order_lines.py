"""Which order line each litre belongs to. A station's most urgent lines are served first."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from models.day import Day, Order
from models.route import Route
from models.rules.hours import order_windows

# Litres of each product, by station.
ByStation = dict[str, Counter[str]]


class OrderDelivery(NamedTuple):
    """An order line's litres on one trip. Those that no line asks for have no `order_id`."""

    order_id: str | None
    station_id: str
    product: str
    route_id: str
    litres: int


def ordered_litres(orders: Iterable[Order]) -> tuple[ByStation, ByStation]:
    """The least and the most that each station takes."""
    least: ByStation = defaultdict(Counter)
    most: ByStation = defaultdict(Counter)
    for line in orders:
        least[line.station_id][line.product] += line.litres
        most[line.station_id][line.product] += line.litres + line.spare_litres
    return least, most


def alike_lines(day: Day) -> dict[str, list[tuple[Order, ...]]]:
    """Each station's lines, with those of one product and one window together."""
    alike: dict[str, dict[object, tuple[Order, ...]]] = defaultdict(lambda: defaultdict(tuple))
    for line in day.orders:
        alike[line.station_id][line.product, order_windows(line, day.delivery_date)] += (line,)
    return {station_id: list(own.values()) for station_id, own in alike.items()}


def litres_by_station(routes: Iterable[Route]) -> ByStation:
    litres: ByStation = defaultdict(Counter)
    for stop in (stop for route in routes for stop in route.stops):
        litres[stop.station_id] += stop.litres_by_product
    return dict(litres)


def short_lines(
    orders: Iterable[Order], missing: Mapping[str, Mapping[str, int]]
) -> Iterator[tuple[Order, int]]:
    """Spreads each station's missing litres by product over its lines."""
    left = {station_id: Counter(litres) for station_id, litres in missing.items()}
    for line in _last_served_first(line for line in orders if line.station_id in left):
        if litres := min(line.litres, left[line.station_id][line.product]):
            left[line.station_id][line.product] -= litres
            yield line, litres


def order_deliveries(orders: Iterable[Order], routes: Iterable[Route]) -> list[OrderDelivery]:
    """Each litre dropped, once. Lines that share an `order_id`, or have none, share a row.

    Every line gets its least litres before any gets more.
    """
    waiting: dict[tuple[str, str], list[tuple[str | None, int]]] = defaultdict(list)
    lines_in_turn = _last_served_first(orders)
    for amount in ("spare_litres", "litres"):
        for line in lines_in_turn:
            if litres := getattr(line, amount):
                waiting[line.station_id, line.product].append((line.order_id, litres))
    rows: Counter[tuple[str | None, str, str, str]] = Counter()
    stops = ((stop, route.route_id) for route in routes for stop in route.stops)
    for stop, route_id in sorted(stops, key=lambda each: each[0].unloads_at):
        for drop in stop.drops:
            lines, left = waiting[stop.station_id, drop.product], drop.litres
            while left:
                order_id, wanted = lines.pop() if lines else (None, left)
                if wanted > left:
                    lines.append((order_id, wanted - left))
                rows[order_id, stop.station_id, drop.product, route_id] += min(wanted, left)
                left -= min(wanted, left)
    return [OrderDelivery(*key, litres) for key, litres in rows.items()]


def _last_served_first(orders: Iterable[Order]) -> list[Order]:
    return sorted(orders, key=lambda line: (line.station_id, line.priority))
