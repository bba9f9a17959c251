"""Plans the rest of a day in a thread, one solve at a time."""

import secrets
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date, datetime
from threading import Event, Lock, Thread
from typing import Any, NamedTuple

from flows.board.look import Look
from flows.board.work import Work, outline_of
from flows.failures import messages_of
from flows.operations import propose
from models.dispatch.changes import Changes, Dispatched, changes_between
from models.dispatch.drafts.draft import Draft
from models.dispatch.replanning import beside_published
from models.errors import InputRefused
from models.options import SolveOptions
from models.plan import Plan
from models.steps import Result, Runner, using

MOST_KEPT = 20


class Solved(NamedTuple):
    """`changes` are against the draft that the solver was given."""

    work: Work
    plan: Plan
    changes: Changes


@dataclass(frozen=True)
class Progress:
    """A solve that is over has a `result`, or `faults` that say why not."""

    solve_id: str
    delivery_date: date
    phase: str
    seconds: float
    time_limit_seconds: float
    notice: str | None = None
    is_stopping: bool = False
    result: Solved | None = None
    faults: tuple[str, ...] = ()

    @property
    def is_running(self) -> bool:
        return not (self.result or self.faults)


class _Solve(Runner):
    def __init__(self, look: Look, options: SolveOptions) -> None:
        day, seconds = look.work.delivery_date, options.time_limit_seconds
        self.state = Progress(secrets.token_hex(8), day, "starting", 0, seconds)
        self.started, self.stop = time.monotonic(), Event()
        self.thread = Thread(target=self._solve, args=(look, options), daemon=True)

    def run(self, name: str, function: Callable[..., Result], *args: Any) -> Result:
        if self.state.notice:  # The time limit does not pay for compiling.
            self.started = time.monotonic()
        self.state = replace(self.state, phase=name.replace("_", " "), notice=None)
        return function(*args)

    def announce(self, message: str) -> None:
        self.state = replace(self.state, notice=message)

    def progress(self) -> Progress:
        if not (state := self.state).is_running:
            return state
        seconds = time.monotonic() - self.started
        return replace(state, seconds=seconds, is_stopping=self.stop.is_set())

    def _solve(self, look: Look, options: SolveOptions) -> None:
        try:
            with using(self):
                result = _solved(look, options, self.stop)
            self.state = replace(self.progress(), result=result)
        except Exception as error:
            self.state = replace(self.progress(), faults=messages_of(error))


class Solves:
    """The running solve, and the latest that have ended. No ID means the last one."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._solves: list[_Solve] = []

    def start(self, look: Look, options: SolveOptions) -> Progress:
        with self._lock:
            if (other := self.progress()) and other.is_running:
                raise InputRefused(
                    f"The solver is busy with {other.delivery_date}, for up to "
                    f"{other.time_limit_seconds:g} seconds. Try again when it has finished."
                )
            solve = _Solve(look, options)
            solve.thread.start()
            self._solves = [*self._solves[1 - MOST_KEPT :], solve]
            return solve.progress()

    def progress(self, solve_id: str | None = None) -> Progress | None:
        return solve.progress() if (solve := self._named(solve_id)) else None

    def stop(self, solve_id: str | None = None) -> None:
        if solve := self._named(solve_id):
            solve.stop.set()

    def wait(self) -> None:
        if solve := self._named(None):
            solve.thread.join()

    def plan_for(self, work: Work) -> Plan | None:
        """The solver's plan that has just this draft's trips, or else its latest for the day."""
        results = [s.state.result for s in reversed(self._solves) if s.state.result]
        basis, outline = (work.delivery_date, work.based_on), outline_of(work.draft)
        own = [each for each in results if (each.work.delivery_date, each.work.based_on) == basis]
        same = [each for each in own if outline_of(each.work.draft) == outline]
        return (same or own)[0].plan if own else None

    def _named(self, solve_id: str | None) -> _Solve | None:
        named = (s for s in reversed(self._solves) if solve_id in (None, s.state.solve_id))
        return next(named, None)


def _solved(look: Look, options: SolveOptions, stop: Event) -> Solved:
    snapshot, pins = look.snapshot, look.work.draft.pins()
    day = replace(snapshot.day, locks=(*snapshot.day.locks, *pins))
    if not look.broken and any(pin.trip_number for pin in pins):
        # A pinned third trip needs two before it, and the draft has them.
        day = beside_published(day, look.plan.routes)
    plan = propose(replace(snapshot, day=day), options, stop=stop).plan
    lines = (line for line in day.orders if line.station_id in snapshot.tank_stations)
    due = {line.station_id: line.latest for line in lines if isinstance(line.latest, datetime)}
    stops = (stop for route in plan.routes for stop in route.stops)
    late = {s.station_id for s in stops if s.unloads_at > due.get(s.station_id, datetime.max)}
    late_tanks = tuple(sorted(late.union(look.work.late_tanks)))
    work = replace(look.work, draft=Draft.of(plan.routes, pins), late_tanks=late_tanks)
    changes = changes_between(Dispatched(look.plan.routes), Dispatched(plan.routes))
    return Solved(work, plan, changes)
