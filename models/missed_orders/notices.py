"""What a run says of each missed order. One that is no longer owed is reported only once."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from models.messages import joined, worded
from models.missed_orders.lines import Action, Finding, Line, MissedOrder, OrderedDay
from models.missed_orders.review import MOST_DAYS_CARRIED
from models.wording import counted, some_of

_OWED = "{name} was missed or short: {litres:, litres} of {product} are owed. "
_WORDS: dict[Action, str] = {
    "named": _OWED
    + "Order them again, or set carry_over_orders = true, which adds them to the next day planned.",
    "added": _OWED + "They are carried over to this day.",
    "held": _OWED + "They cannot be carried over to this day, and wait for the next.",
    "reissued": _OWED + "{other} is taken to replace them, so they are not sent twice.",
    "on_later_plan": _OWED + "They are already on the plan of {day}.",
    "too_small": "{name} was short by {litres:, litres} of {product}. That is under "
    "min_drop_litres, so carry_over_orders does not add it. Put it on the station's next order.",
    "expired": _OWED + f"After {MOST_DAYS_CARRIED} days carry_over_orders does not add them, and "
    "they are not named again. Order them anew if they are still wanted.",
    "cancelled": _OWED + "[filters] leaves that order out now, so it is taken to be cancelled.",
    "made_good": "{name} was carried over to {day}, but {litres:, litres} of its {product} are no "
    "longer owed. If that day is still to come, plan it again.",
    "repeated": "{name} is issued again, but {litres:, litres} of its {product} were carried over "
    "to an earlier plan, and are taken off today's line. If it is a new order, give it a new "
    "order_id.",
}
_TAKEN_OFF = "{} was carried over to this day's last plan, but is no longer owed, and is taken off."
_IF_SEPARATE = "If both are wanted, add a line with an order_id of its own."
_STILL_OPEN: tuple[Action, ...] = ("named", "added", "held", "repeated")


def missed_orders(
    findings: Iterable[Finding], day: date, others: Sequence[OrderedDay]
) -> list[MissedOrder]:
    told = {(row.origin, row.action) for each in others for row in each.noted}
    return [
        _row(found)
        for found in findings
        if found.action in _STILL_OPEN
        or (found.other and found.other.delivery_date == day)
        or (found.line.origin, found.action) not in told
    ]


def warnings_of(
    rows: Sequence[MissedOrder], others: Sequence[OrderedDay], standing: OrderedDay
) -> Iterator[str]:
    """Orders that another day has named share one line. `standing` is the day's last plan."""
    named = {origin for each in others for origin in each.origins("named")}
    again = [row for row in rows if row.action == "named" and row.origin in named]
    yield from (row.detail for row in rows if row not in again)
    if again:
        stations = some_of(list(dict.fromkeys(row.station_id for row in again)))
        yield worded(
            "Still owed from earlier days: {:, litres} in {}, for {}. The view missed_orders lists "
            "them, and carry_over_orders would add them.",
            *(sum(row.litres for row in again), counted(len(again), "missed order"), stations),
        )
    listed = {row.origin for row in rows}
    for row in standing.noted:
        if row.action == "added" and row.origin not in listed:
            yield _TAKEN_OFF.format(_name(row.station_id, row.order_id, row.ordered_for))


def _row(found: Finding) -> MissedOrder:
    line, other = found.line, found.other
    is_guess = found.action == "reissued" and other and not other.is_from_tank
    detail = worded(
        "{source}: " + _WORDS[found.action],
        source=f"{line.source_file}, row {line.source_row}",
        name=_name(line.order.station_id, line.order.order_id, line.ordered_for),
        litres=line.litres,
        product=line.order.product,
        day=line.delivery_date,
        other=other and _replacement(other),
    )
    detail = joined(filter(None, [detail, found.obstacle, _IF_SEPARATE if is_guess else ""]))
    return MissedOrder(
        *line.origin, line.litres, found.action, detail, line.source_file, line.source_row
    )


def _name(station_id: str, order_id: str | None, ordered_for: date) -> str:
    return " ".join(filter(None, [f"{station_id}'s order", order_id, f"for {ordered_for}"]))


def _replacement(line: Line) -> str:
    if line.is_from_tank:
        return f"What is ordered for its tank on {line.delivery_date}"
    return _name(line.order.station_id, line.order.order_id, line.delivery_date)
