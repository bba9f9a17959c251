from datetime import time

import pytest

from data_contracts.records import Site
from models.day import Shift, Vehicle
from models.names import Names
from models.route import Truck
from tests.days import road_day

NAMES = Names.of(
    [Vehicle(name, (9000,)) for name in ("Artic", "A-1 (x)", "2026")]
    + [Vehicle("west-rigid", (5000,), count=6)],
    [Site("WT", "depot", "", "Wendmoor Terminal"), Site("KT", "depot", "")],
)


def test_a_truck_has_a_number_unless_it_is_its_vehicles_only_one():
    trucks = [Truck("Artic", 1), Truck("west-rigid", 1), Truck("Artic", 2), Truck("Sold", 1)]

    assert list(map(NAMES.truck, trucks)) == ["Artic", "west-rigid #1", "Artic #2", "Sold #1"]


def test_a_depot_without_a_name_goes_by_its_id():
    assert [NAMES.depot(key) for key in ("WT", "KT", "Shut")] == ["Wendmoor Terminal", "KT", "Shut"]


@pytest.mark.parametrize(
    ("stored", "shown"),
    [
        ("Trip west-rigid-6-2 has left.", "west-rigid #6 trip 2 has left."),
        ("Row 2: trip Artic-1-12 is locked.", "Row 2: Artic trip 12 is locked."),
        ("Trip A-1 (x)-1-2 has left.", "A-1 (x) trip 2 has left."),
        ("Trip Typo-1-1 needs a truck.", "Trip Typo-1-1 needs a truck."),
        ("Artic-1-1, west-rigid-1-1 left.", "Artic trip 1, west-rigid #1 trip 1 left."),
        ("It was read on 2026-11-12.", "It was read on 2026-11-12."),
    ],
)
def test_a_message_names_a_trip_as_its_sheet_does(stored, shown):
    assert NAMES.in_message(stored) == shown


def test_a_shift_is_named_only_where_its_truck_has_several():
    shifts = [Shift("T", time(5), time(15)), Shift("T", time(16), time(2), vehicle_number=2)]
    names = Names.of_day(road_day(shifts=shifts))

    assert names.shift(Truck("T", 1), 1) == "T #1"
    assert [names.shift(Truck("T", 2), n) for n in (1, 2)] == ["T #2 shift 1", "T #2 shift 2"]
