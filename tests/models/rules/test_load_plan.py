from collections import Counter
from dataclasses import replace
from itertools import combinations
from random import Random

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
        product = f"product {rng.randrange(products)}"
        litres = round(size * rng.uniform(fill, 1))
        first = rng.randint(1, litres) if metered else litres
        rng.choice(orders)[product] += first
        rng.choice(orders).update(+Counter({product: litres - first}))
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


def drops_of(sizes, *litres):
    loading = loading_of(Vehicle("T", sizes), [{"diesel": amount} for amount in litres])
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
