"""Turns a time, and trucks that are out, into a replan of the day's published plan."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta

from connectors.publishing.read_back import dispatched_in, records, rows_in, trucks_out_in
from connectors.storage.disk import disk_failures_explained
from connectors.storage.run_folders import RunFolder
from connectors.workspace import Workspace
from data_contracts.outputs import RUN
from data_contracts.side_tables import DELAYS
from models.actuals import DayActuals
from models.day import Day, Replan
from models.dispatch.changes import Dispatched
from models.dispatch.on_the_road.real_liftings import with_real_liftings
from models.dispatch.on_the_road.reported import reported_trips
from models.dispatch.on_the_road.under_way import as_it_stands
from models.errors import InputRefused
from models.names import Names
from models.ranges import MAX_MINUTES_LATE
from models.route import Delay, Route, Truck
from models.wording import counted, did_you_mean, some_of, truck_named

CLOCK = r"^([01]?\d|2[0-3]):([0-5]\d)(\+1)?$"
# Unless the settings say otherwise, a move must save this share of what a stop costs.
MOVE_SHARE = 0.25


@dataclass(frozen=True)
class ReplanRequest:
    """`at` reads "09:00", or "01:30+1" after midnight. `without` has names of trucks.

    Each entry of `late` reads "Rigid #2=45".
    """

    at: str
    without: Sequence[str] = ()
    late: Sequence[str] = ()

    @classmethod
    def of(
        cls, at: str | None, without: Sequence[str] | None, late: Sequence[str] | None = None
    ) -> "ReplanRequest | None":
        if at is None and late:
            raise InputRefused("`late` needs `at`, the time at which the truck is that far behind.")
        for entry in late or ():
            _name_and_minutes(entry)
        if at is None and without:
            raise InputRefused("`without` needs `at`, the time from which the truck is out.")
        if at is not None and not re.fullmatch(CLOCK, at):
            raise InputRefused(f"{at!r} is not a time. Write 09:00, or 01:30+1 after midnight.")
        return cls(at, tuple(without or ()), tuple(late or ())) if at else None

    @classmethod
    def at_moment(cls, moment: datetime, day: date) -> "ReplanRequest":
        return cls(f"{moment:%H:%M}{'+1' * (moment.date() > day)}")

    @property
    def days_later(self) -> int:
        return int(self.at.endswith("+1"))

    def moment_on(self, day: date) -> datetime:
        hour, minute = map(int, self.at.removesuffix("+1").split(":"))
        return datetime.combine(day, time(hour, minute)) + timedelta(self.days_later)


@dataclass(frozen=True)
class StandingPlan:
    """The day's current plan, if any, with what the replan that made it was told."""

    dispatched: Dispatched | None = None
    replanned_at: datetime | None = None
    trucks_out: Sequence[Truck] = ()
    delays: Sequence[Delay] = ()

    @classmethod
    def of(cls, workspace: Workspace, decision: RunFolder | None) -> "StandingPlan":
        if decision is None or decision.outcome != "published":
            return cls()
        with disk_failures_explained(workspace.root):
            return cls.read(decision)

    @classmethod
    def read(cls, plan: RunFolder) -> "StandingPlan":
        rows = rows_in(plan, RUN, DELAYS)
        (run,), delays = rows[RUN.name], records(Delay, rows[DELAYS.name])
        return cls(dispatched_in(plan), run["replanned_at"], trucks_out_in(run), delays)

    @property
    def routes(self) -> Sequence[Route]:
        return self.dispatched.routes if self.dispatched else ()

    def visited(
        self, request: ReplanRequest | None, day: date, actuals: DayActuals | None = None
    ) -> frozenset[str]:
        """The stations of the trips that a replan may find under way or done."""
        if not request:
            return frozenset()
        replan = Replan(self.routes, request.moment_on(day))
        reported = reported_trips(replan, actuals)
        begun = (r for r in self.routes if r.starts_at <= replan.at or r.route_id in reported)
        return frozenset(stop.station_id for route in begun for stop in route.stops)


def under_way(
    day: Day,
    request: ReplanRequest,
    standing: StandingPlan,
    actuals: DayActuals | None,
    min_saving: float | None,
) -> Day:
    """The day with its trips as they stand. A truck that an earlier replan took out stays out."""
    in_use = [*dict.fromkeys(route.truck for route in standing.routes), *standing.trucks_out]
    named = (_truck("`without`", name, day, in_use) for name in request.without)
    replan = Replan(
        published=standing.routes,
        at=request.moment_on(day.delivery_date),
        without=tuple(dict.fromkeys((*standing.trucks_out, *named))),
        min_saving_per_move=_usual_saving(day, standing) if min_saving is None else min_saving,
        left_aboard=standing.dispatched.left_aboard if standing.dispatched else (),
        late=_late_trucks(day, request, standing, in_use),
        delays=standing.delays,
    )
    return with_real_liftings(as_it_stands(replace(day, replan=replan), actuals), actuals)


def overwrite_warnings(day: Day, standing: StandingPlan, now: datetime) -> Iterator[str]:
    """Of trips that may be on the road, and that this run is free to change."""
    if day.replan:
        if standing.replanned_at and day.replan.at < standing.replanned_at:
            yield (
                f"The day was last replanned at {standing.replanned_at:%H:%M}, which is later than "
                f"{day.replan.at:%H:%M}. Trips that began between the two are planned again."
            )
        return
    begun = [route for route in standing.routes if route.starts_at <= now]
    if begun and now < max(route.returns_at for route in standing.routes):
        yield (
            f"By the clock, {counted(len(begun), 'trip')} of the earlier plan had begun, and the "
            "whole day is planned again. During the day, give `at` to keep such trips."
        )
    name_of = Names.of(day.vehicles).truck
    if standing.delays:
        names = some_of([*dict.fromkeys(name_of(delay.truck) for delay in standing.delays)])
        yield f"The earlier plan had {names} running late. Only `at` keeps a delay."
    if standing.trucks_out:
        names = some_of(list(map(name_of, standing.trucks_out)))
        yield f"The earlier plan was made without {names}. Only `at` keeps a truck out of service."


def _usual_saving(day: Day, standing: StandingPlan) -> float:
    routes = standing.routes
    total = sum(r.distance_km if day.fleet_comes_first else r.total_cost for r in routes)
    return round(MOVE_SHARE * total / max(sum(len(route.stops) for route in routes), 1), 2)


def _name_and_minutes(entry: str) -> tuple[str, int]:
    name, _, minutes = (part.strip() for part in entry.rpartition("="))
    if not name:
        raise InputRefused(
            f'`late` {entry!r} needs a truck and its minutes. Write Artic=45, or "Rigid #2=45".'
        )
    if not re.fullmatch("[0-9]{1,4}", minutes) or int(minutes) > MAX_MINUTES_LATE:
        raise InputRefused(
            f"`late` {entry!r}: give whole minutes from 0 to {MAX_MINUTES_LATE}, as in {name}=45."
        )
    return name, int(minutes)


def _late_trucks(
    day: Day, request: ReplanRequest, standing: StandingPlan, in_use: Collection[Truck]
) -> dict[Truck, float]:
    late: dict[Truck, float] = {}
    known = [*in_use, *(delay.truck for delay in standing.delays)]
    for name, minutes in map(_name_and_minutes, request.late):
        truck = _truck("`late`", name, day, known)
        if truck in standing.trucks_out:
            raise InputRefused(f"`late` {name}: that truck is out of service. Leave it out.")
        if late.setdefault(truck, minutes) != minutes:
            raise InputRefused(f"`late` {name}: that truck is given two delays. Keep one.")
    return late


def _truck(option: str, name: str, day: Day, in_use: Collection[Truck]) -> Truck:
    """A vehicle's bare ID will do if only one of its trucks can be meant."""
    counts = {truck.vehicle_id: truck.number for truck in sorted(in_use)}
    counts |= {v.vehicle_id: max(v.count, counts.get(v.vehicle_id, 0)) for v in day.vehicles}
    vehicle_id, number = truck_named(name, counts)
    if vehicle_id not in counts:
        hint = did_you_mean(name, counts) or f"It has {some_of(list(counts))}."
        raise InputRefused(f"{option} {name}: the day has no such vehicle. {hint}")
    numbers = {number} if number else {t.number for t in in_use if t.vehicle_id == vehicle_id}
    if len(numbers) > 1:
        trucks = " or ".join(f'"{Truck(vehicle_id, each)}"' for each in sorted(numbers)[:3])
        raise InputRefused(
            f"{option} {name}: the plan has {len(numbers)} of its trucks. Name one, as {trucks}."
        )
    truck = Truck(vehicle_id, min(numbers, default=1))
    if truck.number > counts[vehicle_id]:
        raise InputRefused(
            f"{option} {name}: {vehicle_id} has only {counted(counts[vehicle_id], 'truck')}."
        )
    return truck
