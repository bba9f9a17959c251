"""What the board says of an edit, in the line that a screen reader announces."""

from collections.abc import Iterable

from connectors.display.units import minutes_between
from connectors.report.wording import money
from fuelroute.board.day_view import DayView
from fuelroute.board.keys import kind_of, order_key, station_in
from models.dispatch.changes import ChangedStop, changed_stops
from models.plan import Unserved
from models.wording import counted

MOST_NAMED = 3


def signed(amount: float) -> str:
    return ("\N{MINUS SIGN}" if round(amount, 2) < 0 else "+") + money(abs(amount))


def standing(view: DayView) -> str:
    broken = len(view.look.broken)
    rules = f"{counted(broken, 'rule')} broken" if broken else "No rule is broken"
    return f"Cost {money(view.look.plan.total_cost)}. {rules}."


def why_unserved(view: DayView, line: Unserved) -> str:
    """A rush order, or that of a broken-down truck, was not left off by anyone's hand."""
    if line.reason == "left_off":
        what = "Part of the order" if view.keys.find(order_key(line.station_id)) else "It"
        return f"{what} is on no trip yet. Place it, or plan the rest."
    return view.words(line.detail)


def delays(view: DayView, stops: Iterable[ChangedStop]) -> str:
    """The longest first."""
    slips = (
        (minutes_between(stop.old_unloads_at, stop.unloads_at), stop.station_id)
        for stop in stops
        if stop.old_unloads_at and stop.unloads_at
    )
    late = sorted((slip for slip in slips if slip[0] > 0), reverse=True)
    named = [f"{view.dispatch.place(name).title} by {minutes} min" for minutes, name in late]
    more = f" and {len(named) - MOST_NAMED} more" if named[MOST_NAMED:] else ""
    return f"Delays {', '.join(named[:MOST_NAMED])}{more}." if named else "Delays nothing."


def of_edit(before: DayView, after: DayView, what: str) -> str:
    """Where the thing is now, what that costs and delays, and any rule that it newly breaks."""
    old, new = before.look.plan, after.look.plan
    own = station_in(what) if kind_of(what) in ("stop", "order") else None
    others = (stop for stop in changed_stops(old.routes, new.routes) if stop.station_id != own)
    known = {rule.detail for rule in before.look.broken}
    broken = [after.words(rule.detail) for rule in after.look.broken if rule.detail not in known]
    extra = round(new.total_cost - old.total_cost, 2)
    cost = f"Cost {signed(extra)}." if extra else "Same cost."
    warning = [f"Breaks {counted(len(broken), 'rule')}: {broken[0]}"] if broken else []
    return " ".join([_where(after, what), cost, delays(after, others), *warning])


def _where(view: DayView, what: str) -> str:
    _, lane, run, call = view.selection(what)
    if not lane or kind_of(what) == "order":
        name = view.dispatch.place(station_in(what)).title
        return f"{'The trip' if kind_of(what) == 'trip' else name} is off the plan."
    if not run:
        return f"{lane.duty.name} now has {counted(len(lane.runs), 'trip')}."
    trip = view.dispatch.names.trip(run.trip.route_id)
    if not call:
        depot = view.dispatch.place(run.trip.depot_id).title
        pin = "pinned" if run.draft.is_pinned else "not pinned"
        return f"{trip} loads at {depot} at {view.clock(run.trip.loads_at)}, {pin}."
    at, pin = view.clock(call.stop.unloads_at), "pinned" if call.is_pinned else "not pinned"
    litres, volume = call.stop.litres, view.look.snapshot.units.volume
    amount = f" with {volume.short(litres)}" if litres else ""
    return f"{call.place.title} is stop {call.number} of {trip}, at {at}{amount}, {pin}."
