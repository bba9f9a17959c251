"""Other ways to cut each split order, for the search to choose among. None has more parts."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from models.rules.problem import Problem, Visit, visits_of
from models.solvers.budget import Budget
from models.solvers.splitting.partial_solution import Litres, Part, can_load, minus, most_that_fits

# Each part is one more node of the distance table, and one more neighbour of other visits.
MOST_OTHER_CUTS = 5

Cut = Sequence[Litres]


def other_cuts(problem: Problem, budget: Budget) -> tuple[Visit, ...]:
    """The parts of those cuts. An order has none if it is optional, locked or not all here."""
    visits: list[Visit] = []
    for order in visits_of(problem.day):
        indices = problem.parts_by_station.get(order.station_id, [])
        parts = [problem.visits[index] for index in indices]
        is_whole = sum(part.total_litres for part in parts) == order.total_litres
        is_free = not any(part.is_on_locked_trip or part.is_optional for part in parts)
        if len(parts) > 1 and is_whole and is_free and not budget.is_spent:
            cuts = _cuts(problem, Part(indices[0], order.litres), len(parts))
            _, *others = dict.fromkeys(map(_in_order, [[part.litres for part in parts], *cuts]))
            for number, cut in enumerate(others[:MOST_OTHER_CUTS], 1):
                visits += (replace(parts[0], litres=dict(litres), cut=number) for litres in cut)
    return tuple(visits)


def _cuts(problem: Problem, order: Part, most_parts: int) -> Iterator[Cut]:
    visit = problem.visits[order.visit]
    kinds = [kind for kind, vehicle in enumerate(problem.kinds) if visit.admits(vehicle)]
    kinds.sort(
        key=lambda kind: problem.kinds[kind].fixed_cost / problem.kinds[kind].capacity_litres
    )
    cuts = [_fullest_first(problem, kind, order, most_parts) for kind in kinds]
    for cut in (*cuts, _by_product(order.litres, most_parts), _even(order.litres, most_parts)):
        parts = [Part(order.visit, litres) for litres in cut if litres]
        if all(any(can_load(problem, kind, [part]) for kind in kinds) for part in parts):
            yield [part.litres for part in parts]


def _fullest_first(problem: Problem, kind: int, order: Part, count: int) -> Cut:
    """Full loads for that kind of truck, and the rest."""
    loads: list[Litres] = []
    for _ in range(count - 1):
        loads.append(most_that_fits(problem, kind, (), order, kept={}).litres)
        order = Part(order.visit, minus(order.litres, loads[-1]))
    return [*loads, order.litres]


def _by_product(litres: Litres, count: int) -> Cut:
    """Each product whole, largest first, in the smallest part so far. That saves compartments."""
    parts: list[Counter[str]] = [Counter() for _ in range(count)]
    for product, amount in Counter(litres).most_common():
        min(parts, key=Counter.total)[product] = amount
    return parts


def _even(litres: Litres, count: int) -> Cut:
    """Equal parts, which take the products one after the other."""
    rest, parts = Counter(litres), []
    for parts_left in range(count, 0, -1):
        room, part = -(-rest.total() // parts_left), Counter[str]()
        for product, amount in rest.most_common():
            part[product] = min(amount, room - part.total())
        parts.append(+part)
        rest -= part
    return parts


def _in_order(cut: Cut) -> tuple[tuple[tuple[str, int], ...], ...]:
    return tuple(sorted(tuple(sorted(litres.items())) for litres in cut))
