"""Phase 1: the cheapest trucks whose compartments can carry the visits (Eq. 10-19).

The same equations find room for the visits that construction left out, or prove that there is none.
"""

from collections import Counter
from collections.abc import Sequence

from pulp import lpSum

from models.errors import NoPlanExists
from models.messages import joined, worded
from models.rules.problem import TOLERANCE
from models.solvers.budget import Budget
from models.solvers.fja.loading_model import LoadingModel, trucks_for
from models.solvers.fja.pacing import can_afford, effort
from models.solvers.fja.tour_evaluator import Tour, TourEvaluator, truck_counts, visits_in
from models.solvers.mip.highs import MipResult

FIRST_TOURS_REPACKED = 4
# Without a clock, a search for any plan at all may go further than one for a better plan.
REPACK_NODE_LIMIT = 2_000

_REMEDY = "Add a truck, or move an order to another day."


def select_fleet(
    evaluator: TourEvaluator, start: Sequence[Tour], idle: Counter[int], budget: Budget
) -> tuple[list[Tour], MipResult]:
    """Choose among the trucks of `start` and the `idle` ones: least cost, then fewest trucks."""
    visits, trucks = visits_in(start), _trucks_worth_trying(evaluator, start, idle)
    if not can_afford(len(visits) * len(trucks), budget):
        return list(start), MipResult("time_limit", evaluator.fleet_cost(start))
    model = LoadingModel(evaluator, visits, trucks)
    model.order_identical_trucks()
    options = effort(evaluator, start, budget)
    cheapest = model.minimise(model.truck_cost(), budget, _loads_by_truck(model, start), **options)
    fleet = model.tours()
    if fleet is None:
        return list(start), MipResult("feasible", evaluator.fleet_cost(start), cheapest.bound)

    if cheapest.status == "optimal" and _may_need_fewer(evaluator, fleet, trucks):
        model.lp += model.truck_cost() <= evaluator.fleet_cost(fleet) + TOLERANCE
        model.minimise(lpSum(model.used), budget, _loads_by_truck(model, fleet), **options)
        fleet = model.tours() or fleet
    return fleet, cheapest._replace(objective=evaluator.fleet_cost(fleet))


def _trucks_worth_trying(
    evaluator: TourEvaluator, start: Sequence[Tour], idle: Counter[int]
) -> list[int]:
    """A kind for each truck, leaving out only those that no better fleet than `start` has."""
    start_cost, visit_count = evaluator.fleet_cost(start), len(visits_in(start))
    available = idle + truck_counts(start)
    for kind, count in available.items():
        if cost := evaluator.truck_cost[kind]:
            available[kind] = min(count, int(start_cost / cost + TOLERANCE))
        elif not start_cost:
            available[kind] = min(count, len(start))
    return trucks_for(available, visit_count)


def _may_need_fewer(evaluator: TourEvaluator, fleet: Sequence[Tour], trucks: Sequence[int]) -> bool:
    capacities = sorted((evaluator.capacity_litres[kind] for kind in trucks), reverse=True)
    return sum(capacities[: len(fleet) - 1]) >= evaluator.litres_of(visits_in(fleet))


def _loads_by_truck(model: LoadingModel, tours: Sequence[Tour]) -> list[tuple[int, ...]]:
    """The tours on the model's trucks, in the order that it demands of identical ones."""
    loads: list[tuple[int, ...]] = [()] * len(model.trucks)
    placed: Counter[int] = Counter()
    for kind, visits in sorted(tours, key=lambda tour: min(map(model.rank, tour.visits))):
        loads[model.trucks.index(kind) + placed[kind]] = visits
        placed[kind] += 1
    return loads


def repack(
    evaluator: TourEvaluator, tours: Sequence[Tour], waiting: Sequence[int], budget: Budget
) -> list[Tour] | None:
    """Load the emptiest trucks afresh (Eq. 11-19), twice as many after each failure.

    Returns None if the budget ends first. Only failing with the whole fleet proves anything.
    """
    emptiest_first = sorted(tours, key=lambda tour: -evaluator.spare_litres(tour))
    count = FIRST_TOURS_REPACKED
    while True:
        unloaded, kept = emptiest_first[:count], emptiest_first[count:]
        visits = sorted([*waiting, *visits_in(unloaded)])
        trucks = trucks_for(evaluator.idle_trucks(kept), len(visits))
        time_slice = budget.share(0.4) if kept else budget
        if not can_afford(len(visits) * len(trucks), time_slice):
            return None
        model = LoadingModel(evaluator, visits, trucks)
        model.order_identical_trucks()
        limits = {} if budget.iterations is None else {"mip_max_nodes": REPACK_NODE_LIMIT}
        result = model.minimise(lpSum([]), time_slice, None, **limits)
        if result.objective is not None and (repacked := model.tours()):
            return kept + repacked
        if not kept and result.status == "infeasible":
            raise NoPlanExists(
                "No plan exists: there is no way to share the stations among the trucks so that "
                f"every load fits its truck's compartments and limits. {_REMEDY}"
            )
        if not kept:
            return None
        count *= 2


def refuse_if_short_of_litres(evaluator: TourEvaluator) -> None:
    """The one proof that needs no model, and so holds at any size."""
    ordered = sum(evaluator.litres)
    capacity = sum(kind.capacity_litres * kind.count for kind in evaluator.problem.kinds)
    if ordered > capacity:
        words = "No plan exists: the orders come to {:, litres} and the trucks hold {:, (litres)}."
        raise NoPlanExists(joined([worded(words, ordered, capacity), _REMEDY]))
