"""Workspaces of made-up orders: python -m benchmarks.generators OUT SHAPE --stations N

The same arguments always give the same files. Locations are made up too, unless a file is given.
"""

import argparse
import csv
import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date, timedelta
from pathlib import Path
from random import Random

from models.day import MAX_STATIONS

FIRST_DAY = date(2026, 1, 5)
DETOUR_FACTOR, EARTH_RADIUS_KM = 1.3, 6371
DEPOTS = {"West": (45.515, 9.065), "East": (45.135, 10.005)}
SCALES = {"small_drops": 1, "big_drops": 3}
EXTRAS = ("drivers", "terminals", "large_orders", "prices", "bays", "shifts")

# Compartments, fixed cost and cost a km.
DROP_TRUCKS = {
    "artic": ("9000|7000|6000|6000|5000|4000|3000", 260, 1.45),
    "drawbar": ("8000|7000|5000|5000|4000|3000", 220, 1.30),
    "rigid": ("6000|5000|4000|3000|2000", 160, 1.05),
}
# The chance of an order, and its most litres on a day of small drops.
DROP_PRODUCTS = {
    "diesel": (0.9, 5000),
    "petrol95": (0.6, 3000),
    "petrol98": (0.2, 1500),
    "hvo": (0.12, 1500),
}
# Compartments, fixed cost, cost a km, payload kg, whether metered, and stations for each truck.
FLEET_TRUCKS = {
    "artic": ("7600|7600|7000|7000|6000|5000", 380, 1.15, 30500, "no", 12),
    "rigid": ("6000|5000|4000|3000|2000", 290, 0.85, 16500, "yes", 12),
    "hired": ("9000|7000|6000|6000|5000|4000|3000", 640, 1.35, 30000, "yes", 8),
}
# Kg a litre, the chance of an order, and its least and most litres.
FLEET_PRODUCTS = {
    "diesel": (0.84, 0.95, 3000, 14000),
    "petrol95": (0.74, 0.7, 2000, 8000),
    "petrol98": (0.75, 0.15, 1000, 3000),
    "heating_oil": (0.85, 0.08, 1000, 4000),
}
# A litre's price at each depot, and the share of the day's diesel that East allows.
PRICES = {
    "West": {"diesel": 1.316, "petrol95": 1.384, "petrol98": 1.462, "heating_oil": 1.105},
    "East": {"diesel": 1.304, "petrol95": 1.388, "petrol98": 1.466, "heating_oil": 1.101},
}
EAST_SHARE_OF_DIESEL = 0.45
STATIONS_A_BAY = {"West": 30, "East": 60}
# An own truck's shifts, and the part of its fixed cost that is paid for each of them instead.
SHIFTS, SHIFT_COST = [("05:00", "18:00"), ("18:30", "04:30")], 170
WINDOWS = [("06:00", "12:00"), ("06:00", "10:00"), ("10:00", "15:00"), ("12:00", "17:00")]

Row = Mapping[str, object]
Point = tuple[float, float]


def locations(file: Path | None = None) -> list[Row]:
    """A CSV file's `station_id`, `latitude` and `longitude`, or else towns of unequal size."""
    if file:
        return list(csv.DictReader(file.read_text(encoding="utf-8").splitlines()))
    rng = Random(0)
    towns = [DEPOTS["West"], *((rng.gauss(45.5, 0.25), rng.gauss(9.6, 0.6)) for _ in range(40))]
    chosen = rng.choices(towns, [1 / rank for rank in range(2, len(towns) + 2)], k=MAX_STATIONS)
    return [
        {
            "station_id": f"S{number}",
            "latitude": round(rng.gauss(latitude, 0.08), 5),
            "longitude": round(rng.gauss(longitude, 0.11), 5),
        }
        for number, (latitude, longitude) in enumerate(chosen, 1)
    ]


def write_drop_days(
    out: Path, places: Sequence[Row], shape: str, count: int, seed: int = 1, days: int = 1
) -> Path:
    """One depot, one trip a truck, trucks to spare, and no hours."""
    rng = Random(seed)
    stations = _drawn(rng, places, count)
    vehicles = (
        {"vehicle_id": name, "compartments": sizes, "fixed_cost": fixed, "cost_per_km": per_km}
        | {"count": count}
        for name, (sizes, fixed, per_km) in DROP_TRUCKS.items()
    )
    _write(out, "vehicles", vehicles)
    _write_sites(out, {"D": DEPOTS["West"]}, stations, depot_rules={})
    for day in (FIRST_DAY + timedelta(offset) for offset in range(days)):
        _write_orders(
            out, day, {s["station_id"]: _drop_order(rng, SCALES[shape]) for s in stations}
        )
    (out / "fuelroute.toml").write_text('timezone = "Europe/Rome"\n')
    return out


def write_fleet_day(
    out: Path, places: Sequence[Row], count: int, seed: int = 1, extras: Collection[str] = ()
) -> Path:
    """Like a distributor's: two depots, few large drops a trip, reloads, hours and weight."""
    rng = Random(seed)
    stations, orders = [], {}
    for place in _drawn(rng, places, count):
        is_tight, is_large = rng.random() < 0.15, rng.random() < 0.15 and "large_orders" in extras
        opens, closes = rng.choice(WINDOWS) if rng.random() < 0.4 else ("", "")
        rules = {"opens": opens, "closes": closes, "service_minutes": 35}
        if "drivers" in extras:
            rules |= {"service_minutes": 15, "unloading_litres_per_minute": 700}
        stations.append({**place, **rules, "allowed_classes": "rigid" if is_tight else ""})
        orders[place["station_id"]] = fleet_order(rng, 0.45 if is_tight else 3 if is_large else 1)
    trucks = [_truck(d, n, count, extras) for d in DEPOTS for n in FLEET_TRUCKS]
    _write(out, "vehicles", trucks)
    if "shifts" in extras:
        _write_shifts(out, [truck for truck in trucks if truck["vehicle_class"] != "hired"])
    densities = ({"product": p, "density_kg_per_litre": f[0]} for p, f in FLEET_PRODUCTS.items())
    _write(out, "products", densities)
    _write_sites(out, DEPOTS, stations, {d: _terminal(d, count, extras) for d in DEPOTS})
    _write_orders(out, FIRST_DAY, orders)
    if "prices" in extras:
        _write_prices(out, sum(order.get("diesel", 0) for order in orders.values()))
    splits = "split_large_orders = true\n" if "large_orders" in extras else ""
    (out / "fuelroute.toml").write_text(
        f'timezone = "Europe/Rome"\naverage_speed_kmh = 60\n{splits}'
    )
    return out


def _drawn(rng: Random, places: Sequence[Row], count: int) -> list[Row]:
    return sorted(places, key=lambda _: rng.random())[:count]


def _drop_order(rng: Random, scale: int) -> dict[str, int]:
    return {
        product: 500 * (1 + int(rng.random() * most * scale / 500))
        for product, (chance, most) in DROP_PRODUCTS.items()
        if rng.random() < chance
    } or _drop_order(rng, scale)


def fleet_order(rng: Random, scale: float) -> dict[str, int]:
    return {
        product: int(round(scale * rng.uniform(least, most), -1))
        for product, (_, chance, least, most) in FLEET_PRODUCTS.items()
        if rng.random() < chance
    } or fleet_order(rng, scale)


def _truck(depot_id: str, name: str, station_count: int, extras: Collection[str]) -> Row:
    sizes, fixed, per_km, payload_kg, metered, stations_each = FLEET_TRUCKS[name]
    return {
        "vehicle_id": f"{depot_id}-{name}",
        "compartments": sizes,
        "fixed_cost": fixed - SHIFT_COST * ("shifts" in extras and name != "hired"),
        "cost_per_km": per_km,
        "count": math.ceil(station_count / stations_each),
        "depot_id": depot_id,
        "max_trips": 4,
        "shift_start": "05:00",
        "shift_end": "18:00",
        "max_payload_kg": payload_kg,
        "metered": metered,
        "vehicle_class": name,
        **({"driver_rules": "eu"} if "drivers" in extras else {}),
        **({"loading_depots": "|".join(DEPOTS)} if {"terminals", "prices"} & {*extras} else {}),
    }


def _terminal(depot_id: str, station_count: int, extras: Collection[str]) -> Row:
    bays = math.ceil(station_count / STATIONS_A_BAY[depot_id])
    return {"loading_minutes": 40, **({"loading_bays": bays} if "bays" in extras else {})}


def _write_shifts(out: Path, trucks: Iterable[Row]) -> None:
    shifts = (
        {"vehicle_id": truck["vehicle_id"], "shift_start": start, "shift_end": end}
        | {"shift_cost": SHIFT_COST}
        for truck in trucks
        for start, end in SHIFTS
    )
    _write(out, "shifts", shifts)


def _write_prices(out: Path, diesel_litres: int) -> None:
    prices = (
        {"depot_id": depot_id, "product": product, "price_per_litre": price}
        for depot_id, own in PRICES.items()
        for product, price in own.items()
    )
    _write(out, "prices", prices)
    allowed = int(round(EAST_SHARE_OF_DIESEL * diesel_litres, -3))
    _write(out, "allocations", [{"depot_id": "East", "product": "diesel", "litres": allowed}])


def _write_sites(
    out: Path, depots: Mapping[str, Point], stations: Sequence[Row], depot_rules: Mapping[str, Row]
) -> None:
    rows = (
        {"depot_id": d, "latitude": y, "longitude": x, **depot_rules.get(d, {})}
        for d, (y, x) in depots.items()
    )
    _write(out, "depots", rows)
    _write(out, "stations", stations)
    sites = dict(depots) | {
        str(s["station_id"]): (float(str(s["latitude"])), float(str(s["longitude"])))
        for s in stations
    }
    distances = (
        {"site_id": start, **{end: _road_km(point, sites[end]) for end in sites}}
        for start, point in sites.items()
    )
    _write(out, "distances", distances)


def _road_km(start: Point, end: Point) -> float:
    y1, x1, y2, x2 = map(math.radians, (*start, *end))
    chord = (
        math.sin((y2 - y1) / 2) ** 2 + math.cos(y1) * math.cos(y2) * math.sin((x2 - x1) / 2) ** 2
    )
    return round(DETOUR_FACTOR * 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(chord)), 1)


def _write_orders(out: Path, day: date, orders: Mapping[object, Mapping[str, int]]) -> None:
    lines = (
        {"delivery_date": day, "station_id": station_id, "product": product, "litres": litres}
        for station_id, order in orders.items()
        for product, litres in order.items()
    )
    _write(out, f"orders/{day}", lines)


def _write(out: Path, table: str, rows: Iterable[Row]) -> None:
    path, rest = out / "inputs" / f"{table}.csv", iter(rows)
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as file:
        first, writer = next(rest), csv.writer(file, lineterminator="\n")
        writer.writerows([first.keys(), first.values()])
        writer.writerows(row.values() for row in rest)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("shape", choices=["fleet", *SCALES])
    parser.add_argument("--stations", type=int, required=True)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--locations", type=Path, help="a CSV file of stations")
    parser.add_argument("--extras", nargs="*", choices=EXTRAS, default=(), help="for a fleet day")
    args = parser.parse_args()
    places = locations(args.locations)
    if args.shape == "fleet":
        write_fleet_day(args.out, places, args.stations, args.seed, args.extras)
    else:
        write_drop_days(args.out, places, args.shape, args.stations, args.seed)


if __name__ == "__main__":
    main()
