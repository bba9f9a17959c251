"""The last phase of either method, on a day when some order has a range."""

from dataclasses import replace

from models.day import Day
from models.messages import worded
from models.plan import PhaseStatus
from models.rules.in_force import rules_beyond
from models.solvers.budget import Budget
from models.solvers.filling.duties import QUICK_SECONDS_PER_VISIT, filled_visits
from models.solvers.filling.ties import fullest_of_equals
from models.solvers.proof.columns import PARTITION_RULES
from models.solvers.result import PhaseLog, SolverResult
from models.steps import task

# Kept back from routing for each station with a range. A pump rate brings in the clock.
SECONDS_PER_STATION, SECONDS_PER_STATION_WITH_A_PUMP = 0.004, 0.012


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
    if not ties_budget.is_spent and not rules_beyond(PARTITION_RULES, problem):
        listed = None if problem.missed(duties) else result.routes
        duties = fullest_of_equals(problem, duties, listed, ties_budget)
    filled = replace(problem, visits=filled_visits(problem, duties, budget))
    added = sum(v.total_litres for v in filled.visits) - sum(v.total_litres for v in problem.visits)
    detail = worded("{:, litres} added at no cost", added)
    is_short_of_time = budget.seconds_left < QUICK_SECONDS_PER_VISIT * len(problem.visits)
    status: PhaseStatus = "time_limit" if is_short_of_time else "feasible"
    log = log.after("filling", status, added, detail, (problem, duties))
    return result._replace(problem=filled, duties=duties, phases=log.phases)
