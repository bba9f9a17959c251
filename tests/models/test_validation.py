import math
from dataclasses import replace
from datetime import UTC, datetime, time

import numpy as np
import pytest

from models.day import Depot, Order, Shift, Station
from models.errors import InputRefused
from models.validation import validate_day
from tests.days import TRUCKS, road, road_day

ROAD = road_day().travel


def fleet(**changes):
    return {"vehicles": [replace(TRUCKS, **changes)]}


def order(**changes):
    return {"orders": [replace(Order("S10", "diesel", 1000), **changes)]}


def station(**changes):
    return order() | {"stations": [Station("S10", **changes)]}


def shifts(*others, **changes):
    return {"shifts": [replace(Shift("T", time(6), time(14), 1), **changes), *others]}


def travel(**changes):
    return {"travel": replace(ROAD, **changes)}


def with_cell(value):
    table = ROAD.distance_km.copy()
    table[1, 3] = value
    return table


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"delivery_date": "2026-01-05"}, "datetime.date"),
        ({"objective": "cheap"}, "total_cost or fleet_then_distance"),
        ({"min_drop_litres": -1}, "min_drop_litres is -1"),
        ({"orders": []}, "2026-01-05 has no orders"),
        ({"depots": []}, "no depots"),
        ({"depots": [Depot("S10")]}, "S10 appears 2 times"),
        ({"depots": [Depot("D"), Depot("E")]}, "several depots"),
        ({"depots": [Depot("D", -1)]}, "loading_minutes is -1"),
        ({"vehicles": [TRUCKS, TRUCKS]}, "T appears 2 times"),
        ({"shifts": ["T"]}, "shifts must be a list"),
        (shifts(vehicle_id="X"), "vehicle 'X' is not among"),
        (shifts(vehicle_number=99), "vehicle_number is 99"),
        (shifts(shift_cost=-1), "shift_cost is -1"),
        (shifts(shift_start=None), "shift_start is None"),
        (shifts(delivery_date="2026-01-05"), "Give a datetime.date"),
        (shifts(available_days="often"), "available_days is 'often'"),
        (shifts(driver_rules="EU"), "Choose eu, us or none"),
        (shifts(Shift("T", time(13), time(20), 1)), "the shifts of T #1 overlap"),
        (shifts(vehicle_number=None, driver_id="Ann"), "Ann would be on all"),
        ({"density_kg_per_litre": {"diesel": 0}}, "density of diesel"),
        ({"orders": [Order("S10", f"p{n}", 1) for n in range(51)]}, "51 products"),
        (fleet(vehicle_id=7), "non-empty text"),
        (fleet(depot_id="E"), "depot 'E' is not among"),
        (fleet(compartments=()), "compartments is ()"),
        (fleet(compartments=(5000, 0.5)), "whole litres"),
        (fleet(compartments=(1000,) * 21), "the limit is 20"),
        (fleet(count=-1), "count is -1"),
        (fleet(max_trips=0), "max_trips is 0"),
        (fleet(cost_per_km=math.nan), "cost_per_km is nan"),
        (fleet(shift_start=None), "shift_start is None"),
        (fleet(shift_end="18:00"), "datetime.time"),
        (fleet(metered="no"), "True or False"),
        (fleet(max_payload_kg=9000), "petrol has no density"),
        (fleet(driver_rules="EU"), "Choose eu, us or none"),
        (fleet(max_shift_minutes=-1), "max_shift_minutes is -1"),
        (fleet(cost_per_hour=None), "cost_per_hour is None"),
        (fleet(available_days="weekdays"), "available_days is 'weekdays'"),
        (fleet(loading_depots=("D", "E")), "depot 'E' is not among"),
        (fleet(loading_depots="D"), "tuple of names"),
        (fleet(compartment_products=("diesel",)), "an entry for each compartment"),
        (fleet(shift_start=datetime(2026, 1, 5, 6)), "datetime.time"),
        ({"depots": [Depot("D", opening_hours="sometimes")]}, "opening_hours is 'sometimes'"),
        ({"depots": [Depot("D", products="diesel")]}, "tuple of names"),
        ({"not_with": {"diesel": "petrol"}}, "not_with of diesel"),
        (station(unloading_litres_per_minute=0), "above 0"),
        (order(earliest=datetime(2026, 1, 5, 9), latest=datetime(2026, 1, 5, 8)), "is before"),
        (station(opens=time(6, tzinfo=UTC)), "no time zone"),
        (station(allowed_classes="rigid"), "tuple of names"),
        (order(station_id="S100"), "Did you mean S10?"),
        (order(litres=0), "orders[0]: litres is 0"),
        (order(litres=10.5), "litres is 10.5"),
        (order(product=""), "product is ''"),
        (order(priority="high"), "priority is 'high'"),
        ({"travel": road(D=0, S10=10, S20=20)}, "S30 has no distances"),
        (travel(distance_km=np.zeros((3, 3))), "4 x 4"),
        (travel(distance_km=with_cell(math.nan)), "distance_km from S10 to S30 is nan"),
        (travel(duration_minutes=with_cell(-1)), "duration_minutes from S10 to S30 is -1"),
        (travel(distance_km=np.full((4, 4), -np.inf)), "11 more"),
        (travel(average_speed_kmh=0), "average_speed_kmh is 0"),
    ],
)
def test_a_malformed_day_is_refused_with_its_cause(changes, words):
    with pytest.raises(InputRefused) as refusal:
        validate_day(road_day(**changes))
    assert words in str(refusal.value)


def test_all_faults_are_named_at_once():
    with pytest.raises(InputRefused) as refusal:
        validate_day(road_day(**order(litres=-1), **fleet(count=0.5)))
    assert len(refusal.value.messages) == 2


def test_a_gap_in_the_distances_matters_only_once_the_day_needs_it():
    gap = travel(distance_km=with_cell(math.nan))
    validate_day(road_day(**gap, **order(litres=np.int64(5))))
    with pytest.raises(InputRefused):
        validate_day(road_day(**gap))


def test_shifts_that_overlap_only_on_another_day_warn():
    fridays = Shift("T", time(13), time(20), 1, available_days="Fr")
    with pytest.warns(UserWarning, match="overlap: 06:00-14:00 and 13:00-20:00"):
        validate_day(replace(road_day(), **shifts(fridays)))
