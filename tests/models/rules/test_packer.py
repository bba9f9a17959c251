from hypothesis import given, settings
from hypothesis import strategies as st

from models.day import Vehicle
from models.rules.loading.packer import ANYWHERE, pack, pack_trip
from tests.brute_force import least_shortfall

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
