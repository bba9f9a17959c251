"""Seeded days: small ones for brute force, and large ones."""

from dataclasses import replace
from datetime import datetime, time, timedelta
from random import Random

import numpy as np

from models.day import Allocation, Day, Depot, Order, Shift, Station, Travel, Vehicle
from models.learning.times import LearnedTime, LearnedTimes
from tests.brute_force_clocks import DAY, TICK
from tests.days import MONDAY

DENSITIES = {"diesel": 0.84, "petrol": 0.74, "super": 0.76}
CLASSES = ("rigid", "artic")
MIN_DROPS = (0, 500, 500, 1500)


def plain_day(seed):
    """The paper's rules alone, with a limited mixed fleet and either objective."""
    rng = Random(f"plain {seed}")
    return _plain(rng, depot_ids=["D"])


def mixed_day(seed):
    """Any of the fleet's rules but splitting, each on about half of the days."""
    rng = Random(f"mixed {seed}")
    day = _plain(rng, depot_ids=rng.choice([["D"], ["D", "E"]]))
    for rule in (_hours, _weight, _meters, _access, _reloads, _range, _priorities):
        if rng.random() < 0.5:
            day = rule(rng, day)
    return day


def network_day(seed):
    """A mixed day, with terminals, real hours and dedicated compartments on some days too."""
    rng = Random(f"network {seed}")
    day = _plain(rng, depot_ids=["D", "E", "F"][: rng.randint(1, 3)], sizes=(2, 3, 4, 4, 5))
    rules = (_hours, _weight, _meters, _access, _reloads, _range, _priorities, *NETWORK_RULES)
    for rule in rules:
        if rng.random() < (0.6 if rule in (_reloads, _terminals) else 0.35):
            day = rule(rng, day)
    return day


def driver_day(seed, sizes=(1, 2, 3, 3)):
    """Long legs, drivers' hours and wages, with every time in whole ticks of the brute force."""
    rng = Random(f"driver {seed}")
    day = _plain(rng, depot_ids=rng.choice([["D"], ["D", "E"]]), sizes=sizes)
    size, longest = len(day.travel.site_ids), rng.choice([6, 10, 14, 20])
    legs = np.array([[TICK * rng.randint(1, longest) for _ in range(size)] for _ in range(size)])

    def clock(earliest_hour, latest_hour):
        return time(*divmod(rng.randrange(earliest_hour * 60, latest_hour * 60, TICK), 60))

    def hours(chance):
        opens = rng.randint(5, 15)
        return (
            (clock(opens, opens + 1), clock(opens + 1, opens + 5))
            if rng.random() < chance
            else (None, None)
        )

    def station(name):
        litres = sum(line.litres for line in day.orders if line.station_id == name)
        rate = rng.choice([None, litres / TICK, litres / (2 * TICK)])
        return Station(name, *hours(0.5), TICK * rng.randint(0, 4), (), rate)

    day = replace(
        day,
        travel=Travel(day.travel.site_ids, legs * (1 - np.eye(size)), average_speed_kmh=60),
        depots=[Depot(d.depot_id, TICK * rng.randint(0, 3), *hours(0.15)) for d in day.depots],
        stations=[station(each.station_id) for each in day.stations],
        vehicles=day.vehicles[:2],
    )
    day = _vary_vehicles(
        day,
        driver_rules=lambda _: rng.choice(["eu", "eu", "eu", "us", "none"]),
        max_shift_minutes=lambda _: rng.choice([None, None, 480, 600]),
        cost_per_hour=lambda _: rng.choice([0, 0, 20, 60]),
        shift_start=lambda _: clock(4, 8),
        shift_end=lambda _: clock(17, 23),
    )
    for rule in (_reloads, _meters, *NETWORK_RULES):
        if rng.random() < (0.5 if rule in (_reloads, _terminals) else 0.15):
            day = rule(rng, day)
    return day


def flexible_day(seed):
    """Any other small day, on which some stations are optional and some lines have a range."""
    rng = Random(f"flexible {seed}")
    day = rng.choice([plain_day, mixed_day, network_day, driver_day])(seed)
    chances = {station.station_id: rng.choice([0, 0.5, 1, 1]) for station in day.stations}

    def loosened(line):
        is_optional = rng.random() < chances[line.station_id]
        return replace(
            line,
            max_litres=rng.choice([None, line.litres + rng.randint(0, 6000)]),
            skip_cost=rng.choice([0, 10, 40, 150, 400]) if is_optional else None,
        )

    orders = list(map(loosened, day.orders))
    rider = replace(rng.choice(orders), product=rng.choice(list(DENSITIES)), litres=0)
    orders.append(replace(rider, max_litres=3000))
    return replace(day, orders=orders, min_drop_litres=rng.choice(MIN_DROPS))


def split_day(seed):
    """Few trucks on several trips, with large orders, ranges, pumps, terminals and hours."""
    rng = Random(f"split {seed}")
    day = _plain(rng, depot_ids=["D", "E", "F"][: rng.randint(1, 3)], sizes=(3, 5, 8))
    for rule in (_hours, _weight, _meters, _range, _priorities, _terminals, _terminals):
        if rng.random() < 0.4:
            day = rule(rng, day)
    scales = {station.station_id: rng.choice([1, 1, 2, 5]) for station in day.stations}
    skip_costs = {name: rng.choice([None, None, None, 150]) for name in scales}

    def larger(line):
        litres = line.litres * scales[line.station_id]
        most = rng.choice([None, litres + rng.randint(1, 6000)])
        return replace(line, litres=litres, max_litres=most, skip_cost=skip_costs[line.station_id])

    day = _vary_vehicles(
        day,
        max_trips=lambda _: rng.randint(2, 4),
        driver_rules=lambda _: rng.choice(["eu", "us", "none"]),
        cost_per_hour=lambda _: rng.choice([0, 0, 45]),
    )
    rates = [None, None, 730]
    return replace(
        day,
        stations=[replace(s, unloading_litres_per_minute=rng.choice(rates)) for s in day.stations],
        orders=list(map(larger, day.orders)),
        travel=replace(day.travel, average_speed_kmh=53),
        split_large_orders=True,
        min_drop_litres=rng.choice(MIN_DROPS),
    )


def with_second_visits(day, seed):
    """About half of the stations order again, each time with a window. Some windows meet."""
    rng, orders = Random(f"second visits {seed}"), []
    for number, station in enumerate(day.stations):
        lines = [line for line in day.orders if line.station_id == station.station_id]
        if number == 0 or rng.random() < 0.4:
            lines.append(rng.choice(lines))
            hours = [(6, 9), (13, 17), *rng.choices([(6, 9), (8, 14), (13, 17), (0, 0)], k=9)]
            lines = [
                replace(line, earliest=time(opens), latest=time(closes))
                for line, (opens, closes) in zip(lines[::-1], hours, strict=False)
            ]
        orders += lines
    orders = [replace(line, order_id=f"A{number}") for number, line in enumerate(orders)]
    return replace(day, orders=orders, split_large_orders=True)


def with_any_margin(day, seed):
    """On about half of the days. The longest margins must often yield."""
    return replace(day, margin_minutes=Random(f"margin {seed}").choice([0, 0, 0, 15, 45, 120]))


def with_any_shifts(day, seed):
    """Every third seed, so that each kind of day is tested both with shifts and without."""
    return with_shifts(day, seed) if seed % 3 == 2 else day


def with_shifts(day, seed):
    """Most vehicles get a roster, and some lose a truck or a trip, so later shifts are needed."""
    rng = Random(f"shifts {seed}")
    # The brute force follows rules and wages only in whole ticks. Days that have any are in those.
    terms = {}
    if any(v.driver_rules != "none" for v in day.vehicles):
        terms["driver_rules"] = [None, None, "eu", "us", "none"]
    if terms or any(v.cost_per_hour or v.max_shift_minutes for v in day.vehicles):
        terms |= {
            "cost_per_hour": [None, None, 0, 35],
            "max_shift_minutes": [None] * 4 + [150, 420],
        }
    day = _vary_vehicles(
        day,
        count=lambda v: max(1, v.count - rng.randint(0, 1)),
        max_trips=lambda v: max(1, v.max_trips - rng.randint(0, 1)),
    )
    rostered = [v for v in day.vehicles if rng.random() < 0.75] or day.vehicles[:1]
    shifts = [row for vehicle in rostered for row in _roster(rng, vehicle, terms)]
    rng.shuffle(shifts)
    return replace(day, shifts=shifts)


def _roster(rng, vehicle, terms):
    """Each turn is for all of the trucks or for some, and on some rosters only on certain days."""
    days = rng.choice([[()], [()], [(), ("Mo", "We"), ("Tu",)]])
    dates = rng.choice([[None], [None], [None], [None, MONDAY, MONDAY, MONDAY + timedelta(7)]])
    trucks = range(1, vehicle.count + 1)
    for start, end in _turns(rng, vehicle):
        for number in _some(rng, trucks, 0.4) or [None]:
            is_named = (number or vehicle.count == 1) and rng.random() < 0.7
            on_date = rng.choice(dates)
            yield Shift(
                vehicle.vehicle_id,
                time(*divmod(start, 60)),
                time(*divmod(end % DAY, 60)),
                vehicle_number=number,
                driver_id=f"{vehicle.vehicle_id} {number} {start}" if is_named else None,
                shift_cost=rng.choice([0, 0, 20, 70]),
                available_days=() if on_date else rng.choice(days),
                delivery_date=on_date,
                day_off=bool(on_date) and rng.random() < 0.15,
                **{name: rng.choice(values) for name, values in terms.items()},
            )


def _turns(rng, vehicle):
    """Up to three, in minutes, each a part of the vehicle's own hours long or all of them."""
    first, last = (t and t.hour * 60 + t.minute for t in (vehicle.shift_start, vehicle.shift_end))
    usual = 600 if last is None else (last - first) % DAY
    start = first
    for _ in range(rng.choice([1, 2, 2, 2, 3, 3])):
        end = min(start + TICK * round(usual * rng.choice([0.4, 0.6, 1]) / TICK), first + DAY)
        if start < min(end, DAY):
            yield start, end
        start = rng.choice([end, end, end + 60, max(end, 21 * 60)])


def holiday_day(seed):
    """The day, its eve or the next is a holiday, which changes some hours and working days."""
    rng, day = Random(f"holidays {seed}"), network_day(seed)
    day = with_shifts(day, seed) if seed % 3 == 1 else day

    def hours(site):
        rule = rng.choice(["", "", "; PH off", "; PH 09:00-15:00", "; PH 20:00-08:00"])
        usual = site.opening_hours or "Su,Mo,Tu 00:00-24:00"
        return replace(site, opening_hours=usual + rule) if rule else site

    def days(part):
        choices = [part.available_days] * 2 + ["Mo,Tu; PH off", "Sa,PH"]
        return replace(part, available_days=rng.choice(choices))

    return replace(
        day,
        depots=list(map(hours, day.depots)),
        stations=list(map(hours, day.stations)),
        vehicles=list(map(days, day.vehicles)),
        shifts=list(map(days, day.shifts)),
        holidays=[MONDAY + timedelta(n) for n in rng.choice([[0], [0], [-1], [1], [0, 1]])],
    )


def buying_day(seed):
    """Any other small day, with prices, allocations or both, and often a choice of terminals."""
    rng = Random(f"buying {seed}")
    while True:
        day = rng.choice([mixed_day, network_day, network_day, driver_day, flexible_day])(
            rng.randrange(10**6)
        )
        if len(day.depots) > 1 or rng.random() < 0.2:
            break
    if len(day.stations) < 6 and rng.random() < 0.7:
        everywhere = tuple(depot.depot_id for depot in day.depots)
        day = _vary_vehicles(day, loading_depots=lambda _: everywhere)
    return with_buying(rng, day)


def with_buying(rng, day):
    for rule in rng.choice(
        [[_prices], [_allocations], [_prices, _allocations], [_prices, _allocations]]
    ):
        day = rule(rng, day)
    return day


def _prices(rng, day):
    spread = rng.choice([4, 20, 60])
    prices = {
        depot.depot_id: {
            product: 1 + rng.randint(0, spread) / 1000 for product in depot.products or DENSITIES
        }
        for depot in day.depots
    }
    return replace(day, prices=prices)


def _allocations(rng, day):
    """Some are exactly what a few of the stations order."""

    def litres(product):
        lines = [line for line in day.orders if product in (None, line.product)]
        some = {station.station_id for station in day.stations if rng.random() < 0.7}
        exact = sum(line.litres for line in lines if line.station_id in some)
        return exact + rng.choice([0, 0, rng.randint(0, 3000)])

    allocations = [
        Allocation(depot.depot_id, litres(product), product)
        for depot in day.depots
        for product in (None, *(depot.products or DENSITIES))
        if rng.random() < 0.35
    ]
    return replace(day, allocations=allocations)


def bay_day(seed):
    """A short morning at terminals with one or two bays, in whole ticks of the brute force."""
    rng = Random(f"bay {seed}")
    depot_ids = rng.choice([["D"], ["D"], ["D", "E"]])
    names = [f"S{number}" for number in range(rng.choice([2, 3, 3, 4]))]
    marks = np.array([complex(rng.randint(0, 2), rng.randint(0, 1)) for _ in depot_ids + names])
    apart = marks[:, None] - marks

    def clock(earliest, latest):
        return time(*divmod(6 * 60 + TICK * rng.randint(earliest, latest), 60))

    def order(name):
        hours = rng.choice([(None, None), (None, clock(3, 9)), (clock(3, 6), clock(6, 10))])
        extras = {"priority": rng.choice([0, 0, 1]), "skip_cost": rng.choice([None] * 5 + [200])}
        return Order(name, "diesel", rng.randrange(3000, 9001, 500), *hours, **extras)

    def vehicle(name, count):
        return Vehicle(
            name,
            (5000, 5000),
            fixed_cost=rng.choice([0, 50, 100]),
            cost_per_km=rng.choice([1, 1.45]),
            count=count,
            depot_id=rng.choice(depot_ids),
            max_trips=rng.choice([1, 2, 2]),
            shift_end=clock(10, 16),
            max_shift_minutes=rng.choice([None, None, 180]),
            cost_per_hour=rng.choice([0, 0, 40]),
            loading_depots=_some(rng, depot_ids, 0.5),
        )

    bays = {"D": rng.choice([1, 1, 1, 2]), "E": rng.choice([1, None])}
    return Day(
        delivery_date=MONDAY,
        depots=[Depot(d, TICK * rng.randint(2, 3), loading_bays=bays[d]) for d in depot_ids],
        stations=[Station(name, service_minutes=TICK) for name in names],
        vehicles=[vehicle("T", 2), vehicle("U", 1)],
        orders=list(map(order, names)),
        travel=Travel(depot_ids + names, TICK * (abs(apart.real) + abs(apart.imag)), None, 60),
    )


def with_few_bays(rng, day):
    """Any day, with slow loading at one or two bays, and trucks enough to queue for them."""
    depots = [
        replace(d, loading_minutes=rng.choice([30, 45, 75]), loading_bays=rng.choice([1, 1, 1, 2]))
        for d in day.depots
    ]
    return _vary_vehicles(replace(day, depots=depots), count=lambda v: v.count + 1)


def learned_day(seed):
    """A day with learned times and their margin, and often with prices, bays or shifts too."""
    rng = Random(f"learned {seed}")
    day = rng.choice([network_day, driver_day, flexible_day, split_day])(seed)
    day = with_buying(rng, day) if rng.random() < 0.5 else day
    day = with_few_bays(rng, day) if rng.random() < 0.5 else day
    day = with_shifts(day, seed) if rng.random() < 0.5 else day

    def learned(activity, site_id, minutes, rate=None):
        slower = rng.uniform(0.8, 1.3)
        return LearnedTime(
            activity, site_id, minutes, minutes * slower, 9, rate, rate and rate / slower
        )

    rows = [learned("driving", None, 60), learned("margin", None, 15)]
    rows += (learned("loading", depot.depot_id, depot.loading_minutes) for depot in day.depots)
    rows += (
        learned("unloading", s.station_id, s.service_minutes, s.unloading_litres_per_minute)
        for s in day.stations
    )
    return LearnedTimes(rows).applied_to(day)


def _plain(rng, depot_ids, sizes=(1, 2, 3, 4, 4, 5, 5, 5, 6)):
    station_ids = [f"S{number}" for number in range(rng.choice(sizes))]
    step = rng.choice([1, 500])
    most_litres = rng.choice([1500, 3000, 5000])
    orders = [
        Order(station_id, product, rng.randrange(500, most_litres + 1, step))
        for station_id in station_ids
        for product in rng.choices(list(DENSITIES), k=rng.choice([1, 1, 2, 2, 3]))
    ]
    is_priced_by_km = rng.random() < 0.7
    vehicles = [
        Vehicle(
            f"V{number}",
            tuple(rng.randrange(2000, 7001, step) for _ in range(rng.choice([1, 2, 3, 3, 4]))),
            fixed_cost=rng.choice([0, 50, 100, 180]),
            cost_per_km=rng.choice([0.5, 1, 1.45]) if is_priced_by_km else None,
            count=rng.randint(1, 3),
            depot_id=rng.choice(depot_ids),
        )
        for number in range(rng.randint(1, 3))
    ]
    if rng.random() < 0.2:
        twin = vehicles[0]
        vehicles.append(replace(twin, vehicle_id="twin", compartments=twin.compartments[::-1]))
    site_ids = depot_ids + station_ids
    rng.shuffle(site_ids)
    return Day(
        delivery_date=MONDAY,
        depots=[Depot(depot_id) for depot_id in depot_ids],
        stations=[Station(station_id) for station_id in station_ids],
        vehicles=vehicles,
        orders=orders,
        travel=Travel(site_ids, _table(rng, len(site_ids))),
        objective=rng.choice([None, None, "total_cost", "fleet_then_distance"]),
    )


def _table(rng, size):
    """Straight lines, or one-way legs that ignore the triangle inequality."""
    if rng.random() < 0.5:
        points = np.array([complex(rng.uniform(0, 80), rng.uniform(0, 80)) for _ in range(size)])
        return abs(points[:, None] - points).round(1)
    legs = [[rng.randint(0, rng.choice([20, 120])) for _ in range(size)] for _ in range(size)]
    return np.array(legs, dtype=float) * (1 - np.eye(size))


def _hours(rng, day):
    dawn = rng.choice([6, 6, 6, 0, 20]) * 60

    def clock(earliest, latest):
        return time(*divmod((dawn + rng.randrange(earliest, latest + 1, 10)) % 1440, 60))

    def window(chance):
        if rng.random() > chance:
            return None, None
        opens, closes = clock(-120, 240), clock(120, 600)
        return rng.choice([(opens, closes)] * 4 + [(closes, opens), (opens, None), (None, closes)])

    minutes = rng.choice([None, _table(rng, len(day.travel.site_ids))])
    return replace(
        day,
        depots=[Depot(depot.depot_id, rng.choice([0, 30, 45])) for depot in day.depots],
        stations=[
            Station(s.station_id, *window(0.6), rng.choice([0, 20, 45])) for s in day.stations
        ],
        orders=[Order(o.station_id, o.product, o.litres, *window(0.15)) for o in day.orders],
        vehicles=[
            replace(v, shift_start=clock(0, 60), shift_end=rng.choice([None, clock(200, 720)]))
            for v in day.vehicles
        ],
        travel=replace(day.travel, duration_minutes=minutes),
    )


def _weight(rng, day):
    def limit(vehicle):
        return rng.choice([None, round(vehicle.capacity_litres * rng.uniform(0.2, 0.8))])

    return replace(_vary_vehicles(day, max_payload_kg=limit), density_kg_per_litre=DENSITIES)


def _meters(rng, day):
    return _vary_vehicles(day, metered=lambda _: rng.random() < 0.4)


def _access(rng, day):
    choices = [(), (), (), CLASSES, CLASSES[:1], CLASSES[1:]]
    stations = [replace(station, allowed_classes=rng.choice(choices)) for station in day.stations]
    day = replace(day, stations=stations)
    return _vary_vehicles(day, vehicle_class=lambda _: rng.choice([*CLASSES, *CLASSES, None]))


def _reloads(rng, day):
    return _vary_vehicles(
        day,
        count=lambda _: rng.choice([1, 1, 2]),
        max_trips=lambda _: rng.randint(1, 3),
        trip_cost=lambda _: rng.choice([0, 15]),
    )


def _range(rng, day):
    return _vary_vehicles(day, max_km=lambda _: rng.choice([None, 60, 100, 150]))


def _priorities(rng, day):
    return replace(day, orders=[replace(o, priority=rng.choice([-1, 0, 0, 5])) for o in day.orders])


def _terminals(rng, day):
    depot_ids = [depot.depot_id for depot in day.depots]
    depots = [replace(depot, products=_some(rng, DENSITIES, 0.3, least=2)) for depot in day.depots]
    day = replace(day, depots=depots)
    return _vary_vehicles(day, loading_depots=lambda _: _some(rng, depot_ids, 0.8))


def _real_hours(rng, day):
    def weekly():
        first, second, third, fourth = sorted(rng.sample(range(4, 23), 4))
        spans = f"{first:02}:00-{second:02}:00,{third:02}:00-{fourth:02}:00"
        late = f"Su {fourth:02}:00-{first:02}:00; Mo, We {third:02}:00-{fourth:02}:00"
        return rng.choice(
            [late, f"Mo, Tu {spans}", f"Mo {spans}; Tu 01:00-05:00", f"Tu,We {spans}"]
        )

    def dated(line):
        opens = datetime.combine(MONDAY, time()) + timedelta(hours=rng.randint(-3, 26))
        return replace(line, earliest=opens, latest=opens + timedelta(hours=rng.randint(0, 14)))

    return replace(
        day,
        depots=[replace(d, opening_hours=rng.choice([None, weekly()])) for d in day.depots],
        stations=[replace(s, opening_hours=rng.choice([None, weekly()])) for s in day.stations],
        orders=[dated(line) if rng.random() < 0.15 else line for line in day.orders],
    )


def _weekdays(rng, day):
    return _vary_vehicles(day, available_days=lambda _: rng.choice([(), ("Mo", "We"), ("Tu",)]))


def _dedicated_compartments(rng, day):
    def listed(vehicle):
        return tuple("+".join(_some(rng, DENSITIES, 0.5)) or "any" for _ in vehicle.compartments)

    return _vary_vehicles(day, compartment_products=listed)


def _rival_products(rng, day):
    product, other = rng.sample(list(DENSITIES), 2)
    return replace(day, not_with={product: (other,)})


NETWORK_RULES = (_terminals, _real_hours, _weekdays, _dedicated_compartments, _rival_products)


def _some(rng, names, chance, least=1):
    chosen = rng.sample(list(names), rng.randint(least, len(names)))
    return tuple(chosen) if rng.random() < chance else ()


def _vary_vehicles(day, **draws):
    vehicles = [
        replace(vehicle, **{column: draw(vehicle) for column, draw in draws.items()})
        for vehicle in day.vehicles
    ]
    return replace(day, vehicles=vehicles)


def untimed_day(seed, keep_max_km=False):
    """A small day that may mix weight, meters, access, trip costs and depots."""
    day = mixed_day(seed)
    vehicles = [
        replace(v, shift_end=None, max_trips=1, max_km=v.max_km if keep_max_km else None)
        for v in day.vehicles
    ]
    return replace(
        day,
        vehicles=vehicles,
        stations=[replace(station, opens=None, closes=None) for station in day.stations],
        orders=[replace(order, earliest=None, latest=None) for order in day.orders],
    )


def scattered_day(station_count, truck_count=None):
    """Stations strewn around a depot, with litres that are not round."""
    rng = Random(station_count)
    names = [f"S{number}" for number in range(station_count)]
    points = np.array([0, *(complex(rng.uniform(-60, 60), rng.uniform(-60, 60)) for _ in names)])
    count = truck_count or station_count
    return Day(
        delivery_date=MONDAY,
        depots=[Depot("D")],
        stations=[Station(name) for name in names],
        vehicles=[
            Vehicle("artic", (9000, 7000, 6000, 5000, 3000), 250, 1.4, count=count),
            Vehicle("rigid", (6000, 5000, 4000, 3000), 160, 1.1, count=count),
        ],
        orders=[
            Order(name, product, rng.randrange(500, 4000))
            for name in names
            for product in rng.sample(["diesel", "petrol", "super"], rng.randint(1, 2))
        ],
        travel=Travel(["D", *names], abs(points[:, None] - points)),
    )


FLEET = (
    Vehicle("artic", (9000, 7000, 6000, 6000, 5000, 4000), 260, 1.45, count=999),
    Vehicle("rigid", (6000, 5000, 4000, 3000), 160, 1.05, count=999),
)


def large_day(station_count, seed=0, products=("diesel", "petrol", "super")):
    """Too many routes for a proof: odd litres round the depot, and a plentiful mixed fleet."""
    rng = Random(seed)
    station_ids = [f"S{number}" for number in range(station_count)]
    points = np.array([0, *(complex(rng.gauss(0, 40), rng.gauss(0, 40)) for _ in station_ids)])
    return Day(
        delivery_date=MONDAY,
        depots=[Depot("D")],
        stations=[Station(station_id) for station_id in station_ids],
        vehicles=FLEET,
        orders=[
            Order(station_id, product, rng.randint(400, 3500))
            for station_id in station_ids
            for product in rng.sample(products, rng.randint(1, 3))
        ],
        travel=Travel(["D", *station_ids], abs(points[:, None] - points).round(1)),
    )
