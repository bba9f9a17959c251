"""The steps that need no workspace, and so can run on any machine."""

from models.day import Day
from models.options import SolveOptions
from models.plan import Plan
from models.solve import solve_day
from models.steps import Steps
from models.verify.plan import verify_plan


def solve(day: Day, options: SolveOptions, steps: Steps) -> Plan:
    """Only a plan that passes verification is returned."""
    plan = solve_day(day, options, steps)
    steps.run("verify", lambda: verify_plan(day, plan))
    return plan
