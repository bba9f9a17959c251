"""A look at a day, arranged as the screen draws it: lanes, their trips, and their stops."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from operator import attrgetter

from connectors.display.units import clock, minutes_between
from connectors.report.dispatch import Dispatch, ReportSite
from connectors.report.drawings.timeline import Timeline
from connectors.report.duties import ReportDuty, ReportTrip
from flows.board.look import Look, OffPlan
from fuelroute.board.failures import for_the_screen
from fuelroute.board.keys import Keys, kind_of, order_key, shift_key, station_in
from fuelroute.board.lanes import Call, Lane, Run, Selection, shifts_on, stand_in_shift
from models.actuals import StopActual
from models.day import Order, Shift
from models.dispatch.changes import Changes, changed_stops
from models.dispatch.drafts.draft import DraftTrip, StopAt
from models.grouping import group_by
from models.route import TruckShift

# Of idle trucks that are alike, so many stay beside their kind. The others go at the foot.
IDLE_IN_PLACE = 2
# The axis leaves this much after the last trip, and after the latest shift's start.
ROOM_TO_DROP = timedelta(hours=1)


@dataclass(frozen=True)
class DayView:
    look: Look

    @cached_property
    def keys(self) -> Keys:
        return Keys(self.look.work.draft)

    @cached_property
    def dispatch(self) -> Dispatch:
        snapshot = self.look.snapshot
        places = {name: ReportSite(name, title) for name, title in self.look.stations.items()}
        places |= {site.site_id: ReportSite(site.site_id, site.name) for site in snapshot.sites}
        return Dispatch(
            plan=self.look.plan,
            names=snapshot.names,
            places=places,
            density_kg_per_litre=snapshot.day.density_kg_per_litre,
            payloads_kg={v.vehicle_id: v.max_payload_kg for v in snapshot.day.vehicles},
            loading_bays={
                d.depot_id: d.loading_bays for d in snapshot.day.depots if d.loading_bays
            },
        )

    @cached_property
    def lanes(self) -> list[Lane]:
        look, day = self.look, self.look.snapshot.day
        duties = {TruckShift(d.truck, d.shift_number): d for d in self.dispatch.duties}
        out, late = set(day.replan.without if day.replan else ()), dict(look.work.late)
        shifts = shifts_on(day)
        shifts = shifts | {s: stand_in_shift(day, s.truck) for s in duties if s not in shifts}
        lanes = []
        for index, (shift, worked) in enumerate(shifts.items()):
            truck, duty = shift.truck, duties.get(shift)
            duty = replace(duty or self._idle_duty(shift), index=index)
            runs = list(map(self._run, duty.trips))
            lanes.append(
                Lane(shift_key(shift), duty, worked, runs, truck in out, late.get(truck, 0))
            )
        idle = Counter[Shift]()

        def is_spare(lane: Lane) -> bool:
            idle[lane.worked.shift] += not lane.runs
            return not lane.runs and idle[lane.worked.shift] > IDLE_IN_PLACE

        return sorted(lanes, key=is_spare)

    @cached_property
    def timeline(self) -> Timeline:
        """It spans the published plan too, so that it seldom changes with an edit."""
        look = self.look
        routes = (*look.plan.routes, *(look.published.routes if look.published else ()))
        starts = [lane.worked.starts_at for lane in self.lanes] + [r.starts_at for r in routes]
        first = min(starts, default=datetime.combine(look.work.delivery_date, datetime.min.time()))
        last = max([first + 7 * ROOM_TO_DROP, *starts, *(route.returns_at for route in routes)])
        return Timeline.between(first, last + ROOM_TO_DROP)

    def span(self, start: datetime, end: datetime) -> str:
        """The left edge and the width, in hundredths of the timeline."""
        first, last = self.timeline.ticks[0], self.timeline.ticks[-1]
        left, right = (min(max((at - first) / (last - first), 0), 1) * 100 for at in (start, end))
        return f"{left:.2f} {right - left:.2f}"

    @cached_property
    def changes(self) -> Changes:
        """Of the stops alone. The look's own compare the sheets too, which takes much longer."""
        published = self.look.published
        return Changes(
            changed_stops(published.routes, self.look.plan.routes) if published else (), ()
        )

    @cached_property
    def off_plan(self) -> list[OffPlan]:
        """A trip that cannot be loaded brings nothing, but its stops are still on the timeline."""
        unloadable = (route for route in self.look.plan.routes if not route.loads)
        placed = {stop.station_id for route in unloadable for stop in route.stops}
        return [order for order in self.look.off_plan if order.station_id not in placed]

    @cached_property
    def items(self) -> dict[str, Selection]:
        orders = (Selection(order_key(order.station_id)) for order in self.off_plan)
        risks = (Selection(self.key_of(r.station_id, r.route_id)) for r in self.look.at_risk)
        return {item.key or "": item for item in (*risks, *orders, *self._on_plan())}

    def selection(self, key: str | None) -> Selection:
        """A stop stays selected when it goes off the plan, and an order when it goes on it."""
        if not key or key in self.items:
            return self.items.get(key or "", Selection())
        if kind_of(key) == "trip" and (at := self.keys.find(key)):
            return self.items.get(self.keys.of_trip(at.route_id), Selection())
        return self.items.get(self.key_of(station_in(key)), Selection())

    def key_of(self, station_id: str | None, route_id: str | None = None) -> str:
        """Of a station's stop on that trip, or else on any; or with no station, of the trip."""
        if not station_id:
            return self.keys.of_trip(route_id or "")
        trip = self.look.work.draft.by_route_id.get(route_id or "")
        for number, stop in enumerate(trip.stops if trip else (), 1):
            if stop.station_id == station_id:
                return self.keys.of_stop[StopAt(route_id or "", number)]
        first = f"stop/1/{station_id}"
        return first if self.keys.find(first) else order_key(station_id)

    def lines_of(self, station_id: str) -> list[Order]:
        return self._lines.get(station_id, [])

    def litres_range(self, station_id: str) -> tuple[int, int]:
        lines = self.lines_of(station_id)
        least = sum(line.litres for line in lines)
        return least, least + sum(line.spare_litres for line in lines)

    def words(self, message: str) -> str:
        return self.dispatch.names.in_message(for_the_screen(message, self.look.snapshot.units))

    def clock(self, moment: datetime) -> str:
        return clock(moment, self.look.work.delivery_date)

    @cached_property
    def _lines(self) -> dict[str, list[Order]]:
        return dict(group_by(self.look.snapshot.day.orders, attrgetter("station_id")))

    @cached_property
    def _slips(self) -> dict[tuple[str | None, str], int]:
        return {
            (stop.route_id, stop.station_id): minutes_between(stop.old_unloads_at, stop.unloads_at)
            for stop in self.changes.stops
            if stop.old_unloads_at and stop.unloads_at
        }

    @cached_property
    def _records(self) -> dict[str, list[StopActual]]:
        return dict(group_by(self.look.delivered, attrgetter("route_id")))

    def _idle_duty(self, shift: TruckShift) -> ReportDuty:
        return ReportDuty(
            index=0,
            truck=shift.truck,
            shift_number=shift.number,
            name=self.dispatch.names.shift(*shift),
            trips=(),
            dedicated={},
            max_payload_kg=None,
        )

    def _run(self, trip: ReportTrip) -> Run:
        route_id = trip.route_id
        draft = self.look.work.draft.by_route_id.get(route_id) or DraftTrip(trip.truck_shift, ())
        broken = [rule for rule in self.look.broken if rule.route_id == route_id]
        pinned = {stop.station_id for stop in draft.stops if stop.is_pinned}
        calls = []
        for number, stop in enumerate(trip.stops, 1):
            name, at = stop.station_id, StopAt(route_id, number)
            is_in_place = [s.station_id for s in draft.stops[number - 1 : number]] == [name]
            call = Call(
                key=self.keys.of_stop[at] if is_in_place else self.key_of(name, route_id),
                number=number,
                stop=stop,
                place=self.dispatch.place(name),
                is_pinned=name in pinned,
                broken=[rule for rule in broken if rule.station_id == name],
                slip_minutes=self._slips.get((route_id, name), 0),
                records=[r for r in self._records.get(route_id, ()) if r.station_id == name],
            )
            calls.append(call)
        own = [rule for rule in broken if not any(rule in call.broken for call in calls)]
        return Run(self.keys.of_trip(route_id), trip, draft, calls, own)

    def _on_plan(self) -> Iterator[Selection]:
        for lane in self.lanes:
            yield Selection(lane.key, lane)
            for run in lane.runs:
                yield Selection(run.key, lane, run)
                yield from (Selection(call.key, lane, run, call) for call in run.calls)
