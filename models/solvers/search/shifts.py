"""What duties pay for trucks that their shifts share, by the rule of `models/rules/rosters.py`."""

from models.jit import inlined
from models.solvers.search.instance import KindRecord
from models.solvers.search.solution import Solution


@inlined
def next_truck_cost(solution: Solution, kind: KindRecord) -> float:
    """What one more duty of that kind would add."""
    return _cost_of_last(solution, kind, 1)


@inlined
def last_truck_cost(solution: Solution, kind: KindRecord) -> float:
    """What one duty fewer would save."""
    return _cost_of_last(solution, kind, 0)


@inlined
def add_shift(solution: Solution, kind: KindRecord, sign: int) -> None:
    """Count a duty, or with a sign of -1 take it out."""
    if kind.truck_cost:
        solution.totals.fleet_cost += sign * _cost_of_last(solution, kind, max(sign, 0))
        solution.trucks_needed[kind.shift] += sign


@inlined
def _cost_of_last(solution: Solution, kind: KindRecord, added: int) -> float:
    """A duty pays for a truck only if its shift then needs more than any other."""
    if not kind.truck_cost:
        return 0.0
    needed = solution.trucks_needed[kind.shift] + added
    for shift in range(kind.first_shift, kind.end_shift):
        if shift != kind.shift and solution.trucks_needed[shift] >= needed:
            return 0.0
    return kind.truck_cost * (needed > 0)
