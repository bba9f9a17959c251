"""What went into the tanks, and when: from the records where there are any, or else as planned."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, time
from itertools import pairwise
from typing import Literal, NamedTuple

from models.actuals import StopActual
from models.route import Route
from models.rules.hours import MINUTE
from models.tanks.ledger import Ledger
from models.tanks.tank import Inflow, Reading

# A delivery that neither a record nor a plan gives a time for is guessed to come then.
USUAL_TIME = time(12)
# A delivery is moved across a reading if that explains this share of its litres.
LEAST_EXPLAINED_SHARE = 0.5


class Receipt(NamedTuple):
    """A product unloaded at a station. `timing` says where its time comes from."""

    station_id: str
    product: str
    unloads_at: datetime
    litres: float
    timing: Literal["planned", "recorded", "guessed"] = "planned"


def planned_receipts(routes: Iterable[Route]) -> Iterator[Receipt]:
    for stop in (stop for route in routes for stop in route.stops):
        for product, litres in stop.litres_by_product.items():
            yield Receipt(stop.station_id, product, stop.unloads_at, litres)


def actual_receipts(stops: Iterable[StopActual]) -> Iterator[Receipt]:
    """An unconfirmed stop counts as it was planned."""
    for stop in stops:
        place, planned_at = (stop.station_id, stop.product), stop.planned_unloads_at
        if stop.outcome == "unconfirmed" and planned_at:
            yield Receipt(*place, planned_at, stop.planned_litres)
        for record in (record for record in stop.records if record.litres):
            if began := record.unloaded_at or record.arrived_at:
                yield Receipt(*place, began, record.litres, "recorded")
                continue
            guess = datetime.combine(record.delivery_date, USUAL_TIME)
            if planned_at and record.delivery_date <= planned_at.date():
                guess = planned_at
            yield Receipt(*place, record.left_at or guess, record.litres, "guessed")


def deliveries_by_product(receipts: Iterable[Receipt]) -> dict[tuple[str, str], list[Inflow]]:
    deliveries = defaultdict(list)
    for station_id, product, unloads_at, litres, _ in sorted(receipts):
        deliveries[station_id, product].append(Inflow(unloads_at, litres))
    return dict(deliveries)


def joint_readings(by_tank: Sequence[Sequence[Reading]]) -> list[Reading]:
    """The total in a product's tanks, at each moment when all were read."""
    levels = [dict(readings) for readings in by_tank]
    moments = sorted(set(levels[0]).intersection(*levels))
    return [Reading(at, sum(level[at] for level in levels)) for at in moments]


def timed_by_gauge(receipts: Sequence[Receipt], ledger: Ledger) -> list[Inflow]:
    """Puts each recorded delivery on the side of its day's readings on which they balance best."""
    timed = [Inflow(receipt.unloads_at, receipt.litres) for receipt in receipts]
    for place, receipt in enumerate(receipts):
        others = timed[:place] + timed[place + 1 :]
        trials = (Inflow(at, receipt.litres) for at in _other_times(receipt, ledger.readings))
        scored = [(_imbalance(ledger, [*others, trial]), trial) for trial in trials]
        least_gain = LEAST_EXPLAINED_SHARE * receipt.litres
        if scored and min(scored)[0] < _imbalance(ledger, timed) - least_gain:
            _, timed[place] = min(scored)
    return sorted(timed)


def _other_times(receipt: Receipt, readings: Sequence[Reading]) -> Iterator[datetime]:
    """A recorded time may be too late, as a stop may be closed hours after it was made."""
    if receipt.timing == "planned":
        return
    for read_at in (at for at, _ in readings if at.date() == receipt.unloads_at.date()):
        if read_at <= receipt.unloads_at:
            yield read_at - MINUTE
        elif receipt.timing == "guessed":
            yield read_at + MINUTE


def _imbalance(ledger: Ledger, deliveries: Sequence[Inflow]) -> float:
    """The litres by which the readings differ from what the deliveries and sales would leave."""
    trial = replace(ledger, deliveries=deliveries)
    return sum(
        abs(last.litres - first.litres - trial.delivered(first, last) + ledger.sold(first, last))
        for first, last in pairwise(ledger.readings)
    )
