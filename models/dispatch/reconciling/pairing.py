"""Which planned stop or loading each record is of, from whatever the record says.

An order's number decides first, then the truck, then the place, and among what is left the time
and the litres. Records are sorted first, so the order of the rows in a file never matters.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import Generic, TypeVar

from models.actuals import Delivery, Loading
from models.grouping import group_by, litres_by_product
from models.route import Truck
from models.rules.hours import MINUTE

Record = TypeVar("Record", Delivery, Loading)

# A meter may be 0.5% out, and fuel swells by about 0.1% with each degree Celsius.
TOLERANCE_SHARE = 0.02
TOLERANCE_LITRES = 10
# A truck's records that follow each other this closely are of one visit.
SAME_VISIT = timedelta(minutes=20)
# Litres that are not the planned ones count against a match as much as this much time does.
WRONG_LITRES_MINUTES = 60


def agree(litres: float, expected_litres: float) -> bool:
    """Whether meters and temperature can account for the difference."""
    return abs(litres - expected_litres) <= max(TOLERANCE_SHARE * expected_litres, TOLERANCE_LITRES)


@dataclass(eq=False)
class Slot(Generic[Record]):
    """A planned loading, or a product at a planned stop, with the records given to it."""

    truck: Truck
    site_id: str
    planned_at: datetime
    litres: Counter[str]
    order_ids: frozenset[str] = frozenset()
    records: list[Record] = field(default_factory=list)

    @cached_property
    def room(self) -> Counter[str]:
        """The planned litres that no record accounts for."""
        return +self.litres


def pair(slots: Sequence[Slot[Record]], records: Sequence[Record]) -> list[Record]:
    """Gives each slot its records, and returns those that are of none."""
    # Most stops are the station's only one and have one record, so this saves most of the time.
    if len(slots) == len(records) == 1 and isinstance(records[0], Delivery):
        slots[0].records += records
        return []
    slots = sorted(slots, key=lambda slot: (slot.planned_at, slot.truck))
    visits = [_Visit(own, _named_by(own, slots)) for own in _by_visit(records, slots)]
    visits = sorted((part for visit in visits for part in visit.parts()), key=_Visit.turn)
    to_come = Counter(visit.named for visit in visits if visit.at)
    left_over, unplanned = [], []
    for visit in visits:
        to_come[visit.named] -= bool(visit.at)
        if not _give(visit, _first_choices(visit, to_come[visit.named])):
            left_over.append(visit)
    for visit in left_over:
        if not _give(visit, _last_choices(visit, slots)):
            unplanned += visit.records
    return unplanned


def in_order(records: Sequence[Record]) -> Sequence[Record]:
    """By time, and then by every cell."""
    if len(records) < 2:
        return records
    return sorted(records, key=lambda record: (record.at or datetime.max, repr(record)))


@dataclass(frozen=True)
class _Visit(Generic[Record]):
    """Records that belong together, and the slots that their order, truck and place allow."""

    records: list[Record]
    named: tuple[Slot[Record], ...]

    @property
    def at(self) -> datetime | None:
        return self.records[0].at

    @cached_property
    def litres(self) -> Counter[str]:
        return litres_by_product(self.records)

    def turn(self) -> tuple[bool, int, datetime, int]:
        """Those that leave the least doubt choose first."""
        is_stranger = not any(self.records[0].may_be_by(slot.truck) for slot in self.named)
        return is_stranger, len(self.named), self.at or datetime.max, -self.litres.total()

    def parts(self) -> Iterator["_Visit[Record]"]:
        """One line for the whole of a split order is shared among its stops, in their order."""
        record, *others = self.records
        planned = [slot.litres[record.product] for slot in self.named]
        is_of_one_stop = record.litres <= (max(planned, default=0) + sum(planned)) / 2
        if others or isinstance(record, Loading) or len(planned) < 2 or is_of_one_stop:
            yield self
            return
        left = record.litres
        for slot, litres in zip(self.named, planned, strict=True):
            share = left if slot is self.named[-1] else min(left, litres)
            left -= share
            yield _Visit([replace(record, litres=share)], (slot,))


def _by_visit(records: Sequence[Record], slots: Sequence[Slot[Record]]) -> Iterator[list[Record]]:
    """Records are one visit if close in time and surely of one truck, or else if on one bill."""
    by_truck = group_by(in_order(records), lambda r: (r.vehicle_id, r.vehicle_number, r.site_id))
    for own in by_truck.values():
        is_one_truck = _is_one_truck(slot for slot in slots if own[0].may_be_by(slot.truck))
        visits: dict[object, list[Record]] = defaultdict(list)
        began = latest = datetime.min
        for number, record in enumerate(own):
            if is_one_truck and record.at:
                began, latest = began if record.at - latest <= SAME_VISIT else record.at, record.at
                visits[began].append(record)
            else:
                visits[getattr(record, "document_id", None) or number].append(record)
        yield from visits.values()


def _named_by(records: list[Record], slots: Sequence[Slot[Record]]) -> tuple[Slot[Record], ...]:
    """A clue that fits no slot is passed over, as when another truck stood in."""
    order_ids, first = _order_ids(records), records[0]
    slots = [slot for slot in slots if slot.order_ids & order_ids] or slots
    slots = [slot for slot in slots if first.may_be_by(slot.truck)] or slots
    # Among one truck's trips the time says more, since a driver may load at another terminal.
    if not (first.at and _is_one_truck(slots)):
        slots = [slot for slot in slots if slot.site_id == first.site_id] or slots
    return tuple(slots)


def _first_choices(visit: _Visit[Record], visits_to_come: int) -> list[Slot[Record]]:
    with_room = [slot for slot in visit.named if _holds_half(slot.room, visit.litres)]
    if visit.at and _is_one_truck(visit.named):
        # A truck makes its trips in order, however late it runs.
        with_room = with_room[: max(1, len(with_room) - visits_to_come)]
    return with_room or [slot for slot in visit.named if not slot.records and _is_own(slot, visit)]


def _last_choices(visit: _Visit[Record], slots: Sequence[Slot[Record]]) -> list[Slot[Record]]:
    """Slots of any truck with about these litres still undone, or else its own, as a surplus."""
    litres = visit.litres
    undone = [s for s in slots if _holds_half(s.room, litres) and _holds_half(litres, s.room)]
    return undone or [slot for slot in visit.named if _takes_more(slot, visit)]


def _give(visit: _Visit[Record], choices: Sequence[Slot[Record]]) -> bool:
    """To the choice that fits it best, if there is any."""
    if choices:
        slot = min(choices, key=lambda s: _misfit(s, visit)) if choices[1:] else choices[0]
        slot.records += visit.records
        slot.room = slot.room - visit.litres
    return bool(choices)


def _is_one_truck(slots: Iterable[Slot[Record]]) -> bool:
    return len({slot.truck for slot in slots}) <= 1


def _holds_half(room: Counter[str], litres: Counter[str]) -> bool:
    return 2 * (room & litres).total() >= litres.total() > 0


def _is_own(slot: Slot[Record], visit: _Visit[Record]) -> bool:
    """A stop's first record is its own, whoever made it. A loading must be by its truck."""
    return isinstance(visit.records[0], Delivery) or visit.records[0].may_be_by(slot.truck)


def _takes_more(slot: Slot[Record], visit: _Visit[Record]) -> bool:
    """Whether litres beyond the plan are this slot's, and not a visit that nobody planned."""
    record, order_ids = visit.records[0], _order_ids(visit.records)
    if order_ids and slot.order_ids:
        return bool(order_ids & slot.order_ids)
    trucks = {(other.vehicle_id, other.vehicle_number) for other in slot.records}
    if not (record.may_be_by(slot.truck) or (record.vehicle_id, record.vehicle_number) in trucks):
        return False
    # A load that the trip has no room for is that of another trip.
    return isinstance(record, Delivery) or not _holds_half(visit.litres, slot.litres)


def _misfit(slot: Slot[Record], visit: _Visit[Record]) -> tuple[float, int, int]:
    """Minutes off the plan, then litres that do not fit. A tie goes to the most room."""
    room, litres = slot.room, visit.litres
    minutes = abs(visit.at - slot.planned_at) / MINUTE if visit.at else 0
    if not all(agree(litres[product], room[product]) for product in litres):
        minutes += WRONG_LITRES_MINUTES
    elif any(product not in litres for product in room):
        minutes += WRONG_LITRES_MINUTES / 2
    return minutes, (litres - room).total(), -room.total()


def _order_ids(records: Iterable[Record]) -> set[str]:
    return {r.order_id for r in records if isinstance(r, Delivery) and r.order_id}
