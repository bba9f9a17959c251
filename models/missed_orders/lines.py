"""Order lines as they pass from one day's plan to another's, and what a run says of them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Literal, NamedTuple

from models.day import Order

# The `source_file` of a line that is carried over. Its `source_row` is its row of `missed_orders`.
CARRIED_OVER = "carried over"

Action = Literal[
    "named",
    "added",
    "held",
    "reissued",
    "on_later_plan",
    "too_small",
    "expired",
    "cancelled",
    "made_good",
    "repeated",
]
# A station and a product.
Key = tuple[str, str]


class Origin(NamedTuple):
    """Tells an order from any other, however often it is carried over."""

    ordered_for: date
    station_id: str
    product: str
    order_id: str | None


@dataclass(frozen=True)
class Line:
    """An order on the plan of `delivery_date`. Its source is the row that first ordered it."""

    order: Order
    delivery_date: date
    ordered_for: date
    source_file: str
    source_row: int
    is_from_tank: bool = False

    @property
    def key(self) -> Key:
        return self.order.station_id, self.order.product

    @property
    def origin(self) -> Origin:
        return Origin(self.ordered_for, *self.key, self.order.order_id)

    @property
    def litres(self) -> int:
        return self.order.litres

    @property
    def is_carried(self) -> bool:
        return self.ordered_for != self.delivery_date

    def with_litres(self, litres: int) -> "Line":
        """A range stays as wide as it was."""
        most = litres + self.order.spare_litres if self.order.spare_litres else None
        return replace(self, order=replace(self.order, litres=litres, max_litres=most))


@dataclass(frozen=True)
class MissedOrder:
    """A row of `missed_orders`. data_contracts/side_tables.py explains the fields."""

    ordered_for: date
    station_id: str
    product: str
    order_id: str | None
    litres: int
    action: Action
    detail: str
    source_file: str
    source_row: int

    @property
    def origin(self) -> Origin:
        return Origin(self.ordered_for, self.station_id, self.product, self.order_id)


class Finding(NamedTuple):
    """`line` has the litres in question. `other` takes its place, or repeats it."""

    line: Line
    action: Action
    other: Line | None = None
    obstacle: str = ""


@dataclass(frozen=True)
class OrderedDay:
    """A day's lines, but for invalid and skipped ones, with what its plan said of missed orders.

    Litres for which there is no record count as `received`, if they were `planned`. `signed_for`
    has those whose records give an order_id. `receipts` has them by when each stop was due.
    """

    delivery_date: date
    lines: Sequence[Line] = ()
    planned: Counter[Key] = field(default_factory=Counter)
    received: Counter[Key] = field(default_factory=Counter)
    noted: Sequence[MissedOrder] = ()
    signed_for: Counter[tuple[Key, str | None]] = field(default_factory=Counter)
    receipts: Mapping[Key, Counter[datetime]] = field(default_factory=dict)

    def origins(self, action: Action) -> set[Origin]:
        return {row.origin for row in self.noted if row.action == action}
