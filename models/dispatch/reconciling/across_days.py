"""Matches several days at once, since a record may be dated the day after its plan."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, timedelta

from models.actuals import DayActuals, Delivery, Loading, StopActual
from models.dispatch.changes import Dispatched
from models.dispatch.reconciling.matching import by_site_and_product, load_slots, match, stop_slots
from models.dispatch.reconciling.pairing import Record, Slot
from models.grouping import group_by
from models.rules.lifted import as_loaded

# A day's answer depends on the plans and records of this many days before it, and after it.
DAYS_BEFORE, DAYS_AFTER = 2, 1
# A record this close to a time in the plan of the day before is of work that ran past midnight.
OVERNIGHT = timedelta(hours=3)

_ONE_DAY = timedelta(1)
_NO_PLAN = Dispatched(())

# A day's slots, by site and product.
_Slots = Mapping[tuple[str, str], list[Slot[Record]]]


def match_days(
    plans: Mapping[date, Dispatched],
    deliveries: Iterable[Delivery],
    loadings: Iterable[Loading],
    now: datetime,
) -> dict[date, DayActuals]:
    """Each day that has a plan or a record, in order."""
    stops = {
        day: by_site_and_product(slot for _, slot in stop_slots(plan.routes, plan.deliveries))
        for day, plan in plans.items()
    }
    made = _by_day(deliveries, stops)
    trips = {day: as_loaded(plan.routes, plan.left_aboard) for day, plan in plans.items()}
    loaded = _by_day(
        loadings, {day: by_site_and_product(load_slots(own)) for day, own in trips.items()}
    )

    def matched(day: date) -> DayActuals:
        plan = plans.get(day, _NO_PLAN)
        return match(
            day, plan.routes, made[day], loaded[day], now, plan.deliveries, plan.left_aboard
        )

    days = {day: matched(day) for day in sorted({*plans, *made, *loaded})}
    moves = [
        (record, day)
        for day in plans
        for record in _a_day_late(days[day], made[day + _ONE_DAY], stops)
    ]
    for record, day in moves:
        made[day + _ONE_DAY].remove(record)
        made[day].append(record)
    changed = {each for _, day in moves for each in (day, day + _ONE_DAY)}
    return days | {day: matched(day) for day in changed}


def _by_day(
    records: Iterable[Record], slots: Mapping[date, _Slots[Record]]
) -> dict[date, list[Record]]:
    by_day = defaultdict(list)
    for record in records:
        day = record.delivery_date
        earlier, own = (_slots_on(each, record, slots) for each in (day - _ONE_DAY, day))
        gap = _gap(record, earlier)
        is_overnight = gap < OVERNIGHT and gap < _gap(record, own, by_any_truck=True)
        by_day[day - _ONE_DAY if is_overnight else day].append(record)
    return by_day


def _a_day_late(
    actuals: DayActuals, next_days: Iterable[Delivery], slots: Mapping[date, _Slots[Delivery]]
) -> list[Delivery]:
    """Those of the next day's records that make up for one of this day's stops."""
    day = actuals.delivery_date
    unmet = (stop for stop in actuals.stops if stop.outcome in ("missed", "short", "unconfirmed"))
    owed = group_by(unmet, lambda stop: (stop.station_id, stop.product))
    return [
        record
        for record in next_days
        if record.litres and record.delivery_date == day + _ONE_DAY
        if (stops := owed.get((record.station_id, record.product)))
        if _makes_up_for(
            stops, record, *(_slots_on(d, record, slots) for d in (day, day + _ONE_DAY))
        )
    ]


def _makes_up_for(
    stops: Sequence[StopActual],
    record: Delivery,
    earlier: Sequence[Slot[Delivery]],
    own: Sequence[Slot[Delivery]],
) -> bool:
    owed_litres = -sum(stop.litres_beyond_plan for stop in stops)
    earlier_ids, own_ids = ({i for s in slots for i in s.order_ids} for slots in (earlier, own))
    if record.litres > 2 * owed_litres:
        return False
    if record.order_id and earlier_ids and not {record.order_id} <= earlier_ids & own_ids:
        return record.order_id in earlier_ids
    # An unconfirmed stop counts as made, so only an order's number can show that it was not.
    # One that was planned for after midnight is rightly on a ticket of the next day.
    is_overnight = any(
        slot.planned_at.date() == record.delivery_date and record.may_be_by(slot.truck)
        for slot in earlier
    )
    if all(stop.outcome == "unconfirmed" for stop in stops) and (record.at or not is_overnight):
        return False
    return not own or _gap(record, earlier) < _gap(record, own, by_any_truck=True)


def _slots_on(
    day: date, record: Record, slots: Mapping[date, _Slots[Record]]
) -> list[Slot[Record]]:
    return slots.get(day, {}).get((record.site_id, record.product), [])


def _gap(record: Record, slots: Iterable[Slot[Record]], by_any_truck: bool = False) -> timedelta:
    """From the record's time to the nearest that was planned for its truck."""
    times = (slot.planned_at for slot in slots if by_any_truck or record.may_be_by(slot.truck))
    return min((abs(record.at - at) for at in times if record.at), default=timedelta.max)
