"""The last phase on a day with ranges: of the plans of equal cost, the fullest, topped up."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from models.day import Day
from models.messages import worded
from models.plan import PhaseStatus
from models.rules.buying import allocations_left
from models.rules.cost import rates_of
from models.rules.duty import Duty
from models.rules.evaluator import Evaluation
from models.rules.in_force import rules_beyond
from models.rules.problem import TOLERANCE, Problem
from models.rules.score import total_cost
from models.solvers.budget import Budget
from models.solvers.filling.duties import (
    QUICK_SECONDS_PER_VISIT,
    Spare,
    filled_stops,
    filled_visits,
    spare_litres,
)
from models.solvers.proof.columns import PARTITION_RULES, Columns
from models.solvers.proof.partition import FleetRange, Goal, Partition, PartitionModel, cost_goals
from models.solvers.result import PhaseLog, SolverResult
from models.steps import task

# Kept back from routing for each station with a range. A pump rate brings in the clock.
SECONDS_PER_STATION, SECONDS_PER_STATION_WITH_A_PUMP = 0.004, 0.012
MOST_LISTED_ROUTES = 1000
MOST_ROUNDS = 20


def filling_seconds(day: Day) -> float:
    with_ranges = {line.station_id for line in day.orders if line.spare_litres}
    return sum(
        SECONDS_PER_STATION_WITH_A_PUMP if s.unloading_litres_per_minute else SECONDS_PER_STATION
        for s in day.stations
        if s.station_id in with_ranges
    )


@task()
def filling(result: SolverResult, ties_budget: Budget, budget: Budget) -> SolverResult:
    """The result's problem has the litres that are delivered, in place of the least."""
    log, problem, duties = PhaseLog(result.phases), result.problem, result.duties
    has_turns = any(duty.loading_windows for duty in duties)
    if not (ties_budget.is_spent or has_turns) and not rules_beyond(PARTITION_RULES, problem):
        listed = None if problem.missed(duties) else result.routes
        duties = _fullest_of_equals(problem, duties, listed, ties_budget)
    filled = replace(problem, visits=filled_visits(problem, duties, budget))
    added = sum(v.total_litres for v in filled.visits) - sum(v.total_litres for v in problem.visits)
    extra_cost = (
        total_cost(filled, duties) - total_cost(problem, duties) if problem.day.prices else 0
    )
    has_premium = extra_cost > TOLERANCE
    price = f"a premium of {extra_cost:,.2f}" if has_premium else "no cost"
    detail = worded("{:, litres} added at {}", added, price)
    is_short_of_time = budget.seconds_left < QUICK_SECONDS_PER_VISIT * len(problem.visits)
    status: PhaseStatus = "time_limit" if is_short_of_time else "feasible"
    log = log.after("filling", status, added, detail, (filled if has_premium else problem, duties))
    # The same trips with less in them would then cost less.
    is_optimal = result.is_optimal and not has_premium
    return result._replace(problem=filled, duties=duties, phases=log.phases, is_optimal=is_optimal)


def _fullest_of_equals(
    problem: Problem, duties: tuple[Duty, ...], listed: Columns | None, budget: Budget
) -> tuple[Duty, ...]:
    """Looks among the `listed` routes if they are few, and the duties on trucks of equal rates.

    A set-partitioning model starts from an upper bound on each route's litres. The routes that it
    chooses are filled exactly, and it is solved again, until it chooses only routes that have been.
    """
    own = Columns.of(problem, duties)
    others = [Columns.of(problem, _on_other_kinds(problem, own, budget))]
    others += [listed] if listed is not None and len(listed) <= MOST_LISTED_ROUTES else []
    if not any(map(len, others)):
        return duties
    columns, spare = Columns.joined([own, *others]), spare_litres(problem, duties)
    litres, chosen = _litres_upper_bound(columns, spare), list(range(len(own)))
    is_exact, most = np.zeros(len(columns), bool), -1.0
    visits = np.setdiff1d(problem.due(duties), problem.missed(duties)).astype(int)
    limits = [(goal, goal.of_plan(problem, duties) + TOLERANCE) for goal in cost_goals(problem)]
    fleet = FleetRange(np.zeros_like(problem.truck_counts), problem.truck_counts)
    partition = Partition(columns, visits, Goal.of_routes(problem, lambda _: -litres), limits)
    # The minimum drop may change no route, so routes are compared without it.
    any_drop = replace(problem, day=replace(problem.day, min_drop_litres=0))
    left = allocations_left(problem.day.allocations, problem.liftings(duties))
    for _ in range(MOST_ROUNDS):
        for column in chosen:
            if budget.is_spent:
                return duties
            if not is_exact[column]:
                stops = filled_stops(any_drop, columns.duty(column), spare, left, budget)
                litres[column] = sum(visit.total_litres for trip in stops for visit in trip)
                is_exact[column] = True
        if litres[chosen].sum() > most:
            duties, most = columns.duties(chosen), litres[chosen].sum()
        model = PartitionModel(partition, np.arange(len(columns)), fleet)
        if model.solve(budget, -most - 0.5)[1] is None or litres[model.chosen].sum() <= most:
            break
        chosen = model.chosen
    return duties


def _on_other_kinds(problem: Problem, own: Columns, budget: Budget) -> Iterator[Duty]:
    """Fixed costs may differ, since two trucks can swap their work."""
    rates = [rates_of(kind)._replace(per_truck=0) for kind in problem.kinds]
    for duty in map(own.duty, range(len(own))):
        for kind, rate in enumerate(rates):
            if kind != duty.kind and rate == rates[duty.kind] and not budget.is_spent:
                other = duty._replace(kind=kind)
                yield from [other] if Evaluation(problem, other).is_feasible else []


def _litres_upper_bound(columns: Columns, spare: Spare) -> np.ndarray:
    problem = columns.problem
    wanted = [visit.total_litres + spare[visit.station_id].total() for visit in problem.visits]
    capacities = np.array([kind.capacity_litres for kind in problem.kinds])
    return np.minimum(columns.serves @ wanted, capacities[columns.kind] * columns.trip_count)
