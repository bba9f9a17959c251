"""Solves a day so that its carried orders never cost it one of its own, nor refuse it."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from models.day import Day, Order
from models.errors import InputRefused
from models.options import SolveOptions
from models.plan import Plan, Reason, Unserved
from models.rules.order_lines import litres_by_station, ordered_litres, short_lines

_GAVE_WAY = (
    "{}'s carried order could not be planned beside the day's own orders. It goes on the next day "
    "that is planned. Add a truck or a trip to serve it on this one."
)


def solve_with_carried(
    solver: Callable[[Day, SolveOptions], Plan],
    day: Day,
    options: SolveOptions,
    carried_count: int,
    from_tanks: Collection[str] = (),
) -> Plan:
    """The day's last lines are the carried ones. With `allow_partial`, their priority counts.

    If they crowd an order out, the day is solved without those that share a visit with its own
    lines, and then without any.
    """
    if not carried_count:
        return solver(day, options)
    own, carried = day.orders[:-carried_count], day.orders[-carried_count:]
    ordering = {line.station_id for line in own}
    alone = [line for line in carried if line.station_id not in ordering]
    first = own if options.allow_partial else _put_first(own, carried, from_tanks)
    required = set() if options.allow_partial else ordering.difference(from_tanks)
    for kept in filter(None, [carried] if len(alone) == len(carried) else [carried, alone]):
        protected = required | (ordering & {line.station_id for line in kept})
        with suppress(InputRefused):
            plan = solver(
                replace(day, orders=(*first, *kept)), replace(options, allow_partial=True)
            )
            missed = {o.station_id for o in plan.missed if o.reason != "already_loaded"}
            if missed.isdisjoint(protected):
                return _without(plan, (*own, *kept), [o for o in carried if o not in kept])
    return _without(solver(replace(day, orders=own), options), own, carried)


def _put_first(
    own: Sequence[Order], carried: Sequence[Order], from_tanks: Collection[str]
) -> list[Order]:
    ordinary = [line.priority for line in own if line.station_id not in from_tanks]
    rise = max(0, max(line.priority for line in carried) + 1 - min(ordinary, default=0))
    return [
        line if line.station_id in from_tanks else replace(line, priority=line.priority + rise)
        for line in own
    ]


def _without(plan: Plan, solved: Sequence[Order], left_out: Sequence[Order]) -> Plan:
    """Nothing is proven of a day that was solved without some of its lines."""
    if not left_out:
        return plan
    unserved = (*plan.unserved, *_unserved(plan, solved, left_out))
    return replace(plan, unserved=unserved, is_optimal=False, lower_bound=None)


def _unserved(plan: Plan, solved: Sequence[Order], left_out: Sequence[Order]) -> Iterator[Unserved]:
    """A truck that had left before a replan may bring such a line all the same."""
    (wanted, _), (_, most) = ordered_litres(left_out), ordered_litres(solved)
    for station, litres in litres_by_station(plan.routes).items():
        wanted[station] -= litres - most[station]
    for line, litres_left in short_lines(left_out, wanted):
        reason: Reason = "fleet_exhausted" if line.skip_cost is None else "skipped"
        detail = _GAVE_WAY.format(line.station_id)
        yield Unserved(line.station_id, line.product, litres_left, reason, detail, line.order_id)
