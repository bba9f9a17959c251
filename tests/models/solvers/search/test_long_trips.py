"""Trips of many stops: the constant-time tests of their times, and the exchange of their tails."""

from dataclasses import replace
from datetime import time
from random import Random

import numpy as np
import pytest

from models.day import Allocation, Depot, Order, Station, Vehicle
from models.rules.evaluator import Evaluation
from models.rules.problem import Problem
from models.rules.score import total_cost
from models.solvers.budget import Budget
from models.solvers.search.annealing_schedule import RoundTerms
from models.solvers.search.chain import Chain
from models.solvers.search.instance import instance_of
from models.solvers.search.subproblems import whole_day
from tests.days import TRUCKS, road, road_day
from tests.random_days import large_day
from tests.seeds import seeds


def new_chain(problem):
    seed = np.random.SeedSequence(0)
    return Chain(instance_of(problem), problem.truck_counts.sum(), seed, problem.racks)


def walked(problem, chain, duties, terms, iterations):
    return chain.walk(whole_day(problem, duties, np.inf), terms, Budget(iterations=iterations)).last


def long_trip_day(seed):
    """Small drops, with each rule that a tail could carry on to the wrong truck."""
    rng, day = Random(seed), large_day(41, seed)

    def station(name):
        opens = rng.randint(7, 13)
        hours = (time(opens), time(opens + 3)) if rng.random() < 0.6 else (None, None)
        return Station(name, *hours, 10, ("small",) if rng.random() < 0.1 else ())

    def vehicle(name, depot_id, litres):
        return Vehicle(
            name + depot_id,
            (litres,) * 4,
            cost_per_km=1,
            count=5,
            depot_id=depot_id,
            vehicle_class=name,
            max_trips=rng.choice([1, 2]),
            max_km=rng.choice([None, 400]),
            max_shift_minutes=rng.choice([None, 420, 540]),
            cost_per_hour=rng.choice([0, 30]),
            driver_rules=rng.choice(["none", "none", "eu"]),
        )

    names = [each.station_id for each in day.stations[1:]]
    products = ("diesel", "diesel", "diesel", "petrol", "super")
    return replace(
        day,
        depots=[Depot("D"), Depot("S0", products=("diesel", "petrol"))],
        stations=[station(name) for name in names],
        orders=[Order(name, rng.choice(products), rng.randint(500, 1500)) for name in names],
        vehicles=[
            vehicle(name, depot_id, litres)
            for name, litres in (("small", 2000), ("large", 4000))
            for depot_id in ("D", "S0")
        ],
        not_with={"petrol": ["super"]},
        allocations=[Allocation("S0", 12_000)],
        travel=replace(day.travel, average_speed_kmh=80),
    )


def test_every_plan_of_a_hot_walk_keeps_the_rules_and_costs_what_the_search_says():
    terms = RoundTerms(temperature=200, tail_exchange_probability=1)
    for seed in seeds(24):
        problem, duties = Problem.of(long_trip_day(seed)), ()
        chain = new_chain(problem)
        for _ in range(30):
            duties = walked(problem, chain, duties, terms, 50)
            assert [list(Evaluation(problem, d).violations()) for d in duties] == [[]] * len(duties)
            assert not problem.allowances.excess_litres(duties)
            totals = chain._walk.accepted.totals
            cost = totals.fleet_cost + totals.running_cost
            assert cost == pytest.approx(total_cost(problem, duties)), seed


def test_two_full_trucks_that_cross_exchange_their_tails():
    # Each drives out to 100 km in the morning, and home from 100 km on the other side after noon.
    hours = {"am": (time(6), time(8)), "pm": (time(14), time(15))}
    outward = range(71, 101)
    legs = [(1, "am", outward), (-1, "pm", outward[::-1])]
    legs += [(-side, half, marks) for side, half, marks in legs]
    km = {f"{half}{side * mark}": side * mark for side, half, marks in legs for mark in marks}
    day = road_day(
        stations=[Station(name, *hours[name[:2]], 0) for name in km],
        orders=[Order(name, "diesel", 100) for name in km],
        vehicles=[replace(TRUCKS, compartments=(6000,))],
        travel=road(D=0, **km),
    )
    problem = Problem.of(day)
    index = {visit.station_id: number for number, visit in enumerate(problem.visits)}
    stops = [index[name] for name in km]
    crossed = [problem.duty(0, stops[:60]), problem.duty(0, stops[60:])]

    def km_after(probability):
        terms, chain = RoundTerms(mean_removed=10), new_chain(problem)
        # Emptying both trucks would mend so small a day too.
        chain._move.ruin.empty_own_truck_probability = 0
        chain._move.ruin.empty_any_truck_probability = 0
        terms = terms._replace(tail_exchange_probability=probability)
        return problem.distance_km(walked(problem, chain, crossed, terms, 3000))

    assert (km_after(0), km_after(1)) == (800, 400)
