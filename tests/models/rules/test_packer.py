from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

from models.day import Vehicle
from models.rules.loading.load_plan import loading_of
from models.rules.loading.packer import ANYWHERE, FEW_COMPARTMENTS, is_slow_to_pack, pack, pack_trip
from tests.brute_force import least_shortfall
from tests.models.rules.test_load_plan import assert_sound

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=300)

# Small numbers make ties and exact fits common; large ones stand for litres that are not round.
loads = st.sampled_from([4, 9, 9000]).flatmap(
    lambda most: st.tuples(
        st.lists(st.integers(1, 2 * most), min_size=1, max_size=4),
        st.lists(st.integers(1, most), min_size=1, max_size=6),
    )
)


def fits(lots, sizes):
    return not pack(tuple(sorted(lots)), (ANYWHERE,) * len(lots), tuple(sizes)).shortfall_litres


@SEEDED
@given(
    loads, st.lists(st.just(ANYWHERE) | st.integers(0, 63), min_size=4, max_size=4), st.booleans()
)
def test_the_shortfall_matches_brute_force_and_the_assignment_holds(load, masks, are_alike):
    lots, sizes = map(tuple, load)
    allowed = tuple(ANYWHERE if are_alike else mask for mask in masks[: len(lots)])
    least = least_shortfall(lots, sizes, lambda lot, index: allowed[lot] >> index & 1)
    assert pack(lots, allowed, sizes, 10**9).shortfall_litres == least
    assert pack(lots, allowed, sizes, 3).shortfall_litres == min(least, 3)
    if least == 0:
        shares = pack(lots, allowed, sizes).compartments
        assert len(sum(shares, ())) == len(set(sum(shares, ())))
        for litres, mask, share in zip(lots, allowed, shares, strict=True):
            assert sum(sizes[index] for index in share if mask >> index & 1) >= litres


@SEEDED
@given(st.lists(st.tuples(st.integers(1, 9000), st.integers(0, 7)), min_size=1, max_size=12))
def test_a_brim_full_truck_fits_and_one_more_litre_does_not(owned):
    sizes = [size for size, _ in owned]
    owners = sorted({owner for _, owner in owned})
    lots = [sum(size for size, owner in owned if owner == lot) for lot in owners]
    assert fits(lots, sizes)
    assert not fits([lots[0] + 1, *lots[1:]], sizes)


def test_only_a_meter_lets_stations_share_a_compartment():
    orders = [{"diesel": 1000}, {"diesel": 1000}]
    assert not pack_trip(Vehicle("T", (5000,)), orders).shortfall_litres
    assert pack_trip(Vehicle("T", (5000,), metered=False), orders).shortfall_litres


@SEEDED
@given(loads, st.sampled_from([1, 3]))
def test_many_compartments_fit_the_same_loads_as_few(load, step):
    """Compartments that no lot may use make it a truck of many, and change nothing else."""
    lots, sizes = tuple(sorted(load[0])), tuple(step * size for size in load[1])
    least = least_shortfall(lots, sizes, lambda *_: True)
    allowed, many = (2 ** len(sizes) - 1,) * len(lots), sizes + (step,) * FEW_COMPARTMENTS
    assert pack(lots, allowed, many).shortfall_litres == min(least, 1)
    measured = pack(lots, allowed, many, 10**9).shortfall_litres
    assert measured >= least and bool(measured) == bool(least)


def test_round_compartments_refuse_a_load_at_once_if_its_lots_round_up_to_more():
    """The room is 39,000 litres, and these take 39,100. Trying each sharing would take hours."""
    assert not fits([6401] * 5 + [6501], range(1000, 3000, 100))
    assert fits([6401] * 5 + [6500], range(1000, 3000, 100))


def test_only_a_truck_of_many_compartments_gives_up_on_a_tight_fit():
    rng = Random(1)
    sizes = [rng.randrange(1000, 3000) for _ in range(14)]
    for count, is_slow in (FEW_COMPARTMENTS, False), (14, True):
        vehicle = Vehicle("T", tuple(sizes[:count]))
        orders = [{name: sum(sizes[at:count:3]) for at, name in enumerate("abc")}]
        assert is_slow_to_pack(vehicle, orders) == is_slow
        assert_sound(vehicle, orders, loading_of(vehicle, orders, 500))
