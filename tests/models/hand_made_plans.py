"""Plans made from given trips, for tests of what lies around the solvers."""

from models.plan import Plan
from models.rules.assembly import routes_of, unserved_of
from models.rules.infeasibility.checks import infeasible_visits
from models.rules.problem import Problem
from models.verify.plan import verify_plan


def plan_of(day, *trucks, problem=None):
    """Each truck is its kind and then its trips, as in `(0, [0, 1], [2])`."""
    problem = problem or Problem.of(day)
    return plan_of_duties(problem, [problem.duty(*truck) for truck in trucks])


def plan_of_duties(problem, duties):
    return Plan(
        method="best",
        objective=problem.day.effective_objective,
        routes=routes_of(problem, duties),
        unserved=unserved_of(problem, duties, infeasible_visits(problem)),
    )


def assert_valid(problem, duties):
    """The independent checker accepts these duties as a plan that serves every order."""
    day = problem.day
    plan = Plan(method="fja", objective=day.effective_objective, routes=routes_of(problem, duties))
    verify_plan(day, plan)
