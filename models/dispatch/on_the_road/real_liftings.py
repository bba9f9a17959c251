"""What the day's bills of lading have used of the allocations, where that is not as planned."""

from collections import Counter
from dataclasses import replace

from models.actuals import DayActuals
from models.day import Day
from models.rules.lifted import as_delivered, as_loaded, left_aboard
from models.rules.progress import begun_routes


def with_real_liftings(day: Day, actuals: DayActuals | None) -> Day:
    """A bill counts in place of its trip's planned litres, at the depot that it names."""
    if not (day.replan and day.allocations and actuals):
        return day
    off_plan: Counter[tuple[str, str]] = Counter()
    billed = set()
    for load in actuals.loads:
        for bill in (bill for bill in load.records if bill.is_known_at(day.replan.at)):
            off_plan[bill.depot_id, load.product] += bill.litres
            billed.add((load.route_id, load.product))
    for route in as_loaded(map(as_delivered, begun_routes(day)), left_aboard(day)):
        for planned in route.loads:
            if planned.product and (route.route_id, planned.product) in billed:
                off_plan[route.depot_id, planned.product] -= planned.litres
    return replace(day, replan=replace(day.replan, off_plan_litres=dict(off_plan)))
