import math
from collections import Counter
from dataclasses import replace
from datetime import time
from itertools import product
from random import Random
from unittest.mock import Mock

from models.day import Order, Station, Vehicle
from models.rules.infeasibility.checks import infeasible_visits
from models.rules.problem import Problem
from models.solvers.budget import Budget
from models.solvers.splitting import greedy
from models.solvers.splitting.large_visits import split_large_visits
from tests.brute_force import carries
from tests.days import TRUCKS, road, road_day
from tests.random_days import DENSITIES

RIGIDS = Vehicle("rigid", (10_000,), count=30)
ARTIC = Vehicle("artic", (25_000,))


def split_day(vehicles, lines, **changes):
    return road_day(
        vehicles=vehicles,
        orders=[Order(*line) for line in lines],
        density_kg_per_litre=DENSITIES,
        split_large_orders=True,
        **changes,
    )


def parts(vehicles, *lines, **changes):
    cut = split_large_visits(Problem.of(split_day(vehicles, lines, **changes)))
    return [visit.litres for visit in cut.visits]


def diesel(vehicles, **litres):
    lines = [(station_id, "diesel", amount) for station_id, amount in litres.items()]
    return [part["diesel"] for part in parts(vehicles, *lines)]


def test_nothing_is_cut_unless_it_is_asked_for_and_needed():
    too_large = road_day(orders=[Order("S10", "diesel", 15_000)])
    for problem in map(Problem.of, (too_large, road_day(split_large_orders=True))):
        assert split_large_visits(problem) is problem


def test_the_rest_is_as_small_as_it_can_be():
    assert diesel([TRUCKS], S10=10_001, S20=500) == [10_000, 1, 500]


def test_an_order_is_cut_for_its_compartments():
    cut = parts([TRUCKS], ("S10", "diesel", 3000), ("S10", "petrol", 500), ("S10", "super", 2000))
    assert cut == [{"diesel": 3000, "super": 2000}, {"petrol": 500}]


def test_an_order_is_cut_for_its_weight_in_whole_litres():
    # 8,000 kg is 9,523.8 litres of diesel.
    assert diesel([replace(TRUCKS, max_payload_kg=8000)], S10=10_000) == [9523, 477]


def test_the_largest_truck_makes_only_the_trips_that_it_has():
    assert diesel([RIGIDS, ARTIC], S10=45_000) == [25_000, 10_000, 10_000]
    twice = replace(ARTIC, max_trips=2)
    assert diesel([RIGIDS, twice], S10=45_000) == [25_000, 20_000]
    # A trip to S10 takes 50 minutes.
    assert len(diesel([RIGIDS, replace(twice, shift_end=time(7, 39))], S10=45_000)) == 3


def test_parts_are_cut_for_trucks_that_may_and_can_get_there():
    assert diesel([RIGIDS, replace(ARTIC, max_km=19)], S10=30_000) == [10_000] * 3
    fleet = [replace(RIGIDS, vehicle_class="rigid"), ARTIC]
    stations = [Station("S10", allowed_classes=("rigid",))]
    assert parts(fleet, ("S10", "diesel", 20_000), stations=stations) == [{"diesel": 10_000}] * 2


def test_the_largest_truck_goes_where_it_saves_most_visits():
    # It saves two visits to S10, and only one to the larger order of S20.
    cut = diesel([RIGIDS, ARTIC], S10=35_000, S20=39_000)
    assert cut == [25_000, 10_000, 10_000, 10_000, 10_000, 9000]


def test_a_tight_fleet_takes_more_parts_beside_the_other_orders():
    cut = diesel([replace(RIGIDS, count=3)], S10=15_000, S20=7000, S30=7000)
    assert cut == [10_000, 3000, 2000, 7000, 7000]


def test_on_a_short_day_a_large_order_gets_the_room_that_urgent_ones_leave():
    day = split_day(
        [replace(RIGIDS, count=2)],
        [("S10", "diesel", 15_000), ("S20", "diesel", 7000, None, None, 1)],
    )
    cut = split_large_visits(Problem.of(day))
    assert [visit.total_litres for visit in cut.visits] == [10_000, 3000, 2000, 7000]


def test_what_the_fleet_cannot_carry_stays_as_one_part():
    cut = split_large_visits(Problem.of(split_day([TRUCKS], [("S10", "diesel", 45_000)])))
    assert [visit.total_litres for visit in cut.visits] == [10_000, 10_000, 25_000]
    assert {i: found.reason for i, found in infeasible_visits(cut).items()} == {
        2: "fleet_exhausted"
    }


def test_the_rest_lacks_a_trip_even_if_a_truck_out_of_range_could_carry_it():
    day = split_day([TRUCKS, replace(ARTIC, max_km=19)], [("S10", "diesel", 45_000)])
    cut = split_large_visits(Problem.of(day))
    assert [found.reason for found in infeasible_visits(cut).values()] == ["fleet_exhausted"]


def fewest_visits(day, lines):
    """Gives each trip every load it can carry. Litres must be tiny, and the day untimed."""
    amounts = list(product(*(range(litres + 1) for _, _, litres in lines)))
    fewest = {amounts[-1]: 0}
    for vehicle in day.vehicles:
        loads = {}
        for load in amounts:
            orders = [Order(*line[:2], n) for line, n in zip(lines, load, strict=True) if n]
            stations = {order.station_id for order in orders}
            if carries(replace(day, orders=orders), vehicle, stations):
                loads[load] = len(stations)
        for _ in range(vehicle.count * vehicle.max_trips):
            for (rest, visits), (load, more) in product(list(fewest.items()), loads.items()):
                left = tuple(max(0, a - b) for a, b in zip(rest, load, strict=True))
                fewest[left] = min(fewest.get(left, math.inf), visits + more)
    return fewest.get(amounts[0])


def test_large_orders_take_as_few_visits_as_brute_force_needs():
    compared = 0
    for seed in range(120):
        rng = Random(seed)
        vehicles = [
            Vehicle(
                f"V{number}",
                tuple(rng.randint(1, 3) for _ in range(rng.randint(1, 3))),
                count=rng.randint(1, 3),
                max_trips=rng.randint(1, 2),
                max_payload_kg=rng.choice([None, None, 3.1]),
                metered=rng.random() < 0.7,
            )
            for number in range(2)
        ]
        pairs = rng.sample(list(product(["S10", "S20"], DENSITIES)), 3)
        lines = [(*pair, rng.randint(2, 7)) for pair in pairs]
        day = split_day(vehicles, lines)
        if any(carries(day, v, {line[0]}) for v in vehicles for line in lines):
            continue
        cut = split_large_visits(Problem.of(day))
        total = Counter()
        for visit in cut.visits:
            total.update({(visit.station.station_id, p): n for p, n in visit.litres.items()})
        assert total == {line[:2]: line[2] for line in lines}
        if fewest := fewest_visits(day, lines):
            assert (len(cut.visits), infeasible_visits(cut)) == (fewest, {}), seed
            compared += 1
    assert compared > 20


def test_past_its_budget_a_cut_still_uses_every_trip_and_looks_at_few(monkeypatch):
    ids = [f"S{number}" for number in range(60)]
    day = split_day(
        [replace(RIGIDS, count=60, max_trips=2)],
        [(station_id, "diesel", 19_000) for station_id in ids],
        stations=list(map(Station, ids)),
        travel=road(D=0, **dict.fromkeys(ids, 10)),
    )
    measure = Mock(wraps=greedy._room_litres)
    monkeypatch.setattr(greedy, "_room_litres", measure)
    looks = []
    for budget in (Budget(), Budget.of_seconds(0)):
        measure.reset_mock()
        cut = split_large_visits(Problem.of(day), budget)
        assert [visit.total_litres for visit in cut.visits] == [10_000, 9000] * 60
        looks.append(measure.call_count)
    assert looks[1] < looks[0] / 4
