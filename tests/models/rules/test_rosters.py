"""Trucks that work several shifts are paid for once, however a plan is cut up."""

from dataclasses import replace
from datetime import time

import numpy as np
import pytest

import fuelroute as fr
from models.day import Order, Shift, Station, Vehicle
from models.rules.problem import Problem
from models.rules.score import cost_before_km
from models.solvers.search.subproblems import cut, whole_day
from tests.days import road_day

DAY, NIGHT, HIRED = 0, 1, 2
SHIFTS = [
    Shift("T", time(6), time(12), shift_cost=30),
    Shift("T", time(14), time(20), shift_cost=40),
]
TRUCKS = [Vehicle("T", (5000,), 100, count=3), Vehicle("H", (5000,), 500, count=3)]
PROBLEM = Problem.of(road_day(vehicles=TRUCKS, shifts=SHIFTS))


def duties(*kinds):
    return [PROBLEM.duty(kind, [at % len(PROBLEM.visits)]) for at, kind in enumerate(kinds)]


@pytest.mark.parametrize(
    ("kinds", "cost"),
    [((), 0), ((NIGHT,), 140), ((DAY, NIGHT), 170), ((DAY, DAY, NIGHT, HIRED), 800)],
)
def test_a_roster_needs_as_many_trucks_as_its_busiest_shift(kinds, cost):
    assert cost_before_km(PROBLEM, duties(*kinds)) == cost


def test_duties_beside_others_pay_only_for_further_trucks():
    beside = PROBLEM.rosters.beside(duties(DAY, DAY))
    costs = [beside.cost(duties(*own)) for own in ([NIGHT] * 2, [NIGHT] * 3, [DAY])]
    assert costs == [0, 100, 100]


def test_the_busiest_shifts_bear_the_truck():
    shares = [PROBLEM.rosters.shares(duties(*own)).tolist() for own in ([DAY], [DAY, NIGHT])]
    assert shares == [[100, 0, 0], [50, 50, 0]]


def test_each_part_of_a_cut_plan_may_cost_what_it_does_beside_the_other():
    plan = duties(DAY, NIGHT)
    whole = whole_day(PROBLEM, plan, cost_before_km(PROBLEM, plan))
    for part in cut(PROBLEM, whole, 2, np.random.default_rng(0)):
        (duty,) = part.duties
        assert part.rosters.cost(part.duties) == 0
        assert part.fleet_cost_ceiling == pytest.approx(SHIFTS[duty.kind].shift_cost, abs=1e-5)


def test_a_window_between_two_shifts_names_the_shift_and_the_others():
    day = road_day(vehicles=TRUCKS[:1], shifts=SHIFTS)
    stations = [Station("S10", time(12, 30), time(13)), *day.stations[1:]]
    day = replace(day, stations=stations, orders=[Order("S10", "diesel", 1000)])
    (line,) = fr.solve(day, allow_partial=True, iterations=10).unserved
    assert line.reason == "time_window"
    assert "T on shift 1" in line.detail
    assert "None of its other shifts" in line.detail
