"""What is owed as a day is planned, given the plans of the days around it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import chain
from typing import NamedTuple

from models.actuals import StopActual
from models.day import Order
from models.grouping import group_by
from models.missed_orders.account import Account
from models.missed_orders.lines import Finding, Key, Line, OrderedDay

# An older order is not carried over. The days looked at reach further, so that it is named as such.
MOST_DAYS_CARRIED, DAYS_LOOKED_AT = 10, 15


class Review(NamedTuple):
    """`owed` may join the day, oldest first. `findings` are the missed orders that may not."""

    owed: Sequence[Line]
    findings: Sequence[Finding]


def litres_received(stop: StopActual) -> int:
    """A meter's small difference counts for nothing, and a stop with no record counts as made."""
    is_as_planned = stop.outcome in ("delivered", "unconfirmed")
    return stop.planned_litres if is_as_planned else stop.delivered_litres or 0


def review(
    today: OrderedDay,
    others: Sequence[OrderedDay],
    first_date: date,
    min_drop_litres: int,
    left_out: Iterable[Order] = (),
) -> Review:
    """`others` are in date order, from `first_date`. Today has `received` only unplanned litres.

    A line of today that is `left_out` by a filter cancels what is owed under its order_id.
    """
    day = today.delivery_date
    accounts: dict[Key, Account] = defaultdict(lambda: Account(first_date, min_drop_litres))
    for earlier in (each for each in others if each.delivery_date < day):
        _enter_earlier(accounts, earlier)
    for key, litres in today.received.items():
        accounts[key].make_good(litres)
    for order in (order for order in left_out if order.order_id):
        account = accounts[order.station_id, order.product]
        account.cancel([d.origin for d in account.owed if d.order.order_id == order.order_id])
    findings = list(filter(None, (accounts[line.key].take_repeat(line) for line in today.lines)))
    for key, lines in _by_key(today.lines).items():
        accounts[key].order_anew(lines)
    for later in (each for each in others if each.delivery_date > day):
        findings += _enter_later(accounts, later, day)
    findings += chain.from_iterable(account.findings for account in accounts.values())
    owed = sorted(chain.from_iterable(a.owed for a in accounts.values()), key=_oldest_first)
    oldest = day - timedelta(MOST_DAYS_CARRIED)
    findings += (Finding(line, "expired") for line in owed if line.ordered_for < oldest)
    return Review([line for line in owed if line.ordered_for >= oldest], findings)


def carried_to(today: OrderedDay, owed: Sequence[Line]) -> list[Order]:
    """So that one visit will do, only a station's newest orders keep windows. Dates move on."""
    newest: dict[str, date] = {}
    for line in (*owed, *today.lines):
        station = line.order.station_id
        newest[station] = max(line.delivery_date, newest.get(station, date.min))

    def moved(line: Line, end: time | datetime | None) -> time | datetime | None:
        if line.delivery_date < newest[line.order.station_id]:
            return None
        days = today.delivery_date - line.delivery_date
        return end + days if isinstance(end, datetime) else end

    return [
        replace(d.order, earliest=moved(d, d.order.earliest), latest=moved(d, d.order.latest))
        for d in owed
    ]


def _enter_earlier(accounts: dict[Key, Account], day: OrderedDay) -> None:
    lines, cancelled = _by_key(day.lines), day.origins("cancelled")
    for origin in cancelled:
        accounts[origin.station_id, origin.product].cancel(cancelled)
    for key in dict.fromkeys((*lines, *day.received)):
        account, own = accounts[key], [line for line in lines[key] if not line.is_carried]
        account.order_anew(own)
        carried = [account.hand_over(line) for line in lines[key] if line.is_carried]
        account.deliver(key, [*carried, *own], day)


def _enter_later(accounts: dict[Key, Account], day: OrderedDay, today: date) -> Iterator[Finding]:
    """Only what that day's plan has taken on counts, and nothing that happened on it."""
    for key, lines in _by_key(day.lines).items():
        own = [line for line in lines if not line.is_carried]
        accounts[key].order_anew(own, only=day.origins("reissued"))
        for line in (line for line in lines if line.ordered_for < today):
            if (owed := accounts[key].hand_over(line)).litres:
                yield Finding(owed, "on_later_plan")


def _by_key(lines: Iterable[Line]) -> dict[Key, list[Line]]:
    return group_by(lines, lambda line: line.key)


def _oldest_first(line: Line) -> tuple[date, Key]:
    return line.ordered_for, line.key
