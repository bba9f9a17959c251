"""What each truck pays for overload and for lateness.

A price rises while its truck breaks the rule, and falls while it does not. So a fault that the
search cannot mend where it is gets pushed to other trucks, until one of them can.
"""

from models.jit import Record, inlined, kernel
from models.solvers.search.solution import Solution, penalty

MOVES_BETWEEN_STEERING = 50
STEP = 0.03
# Prices stay within these multiples of what a litre or a minute costs.
LEAST_MARKUP, MOST_MARKUP = 0.5, 1000.0


@kernel
def steer_prices(terms: Record, trial: Solution, accepted: Solution) -> None:
    """Between moves, when the two solutions are the same."""
    total = 0.0
    for row in range(trial.totals.row_count):
        truck, same = trial.trucks[row], accepted.trucks[row]
        if truck.trip_count:
            surplus = (truck.overload_litres > 0) - terms.overloaded_time
            truck.overload_price = same.overload_price = _steered(
                truck.overload_price, surplus, terms.price_per_litre
            )
            surplus = (truck.late_minutes > 0) - terms.late_time
            truck.late_price = same.late_price = _steered(
                truck.late_price, surplus, terms.price_per_minute
            )
            total += penalty(truck)
    trial.totals.penalty = accepted.totals.penalty = total


@inlined
def _steered(price: float, surplus: float, unit_price: float) -> float:
    return min(
        max(price * (1 + STEP * surplus), LEAST_MARKUP * unit_price), MOST_MARKUP * unit_price
    )
