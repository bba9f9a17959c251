"""Which planned stop or loading each record is of, from whatever the record says.

An order's number decides first, then the truck, then the place, and among what is left the time
and the litres. Records are put in an order of their own first, so that of the rows never matters.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Generic, TypeVar

from models.actuals import Delivery, Loading
from models.route import Truck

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

    @property
    def room(self) -> Counter[str]:
        """The planned litres that no record accounts for."""
        return self.litres - litres_of(self.records)

    def may_be_by(self, record: Record) -> bool:
        vehicle_id, number = self.truck
        return record.vehicle_id in (None, vehicle_id) and record.vehicle_number in (None, number)


def pair(slots: Sequence[Slot[Record]], records: Iterable[Record]) -> list[Record]:
    """Gives each slot its records, and returns those that are of none."""
    slots = sorted(slots, key=lambda slot: (slot.planned_at, slot.truck))
    visits = [_Visit(own, _named_by(own, slots)) for own in _by_visit(records, slots)]
    visits = sorted((part for visit in visits for part in visit.parts()), key=_Visit.turn)
    to_come = Counter(visit.named for visit in visits if visit.at)
    unplanned: list[Record] = []
    for visit in visits:
        to_come[visit.named] -= bool(visit.at)
        slot = _slot_for(visit, slots, to_come[visit.named])
        (slot.records if slot else unplanned).extend(visit.records)
    return unplanned


def litres_of(records: Iterable[Record]) -> Counter[str]:
    litres: Counter[str] = Counter()
    for record in records:
        litres[record.product] += record.litres
    return litres


def in_order(records: Iterable[Record]) -> list[Record]:
    """By time, and then by every cell."""
    return sorted(records, key=lambda record: (record.at or datetime.max, repr(record)))


@dataclass(frozen=True)
class _Visit(Generic[Record]):
    """Records that belong together, and the slots that their order, truck and place allow."""

    records: list[Record]
    named: tuple[Slot[Record], ...]

    @property
    def at(self) -> datetime | None:
        return self.records[0].at

    @property
    def litres(self) -> Counter[str]:
        return litres_of(self.records)

    def turn(self) -> tuple[bool, int, datetime, int]:
        """Those that leave the least doubt choose first."""
        is_stranger = not any(slot.may_be_by(self.records[0]) for slot in self.named)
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


def _by_visit(records: Iterable[Record], slots: Sequence[Slot[Record]]) -> Iterator[list[Record]]:
    """Times join records only if one truck can be meant. Otherwise a bill's number does."""
    by_truck = defaultdict(list)
    for record in in_order(records):
        by_truck[record.vehicle_id, record.vehicle_number, record.site_id].append(record)
    for own in by_truck.values():
        is_one_truck = len({slot.truck for slot in slots if slot.may_be_by(own[0])}) <= 1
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
    order_ids = _order_ids(records)
    clues: list[Callable[[Slot[Record]], object]] = [
        lambda slot: slot.order_ids & order_ids,
        lambda slot: slot.may_be_by(records[0]),
        lambda slot: slot.site_id == records[0].site_id,
    ]
    for clue in clues:
        slots = list(filter(clue, slots)) or slots
    return tuple(slots)


def _slot_for(
    visit: _Visit[Record], slots: Sequence[Slot[Record]], visits_to_come: int
) -> Slot[Record] | None:
    litres = visit.litres
    with_room = [slot for slot in visit.named if _holds_half(slot.room, litres)]
    if visit.at and len({slot.truck for slot in visit.named}) == 1:
        # A truck makes its trips in order, however late it runs.
        with_room = with_room[: max(1, len(with_room) - visits_to_come)]
    candidates = (
        with_room
        or [slot for slot in visit.named if not slot.records and _is_own(slot, visit)]
        or [s for s in slots if _holds_half(s.room, litres) and _holds_half(litres, s.room)]
        or [slot for slot in visit.named if _takes_more(slot, visit)]
    )
    return min(candidates, key=lambda slot: _misfit(slot, visit), default=None)


def _holds_half(room: Counter[str], litres: Counter[str]) -> bool:
    return 2 * (room & litres).total() >= litres.total() > 0


def _is_own(slot: Slot[Record], visit: _Visit[Record]) -> bool:
    """A stop's first record is its own, whoever made it. A loading must be by its truck."""
    return isinstance(visit.records[0], Delivery) or slot.may_be_by(visit.records[0])


def _takes_more(slot: Slot[Record], visit: _Visit[Record]) -> bool:
    """Whether litres beyond the plan are this slot's, and not a visit that nobody planned."""
    record, order_ids = visit.records[0], _order_ids(visit.records)
    if order_ids and slot.order_ids:
        return bool(order_ids & slot.order_ids)
    trucks = {(other.vehicle_id, other.vehicle_number) for other in slot.records}
    if not (slot.may_be_by(record) or (record.vehicle_id, record.vehicle_number) in trucks):
        return False
    # A load that the trip has no room for is that of another trip.
    return isinstance(record, Delivery) or not _holds_half(visit.litres, slot.litres)


def _misfit(slot: Slot[Record], visit: _Visit[Record]) -> tuple[float, int, bool, int]:
    room, litres = slot.room, visit.litres
    differing = sum(not agree(litres[product], room[product]) for product in litres | room)
    minutes = abs(visit.at - slot.planned_at) / timedelta(minutes=1) if visit.at else 0
    is_wrong = any(not agree(litres[product], room[product]) for product in litres)
    penalty = WRONG_LITRES_MINUTES * (is_wrong + bool(differing)) / 2
    return minutes + penalty, (litres - room).total(), not room, -room.total()


def _order_ids(records: Iterable[Record]) -> set[str]:
    return {r.order_id for r in records if isinstance(r, Delivery) and r.order_id}
