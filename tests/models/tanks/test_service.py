"""The estimates behind the tanks' orders follow the trucks' shifts."""

from dataclasses import replace
from datetime import time

import pytest

from models.day import Depot, Replan, Shift
from models.route import Truck
from models.rules.problem import Leg
from models.tanks.service import Network
from tests.days import road_day

EARLY = Shift("T", time(6), time(14), shift_cost=40)
LATE = Shift("T", time(14), time(22), shift_cost=70)


def network(**changes):
    return Network(road_day(**changes), {}, {"S30": Leg(30, 30)})


@pytest.mark.parametrize(
    ("shifts", "cost"),
    [
        ([], 100 + 60),
        ([LATE], 100 + 70 + 60),
        ([EARLY, LATE], 50 + 40 + 60),
        ([replace(EARLY, cost_per_hour=60), LATE], 50 + 70 + 60),
    ],
)
def test_a_full_load_costs_the_cheapest_shift_and_its_part_of_the_truck(shifts, cost):
    estimates = network(shifts=shifts)
    assert estimates.visit_cost(estimates.day.stations[2], 10_000) == pytest.approx(cost)


@pytest.mark.parametrize(("broken", "is_open"), [(1, True), (2, False)])
def test_an_evening_terminal_needs_the_truck_that_has_the_late_shift(broken, is_open):
    estimates = network(
        depots=[Depot("D", opens=time(19), closes=time(23))],
        shifts=[EARLY, replace(LATE, vehicle_number=2)],
        replan=Replan((), without=[Truck("T", broken)]),
    )
    assert bool(estimates.open_depots) == is_open
