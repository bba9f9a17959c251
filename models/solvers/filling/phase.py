"""The last phase of either method, on a day when some order has a range."""

from dataclasses import replace

from models.messages import worded
from models.rules.in_force import rules_beyond
from models.solvers.budget import Budget
from models.solvers.filling.duties import filled_visits
from models.solvers.filling.ties import fullest_of_equals
from models.solvers.proof.columns import PARTITION_RULES
from models.solvers.result import PhaseLog, SolverResult
from models.steps import task


@task()
def filling(result: SolverResult, ties_budget: Budget) -> SolverResult:
    """The result's problem has the litres that are delivered, in place of the least."""
    log, problem, duties = PhaseLog(result.phases), result.problem, result.duties
    if not rules_beyond(PARTITION_RULES, problem):
        listed = None if problem.missed(duties) else result.routes
        duties = fullest_of_equals(problem, duties, listed, ties_budget)
    filled = replace(problem, visits=filled_visits(problem, duties))
    added = sum(v.total_litres for v in filled.visits) - sum(v.total_litres for v in problem.visits)
    detail = worded("{:, litres} added at no cost", added)
    log = log.after("filling", "feasible", added, detail, (problem, duties))
    return result._replace(problem=filled, duties=duties, phases=log.phases)
