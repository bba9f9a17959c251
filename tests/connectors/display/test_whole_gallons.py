"""Orders are stored as litres rounded down, and compartments as litres rounded up."""

import math
import random
from collections import Counter
from datetime import datetime

import pytest

from connectors.display.plans import in_whole_gallons
from connectors.display.totals import units_for_inputs
from connectors.display.units import units_named
from models.plan import Unserved
from models.route import Drop, Load, Route, Stop
from models.units import LITRES_PER_GALLON
from tests.data_contracts.day_inputs import day_inputs, line

NOON = datetime(2026, 1, 5, 12)


def trip_for(orders, capacities):
    """Fills the compartments in order, so that orders span them and share them."""
    room, stops = list(capacities), []
    for station_id, left in orders.items():
        drops = []
        for index, free in enumerate(room):
            if litres := min(left, free):
                drops.append(Drop(index + 1, "diesel", litres))
                room[index] -= litres
                left -= litres
        stops.append(Stop(station_id, 1, NOON, NOON, NOON, tuple(drops)))
    loads = (Load(i + 1, size, "diesel", size - room[i]) for i, size in enumerate(capacities))
    return Route("T", 1, 1, "D", NOON, NOON, NOON, 1, 0, 0, tuple(loads), tuple(stops))


@pytest.mark.parametrize("system", LITRES_PER_GALLON)
def test_stops_get_what_they_ordered_and_no_compartment_overflows(system):
    size, rng = LITRES_PER_GALLON[system], random.Random(1)
    for _ in range(200):
        capacities = [rng.randrange(500, 3001, 250) for _ in range(rng.randint(1, 7))]
        total = sum(capacities) - rng.choice([0, 0, 50, 300])
        cuts = sorted(rng.sample(range(10, total, 10), rng.randint(0, 8)))
        lines = [
            (rng.choice("ABC"), b - a) for a, b in zip([0, *cuts], [*cuts, total], strict=True)
        ]
        gallons, litres = Counter(), Counter()
        for station_id, amount in lines:
            gallons[station_id] += amount
            litres[station_id] += math.floor(amount * size)
        inputs = day_inputs(orders=[line(s, litres=math.floor(g * size)) for s, g in lines])
        units = units_for_inputs(system, inputs.tables)
        stored = trip_for(litres, [math.ceil(capacity * size) for capacity in capacities])

        (trip,), _ = in_whole_gallons([stored], [], units)

        amount = units.volume.amount
        assert {s.station_id: amount(s.litres) for s in trip.stops} == pytest.approx(gallons)
        assert [amount(load.capacity_litres) for load in trip.loads] == pytest.approx(capacities)
        assert all(load.litres <= load.capacity_litres + 1e-6 for load in trip.loads)
        assert sum(amount(load.litres) for load in trip.loads) == pytest.approx(total)


def test_what_is_delivered_and_what_is_left_out_make_up_the_order():
    """Four full compartments of 1,000 gallons, from an order of 5,000."""
    units, delivered = units_named("us"), 4 * 3786
    rest = Unserved("A", "diesel", 18927 - delivered, "fleet_exhausted", "")
    invalid = Unserved("A", "diesel", None, "invalid_order", "")

    (trip,), unserved = in_whole_gallons(
        [trip_for({"A": delivered}, [3786] * 4)], [rest, invalid], units
    )

    assert [units.volume.figure(x.litres) for x in (trip, *unserved)] == ["4,000", "1,000", ""]
