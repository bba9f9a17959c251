"""Everything that the board can do with a workspace. Any thread may call it."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime

from connectors.storage.locks import locked
from connectors.workspace import Workspace
from data_contracts.contract import Row
from flows.board import entries
from flows.board.days import BoardDay, dates_with_orders, listed_days
from flows.board.entries import DeliveryMade, RushOrder
from flows.board.loading import Loaded
from flows.board.look import Look, Newer, plan_of
from flows.board.published import Decided, base_of, publication_of
from flows.board.publishing import outcome_of, pins_file, publish_look, refuse_if_newer
from flows.board.snapshots import Snapshots
from flows.board.solving import Progress, Solves
from flows.board.work import NOW, Work, digest_of, outline_of
from flows.outcome import DayOutcome
from models.dispatch.changes import Dispatched, changes_between
from models.dispatch.drafts.draft import Draft
from models.dispatch.drafts.edits import Edit, StopAt
from models.dispatch.drafts.following import following
from models.dispatch.drafts.merging import merged
from models.dispatch.drafts.places import Placing, best_places
from models.errors import InputRefused
from models.options import SolveOptions
from models.route import Truck
from models.wording import some_of

MOST_ORDERS_KEPT = 200


class Desk:
    """It keeps only caches and solves. A `Look` has the work as it is after the call."""

    def __init__(self, workspace: Workspace) -> None:
        self._snapshots, self._solves = Snapshots(workspace), Solves()
        self._ordered: tuple[object, list[date]] = None, []
        self._orders_seen: dict[str, dict[str, str]] = {}

    @property
    def workspace(self) -> Workspace:
        return self._snapshots.workspace

    def now(self) -> datetime:
        """On the workspace's clock."""
        return self._snapshots.now()

    def days(self) -> list[BoardDay]:
        today = self.now().date()
        if self._ordered[0] != (stamp := (today, self._snapshots.sources_stamp())):
            self._ordered = stamp, dates_with_orders(self.workspace, today)
        return listed_days(self.workspace, today, set(self._ordered[1]))

    def stamp(self, day: date) -> str:
        """Cheap. When it changes, the day is worth looking at again."""
        return self._snapshots.stamp(day)

    def open(self, day: date) -> Look:
        """Raises InputRefused, with the reasons, for a day whose inputs are refused."""
        loaded = self._snapshots.of(Work(day))
        return self._look(Work(day, loaded.decided.run_id, loaded.opening_draft), loaded)

    def look(self, work: Work) -> Look:
        if publication_of(self.workspace, work):
            return self.open(work.delivery_date)
        return self._look(work, self._snapshots.of(work))

    def edit(self, work: Work, edit: Edit) -> Look:
        """The edit names trips as the work had them. It is refused if its trip has left since."""
        loaded = self._snapshots.of(work)
        left = {route.route_id for route in loaded.snapshot.assessor.begun_routes}
        trips = (replace(t, has_left=name in left) for name, t in work.draft.by_route_id.items())
        return self._look(replace(work, draft=edit.applied_to(Draft(tuple(trips)))), loaded)

    def places(self, work: Work, stop: StopAt | str) -> list[Placing]:
        assessor = self._snapshots.of(work).snapshot.assessor
        return best_places(assessor, following(work.draft, assessor).draft, stop)

    def merge(self, work: Work) -> Look:
        """The work's edits, on top of what another run has published or withdrawn since."""
        base, theirs = base_of(self.workspace, work), self._snapshots.decided(work.delivery_date)
        # A delay that the newer plan already has must not be added a second time.
        told = {d.truck for d in theirs.standing.delays if d not in base.standing.delays}
        work = replace(work, late=tuple(each for each in work.late if each[0] not in told))
        loaded = self._snapshots.of(work)
        drafts = Draft.of(base.standing.routes, base.pins), work.draft, loaded.opening_draft
        draft = merged(*drafts) if loaded.decided.plan else work.draft
        return self._look(replace(work, based_on=loaded.decided.run_id, draft=draft), loaded)

    def at_time(self, work: Work, at: str | None) -> Look:
        """`at` is a time, "now", or None for before the day."""
        if at is None and (work.late or work.without):
            raise InputRefused("A late or broken-down truck needs a time. Take that back first.")
        if at == NOW and work.without:
            raise InputRefused("The time stays at the breakdown's until that is published.")
        return self.look(replace(work, at=at))

    def with_late(self, work: Work, truck: Truck, minutes: int) -> Look:
        """The truck is that far behind the published times. 0 takes it back."""
        self._snapshots.request_of(work)
        late = dict(work.late) | {truck: minutes}
        return self.look(replace(work, late=tuple(each for each in late.items() if each[1])))

    def with_breakdown(self, work: Work, truck: Truck, is_out: bool = True) -> Look:
        """The board's time stops, or the truck's next stops would soon count as delivered."""
        without = (*(each for each in work.without if each != truck), *[truck] * is_out)
        return self.look(replace(work, at=self._snapshots.request_of(work).at, without=without))

    def rush_orders(self, work: Work) -> list[Row]:
        """The order lines that were entered on the board, and may be cancelled there."""
        return entries.entered_orders(self._snapshots.of(work))

    def add_order(self, work: Work, order: RushOrder, key: str) -> Look:
        """A request with the same `key` orders nothing more."""
        entries.add_order(self._snapshots, work, order, key)
        return self.look(work)

    def cancel_order(self, work: Work, order_id: str) -> Look:
        entries.cancel_order(self._snapshots, work, order_id)
        return self.look(work)

    def record_delivery(self, work: Work, made: DeliveryMade) -> Look:
        entries.record_delivery(self._snapshots, work, made)
        return self.look(work)

    def plan_rest(self, work: Work, seconds: float, iterations: int | None = None) -> Progress:
        """Starts the solver around the pins. Raises InputRefused while another solve runs."""
        options = SolveOptions(
            time_limit_seconds=seconds, iterations=iterations, allow_partial=True
        )
        return self._solves.start(self.look(work), options)

    def progress(self, solve_id: str | None = None) -> Progress | None:
        """Of that solve, or else of the last. None if it is not known, as after a restart."""
        return self._solves.progress(solve_id)

    def stop(self, solve_id: str | None = None) -> None:
        """The solve soon ends, with the best plan so far."""
        self._solves.stop(solve_id)

    def wait(self) -> None:
        """Until no solve is running."""
        self._solves.wait()

    def publish(self, work: Work, allow_partial: bool = False) -> DayOutcome:
        """Raises InputRefused, and changes nothing, unless the plan is sound and as it was seen."""
        workspace = self.workspace
        with self._snapshots.lock, locked(workspace.root, "board"):
            if decided := publication_of(workspace, work):
                return outcome_of(workspace, work, decided)
            refuse_if_newer(self._newer(work, self._snapshots.decided(work.delivery_date)))
            pins = pins_file(workspace, work)
            look = self._look(work, self._snapshots.afresh(work, pins))
            return publish_look(workspace, look, work.draft_id, pins, allow_partial)

    def _look(self, work: Work, loaded: Loaded) -> Look:
        draft, notes = following(work.draft, loaded.snapshot.assessor)
        notes = notes or tuple(_edits_too_late(work.draft, draft, loaded))
        seen = digest_of(loaded.orders)
        if work.orders_seen not in ("", seen):
            notes = (self._orders_note(work, loaded), *notes)
        recent = list(self._orders_seen.items())[1 - MOST_ORDERS_KEPT :]
        self._orders_seen = dict(recent) | {seen: loaded.orders}
        work = work.on_the_clock(loaded.decided.standing, self.now())
        work = replace(work, draft=draft, orders_seen=seen)
        plan, broken = plan_of(loaded, draft, self._solves.plan_for(work))
        return Look(work, loaded, plan, broken, self._newer(work, loaded.decided), notes)

    def _orders_note(self, work: Work, loaded: Loaded) -> str:
        before, now = self._orders_seen.get(work.orders_seen, loaded.orders), loaded.orders
        changed = [name for name in before | now if before.get(name) != now.get(name)]
        return f"The orders have changed{f' for {some_of(changed)}' if changed else ''}."

    def _newer(self, work: Work, theirs: Decided) -> Newer | None:
        if theirs.run_id == work.based_on:
            return None
        old, new = (Dispatched(d.standing.routes) for d in (base_of(self.workspace, work), theirs))
        return Newer(theirs.run_id, theirs.version, changes_between(old, new))


def _edits_too_late(draft: Draft, followed: Draft, loaded: Loaded) -> Iterator[str]:
    """A note for each trip that was edited, but has since left as it was published."""
    own, published = outline_of(draft), outline_of(Draft.of(loaded.decided.standing.routes))
    for name, trip in draft.by_route_id.items():
        has_left = name in followed.by_route_id and followed.by_route_id[name].has_left
        if has_left and not trip.has_left and own[name] != published.get(name):
            yield f"Trip {name} has left as it was published, without your changes."
