from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache
from itertools import combinations, product
from operator import sub
from random import Random

import pytest

from models.day import Vehicle
from models.rules.loading.load_plan import loading_of
from models.rules.loading.packer import pack_trip


def random_trip(rng, compartments, products):
    """Orders made by filling the compartments, often to the brim, and then sharing them out."""
    step = rng.choice([1, 500])
    sizes = tuple(rng.randrange(1000, 9001, step) for _ in range(compartments))
    metered, fill = rng.random() < 0.6, rng.choice([0.4, 0.9, 1])
    orders = [Counter() for _ in range(rng.randint(1, 6))]
    for size in sizes:
        name = f"product {rng.randrange(products)}"
        litres = round(size * rng.uniform(fill, 1))
        first = rng.randint(1, litres) if metered else litres
        rng.choice(orders)[name] += first
        rng.choice(orders).update(+Counter({name: litres - first}))
    return Vehicle("T", sizes, metered=metered), [order for order in orders if order]


def assert_sound(vehicle, orders, loading):
    assert tuple(load.capacity_litres for load in loading.loads) == vehicle.compartments
    aboard = {load.compartment_number: load.litres for load in loading.loads}
    assert all(load.litres <= load.capacity_litres for load in loading.loads)
    for order, drops in zip(orders, loading.drops_by_stop, strict=True):
        delivered = Counter()
        for drop in drops:
            assert drop.product == loading.loads[drop.compartment_number - 1].product
            delivered[drop.product] += drop.litres
            aboard[drop.compartment_number] -= drop.litres
            assert vehicle.metered or aboard[drop.compartment_number] == 0
        assert delivered == order
    assert not any(aboard.values())


def drops_of(sizes, *litres, least=0):
    loading = loading_of(Vehicle("T", sizes), [{"diesel": amount} for amount in litres], least)
    return [[(d.compartment_number, d.litres) for d in stop] for stop in loading.drops_by_stop]


def test_every_loadable_trip_is_loaded_into_the_fewest_compartments():
    for seed in range(400):
        rng = Random(seed)
        vehicle, orders = random_trip(rng, rng.randint(1, 7), products=4)
        loading = loading_of(vehicle, orders)
        assert_sound(vehicle, orders, loading)
        used = sum(load.litres > 0 for load in loading.loads)
        for fewer in combinations(vehicle.compartments, used - 1):
            assert pack_trip(replace(vehicle, compartments=fewer), orders).shortfall_litres


def test_trucks_of_many_compartments_and_products_are_loaded():
    for seed in range(30):
        vehicle, orders = random_trip(Random(seed), compartments=14, products=8)
        assert_sound(vehicle, orders, loading_of(vehicle, orders))


def test_out_of_time_every_trip_is_still_loaded_and_an_ordinary_truck_no_worse():
    for seed in range(60):
        compartments = 14 if seed % 2 else 6
        vehicle, orders = random_trip(Random(seed), compartments, products=3)
        loading = loading_of(vehicle, orders, 500, is_out_of_time=True)
        assert_sound(vehicle, orders, loading)
        assert compartments == 14 or loading == loading_of(vehicle, orders, 500)
    assert loading_of(Vehicle("T", (1000,) * 14), [{"diesel": 14_001}], is_out_of_time=True) is None


def test_dedicated_compartments_get_only_their_products():
    loaded = 0
    for seed in range(400):
        rng = Random(seed)
        vehicle, orders = random_trip(rng, rng.randint(2, 6), products=3)
        choices = ["any", "any", "any", "product 0", "product 0+product 1", "product 1+product 2"]
        listed = tuple(rng.choice(choices) for _ in vehicle.compartments)
        vehicle = replace(vehicle, compartment_products=listed)
        loading = loading_of(vehicle, orders)
        assert bool(loading) != bool(pack_trip(vehicle, orders).shortfall_litres)
        if loading:
            loaded += 1
            assert_sound(vehicle, orders, loading)
            for load, names in zip(loading.loads, listed, strict=True):
                assert load.product is None or names == "any" or load.product in names
    assert loaded > 100


def test_what_does_not_fit_has_no_loading():
    assert loading_of(Vehicle("T", (5000, 5000)), [{"diesel": 6000, "petrol": 1}]) is None


def test_a_small_load_takes_the_smallest_compartment_that_holds_it():
    assert drops_of((9000, 2000, 4000), 1500, 1000) == [[(3, 1500)], [(3, 1000)]]


def test_stops_are_grouped_so_that_each_opens_one_compartment():
    # Pouring in the order of the stops would have the second one change hoses.
    assert drops_of((5000, 4000), 3000, 4000, 2000) == [[(1, 3000)], [(2, 4000)], [(1, 2000)]]


def test_fewer_compartments_come_before_fewer_hose_changes():
    drops = drops_of((5000, 5000, 3000), 3000, 3000, 3000)
    assert {number for stop in drops for number, _ in stop} == {1, 2}
    assert sum(map(len, drops)) == 4


def slivers_in(loading, orders, metered, least=500):
    """Loads and drops under the minimum, but for those that are all that was ordered."""
    total = sum(map(Counter, orders), Counter())
    drops = [(drop, order) for order, own in zip(orders, loading[1], strict=True) for drop in own]
    small = [drop for drop, order in drops if drop.litres < min(least, order[drop.product])]
    loads = [load for load in loading.loads if load.litres < min(least, total[load.product])]
    return small + loads * metered


@cache
def can_pour(litres, rooms, sizes, least):
    """Tries every way to pour these stops' litres of one lot, with no sliver."""
    if not litres:
        loads = [size - room for size, room in zip(sizes, rooms, strict=True)]
        return all(load == 0 or load >= min(least, sum(loads)) for load in loads)
    amounts = ([0, *range(min(least, litres[0]), min(room, litres[0]) + 1)] for room in rooms)
    return any(
        can_pour(litres[1:], tuple(map(sub, rooms, drops)), sizes, least)
        for drops in product(*amounts)
        if sum(drops) == litres[0]
    )


def can_avoid_slivers(vehicle, orders, least):
    lots = defaultdict(tuple)
    for stop, order in enumerate(orders):
        for name, litres in order.items():
            lots[name, vehicle.metered or f"stop {stop}"] += (litres,)

    def holds(lot, owners):
        own = [at for at, o in enumerate(owners) if o == lot and vehicle.may_hold(at, lot[0])]
        sizes = tuple(vehicle.compartments[at] for at in own)
        return can_pour(lots[lot], sizes, sizes, least)

    sharings = product(lots, repeat=len(vehicle.compartments))
    return any(all(holds(lot, owners) for lot in lots) for owners in sharings)


def test_a_small_trip_has_a_sliver_only_if_every_load_plan_has():
    """Litres are few here, so that brute force can try every amount."""
    outcomes = Counter()
    for seed in range(1500):
        rng = Random(seed)
        sizes, least = tuple(rng.randint(2, 9) for _ in range(rng.randint(2, 4))), rng.randint(2, 4)
        listed = tuple(rng.choice(["any"] * 9 + ["a"]) for _ in sizes)
        vehicle = Vehicle("T", sizes, metered=rng.random() < 0.8, compartment_products=listed)
        orders = [{rng.choice("aab"): rng.randint(1, 9)} for _ in range(rng.randint(1, 4))]
        if plain := loading_of(vehicle, orders):
            loading = loading_of(vehicle, orders, least)
            assert_sound(vehicle, orders, loading)
            before, after = (
                slivers_in(x, orders, vehicle.metered, least) for x in (plain, loading)
            )
            assert bool(after) != can_avoid_slivers(vehicle, orders, least), seed
            assert before or loading == plain
            outcomes[bool(before), bool(after)] += 1
    assert outcomes[True, False] > 100 and outcomes[True, True] > 30


def test_20_litres_too_many_for_a_compartment_take_480_with_them():
    assert drops_of((5000, 5000), 5020, least=500) == [[(1, 4520), (2, 500)]]


def test_on_a_full_truck_two_stops_share_both_compartments_to_avoid_a_sliver():
    drops = drops_of((5000, 5000), 5020, 4980, least=500)
    assert [sorted(litres for _, litres in stop) for stop in drops] == [[520, 4500], [500, 4480]]


def test_a_small_order_stays_whole_and_is_not_loaded_alone():
    drops = drops_of((5000, 5000), 4900, 300, least=500)
    assert drops == [[(1, 4400), (2, 500)], [(2, 300)]]


@pytest.mark.parametrize("compartments", [7, 14])
def test_full_trucks_of_many_compartments_get_no_slivers(compartments):
    for seed in range(30):
        vehicle, orders = random_trip(Random(seed), compartments, products=3)
        loading = loading_of(vehicle, orders, 500)
        assert_sound(vehicle, orders, loading)
        assert not slivers_in(loading, orders, vehicle.metered)
