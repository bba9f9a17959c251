"""What one station is owed of one product, worked out day by day from the plans and the records.

Nothing is kept between runs but the plans themselves, so a corrected record, a withdrawal or a day
that is planned again changes the answer as it should.
"""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from models.missed_orders.lines import Finding, Key, Line, OrderedDay, Origin
from models.rules.hours import minutes_outside, order_windows

# An order_id that comes again this many days on is taken for a weekly standing order.
STANDING_ORDER_DAYS = 7

# The litres of a debt that a new line stands in for.
_Cover = Callable[[Line, Line], int]


@dataclass
class Account:
    """`owed` is oldest first. `findings` are the debts that ended in any way but a delivery.

    A line ordered before `first_date` has no history here, and is taken at its word.
    """

    first_date: date
    min_drop_litres: int
    owed: list[Line] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    _brought: Counter[Origin] = field(default_factory=Counter)
    _completed_ids: set[str | None] = field(default_factory=set)

    def hand_over(self, carried: Line) -> Line:
        """The debt passes to the line that carries it. Returns as much of that as was owed."""
        litres = 0
        for debt in [debt for debt in self.owed if debt.origin == carried.origin]:
            taken = min(debt.litres, carried.litres - litres)
            self._reduce(debt, taken)
            litres += taken
        if carried.ordered_for < self.first_date:
            return carried
        if litres < carried.litres:
            self.findings.append(Finding(carried.with_litres(carried.litres - litres), "made_good"))
        return carried.with_litres(litres)

    def order_anew(self, lines: Sequence[Line], only: Collection[Origin] | None = None) -> None:
        """New lines replace debts with the same order_id, and then others, or `only` these."""
        unused = list(lines)
        for cover in (_by_order_id, _by_litres):
            for line in list(unused):
                may_cover = (
                    debt
                    for debt in self.owed
                    if cover is _by_order_id or only is None or debt.origin in only
                )
                if self._stand_in(line, list(may_cover), cover):
                    unused.remove(line)

    def make_good(self, litres: int) -> None:
        """Litres that no line asked for go to the oldest debts."""
        for debt in list(self.owed):
            if (taken := min(debt.litres, litres)) > 0:
                self._reduce(debt, taken)
                litres -= taken

    def deliver(self, key: Key, lines: Sequence[Line], day: OrderedDay) -> None:
        """The least urgent lines go short, but for litres that were signed for under their ID."""
        ordered, claimed = sum(line.litres for line in lines), Counter[str | None]()
        self.make_good(day.received[key] - max(ordered, day.planned[key]))
        missing = max(0, ordered - day.received[key])
        lines = sorted(lines, key=lambda each: (not each.is_from_tank, each.order.priority))
        unsigned = []
        for line in lines:
            order_id = line.order.order_id
            sure = min(line.litres, day.signed_for[key, order_id] - claimed[order_id])
            claimed[order_id] += sure
            unsigned.append(line.litres - sure)
        shortfalls = _shortfalls(lines, unsigned, missing, day.receipts.get(key, Counter()))
        for line, short in zip(lines, shortfalls, strict=True):
            order_id = line.order.order_id
            if line.is_carried:
                self._brought[line.origin] += line.litres - short
            elif not short:
                self._completed_ids.add(order_id)
            if not line.is_from_tank:
                self.owed.append(line)
                self._reduce(line, line.litres - short)

    def cancel(self, origins: Collection[Origin]) -> None:
        self.findings += (Finding(d, "cancelled") for d in self.owed if d.origin in origins)
        self.owed = [debt for debt in self.owed if debt.origin not in origins]

    def take_repeat(self, line: Line) -> Finding | None:
        """The litres of a new line that were carried over under its order_id, and have come.

        An order_id that was once delivered as ordered, and came again, is a standing order's.
        """
        order_id = line.order.order_id
        if order_id is None or order_id in self._completed_ids:
            return None
        for origin, brought in (+self._brought).items():
            age_days = (line.delivery_date - origin.ordered_for).days
            if origin.order_id == order_id and age_days < STANDING_ORDER_DAYS:
                litres = min(brought, line.litres)
                self._brought[origin] -= litres
                first = replace(line.with_litres(litres), ordered_for=origin.ordered_for)
                return Finding(first, "repeated", line) if litres else None
        return None

    def _stand_in(self, line: Line, debts: Sequence[Line], cover: _Cover) -> bool:
        """Whether the line stands in for any. Its litres count once, unless it is a tank's."""
        has_covered, left = False, line.with_litres(line.litres + line.order.spare_litres)
        for debt in debts:
            litres = debt.litres if line.is_from_tank else cover(debt, left)
            if not litres:
                continue
            if debt.litres - litres < self.min_drop_litres:
                litres = debt.litres
            self.findings.append(Finding(debt.with_litres(litres), "reissued", line))
            self._reduce(debt, litres)
            has_covered, left = True, left.with_litres(max(0, left.litres - litres))
        return has_covered

    def _reduce(self, debt: Line, litres: int) -> None:
        """What is left of it may be too little to call for."""
        place, rest = self.owed.index(debt), debt.with_litres(debt.litres - litres)
        is_sliver = litres > 0 and 0 < rest.litres < self.min_drop_litres
        self.owed[place : place + 1] = [rest] if rest.litres and not is_sliver else []
        if is_sliver:
            self.findings.append(Finding(rest, "too_small"))


def _shortfalls(
    lines: Sequence[Line], most: Sequence[int], missing: int, receipts: Counter[datetime]
) -> list[int]:
    """Shares out the missing litres in turn, first as far as the stops in a window fell short."""
    visits = [tuple(at for at in receipts if _is_within(line, at)) for line in lines]
    lacking = {own: -sum(receipts[at] for at in own) for own in visits}
    for line, own in zip(lines, visits, strict=True):
        lacking[own] += line.litres
    short = [0] * len(lines)
    for is_by_visit in (True, False):
        for at, own in enumerate(visits):
            limit = max(0, lacking[own]) if is_by_visit else missing
            litres = min(most[at] - short[at], missing, limit)
            short[at] += litres
            lacking[own] -= litres
            missing -= litres
    return short


def _is_within(line: Line, moment: datetime) -> bool:
    windows = order_windows(line.order, line.delivery_date)
    return not minutes_outside(windows, line.delivery_date, moment)


def _by_order_id(debt: Line, line: Line) -> int:
    """The order is issued again, so its new litres stand, be they more or less."""
    is_same = line.order.order_id and line.order.order_id == debt.order.order_id
    return debt.litres if is_same else 0


def _by_litres(debt: Line, line: Line) -> int:
    """Another order_id is a second order, unless it is a back order for just what is owed."""
    if line.order.order_id and debt.order.order_id:
        return debt.litres if line.litres == debt.litres else 0
    return min(debt.litres, line.litres)
