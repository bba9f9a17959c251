"""What the day's page can ask for. Each answer has HTML by the ID of the element that it fills."""

import secrets
from collections.abc import Callable
from typing import Any

from pydantic import TypeAdapter

from flows.board.desk import Desk
from flows.board.entries import DeliveryMade, RushOrder
from flows.board.look import Look
from flows.board.published import base_of
from flows.board.work import NOW, Work
from fuelroute.board import sentences
from fuelroute.board.asked import Asked
from fuelroute.board.day_view import DayView
from fuelroute.board.keys import kind_of, order_key, shift_in
from fuelroute.board.rendering import fragment
from models.dispatch.drafts.draft import Draft
from models.dispatch.drafts.edits import ChooseDepot, Edit, MoveStop, SetLitres
from models.errors import InputRefused
from models.wording import counted

Answer = dict[str, Any]
# What was last drawn, by its work and stamp. The next request nearly always starts from it.
Recent = dict[tuple[Work, str], DayView]

_WORK = TypeAdapter(Work)
_HEADER = ("standing", "publishing", "events", "banners")
_PARTS = (*_HEADER, "lanes", "map", "map-note", "order-list", "symbols")
_MOST_RECENT = 8


class Actions:
    """One request. `BY_NAME` has the methods that the page may call."""

    def __init__(self, desk: Desk, asked: Asked, recent: Recent) -> None:
        self.desk, self.asked, self._recent = desk, asked, recent
        # Taken first, so that whatever changes during the request is news to the next one.
        self._stamp = desk.stamp(asked.day)

    @property
    def work(self) -> Work:
        return self.asked.work or self.desk.open(self.asked.day).work

    def look(self) -> Answer:
        view = self._view()
        if view.look.newer and self._has_no_edits():
            said = "Another run has changed the day, and this is how it stands now."
            return self._drawn(self.desk.merge(self.work), said)
        answer, (key, _, run, _) = self._drawn(view), view.selection(self.asked.selected)
        is_open = kind_of(key) in ("stop", "order") and not (run and run.draft.has_left)
        if self.asked.shows_places and is_open:
            self._add_places(answer, view, key)
        return answer

    def stamp(self) -> Answer:
        """It changes every minute of the day itself, which moves the line for now."""
        now, day = self.desk.now(), self.asked.day
        minute = f"{now:%H:%M}" if 0 <= (now.date() - day).days <= 1 else ""
        return {"stamp": self._stamp + minute}

    def panel(self) -> Answer:
        return {"fragments": {"panel": _panel(self._view(), self.asked.selected)}}

    def places(self) -> Answer:
        answer: Answer = {"fragments": {}}
        return answer | {"said": self._add_places(answer, self._view(), self.asked.selected)}

    def dialog(self) -> Answer:
        """The page is drawn too, so that what is published is what was seen."""
        view = self._view()
        if self.asked.form == "publish" and (view.look.newer or view.look.broken):
            said = "The day has changed meanwhile, so this cannot be published as it is."
            return self._drawn(view, said) | {"is_problem": True}
        form = fragment(
            f"forms/{self.asked.form}",
            view,
            chosen=view.selection(self.asked.what or self.asked.selected),
            rush_orders=self.desk.rush_orders(view.look.work),
            form_id=secrets.token_hex(8),
            seen=_WORK.dump_python(view.look.work, mode="json"),
        )
        answer = self._drawn(view)
        answer["fragments"]["dialog"] = form
        return answer

    def edit(self) -> Answer:
        before = self._view()
        what = before.selection(self.asked.what).key or self.asked.what
        edit = self._edit(before, what)
        after = DayView(self.desk.edit(before.look.work, edit))
        if isinstance(edit, MoveStop):
            is_selected = before.selection(self.asked.selected).key == what
            what = before.keys.after_move(edit, what)
            self.asked.selected = what if is_selected else self.asked.selected
        said = [*map(before.words, before.look.notes), sentences.of_edit(before, after, what)]
        is_worse = len(after.look.broken) > len(before.look.broken)
        return self._drawn(after, " ".join(said), "add") | {"is_problem": is_worse}

    def accept(self) -> Answer:
        return self._changed(self.desk.look(self.work), "The solver's plan is now your draft.")

    def merge(self) -> Answer:
        return self._changed(self.desk.merge(self.work), "Your edits are on top of the new plan.")

    def drop_edits(self) -> Answer:
        return self._changed(self.desk.open(self.asked.day), "This is the day as it is published.")

    def set_time(self) -> Answer:
        return self._changed(self.desk.at_time(self.work, self.asked.at), "The time is set.")

    def late(self) -> Answer:
        truck, minutes = shift_in(self.asked.what).truck, self.asked.minutes
        look = self.desk.with_late(self.work, truck, minutes)
        state = f"{minutes} min late" if minutes else "on time"
        return self._changed(look, f"{look.snapshot.names.truck(truck)} is {state}.")

    def breakdown(self) -> Answer:
        truck, is_out = shift_in(self.asked.what).truck, self.asked.is_out
        look = self.desk.with_breakdown(self.work, truck, is_out)
        state = "out of service, and its orders are off the plan" if is_out else "back in service"
        return self._changed(look, f"{look.snapshot.names.truck(truck)} is {state}.")

    def add_order(self) -> Answer:
        asked, view = self.asked, self._view()
        litres = {product: _litres(view, amount) for product, amount in asked.amounts.items()}
        order = RushOrder(asked.station_id, litres, asked.earliest, asked.latest, asked.order_id)
        view = DayView(self.desk.add_order(view.look.work, order, asked.form_id))
        asked.selected = order_key(asked.station_id)
        answer = self._drawn(view, history="keep")
        found = self._add_places(answer, view, answer["selected"])
        return answer | {"said": f"The order is saved. {found}"}

    def cancel_order(self) -> Answer:
        look = self.desk.cancel_order(self.work, self.asked.order_id or "")
        return self._drawn(look, f"Order {self.asked.order_id} is cancelled.", "keep")

    def record_delivery(self) -> Answer:
        asked, view = self.asked, self._view()
        _, _, run, call = view.selection(asked.what)
        if not (run and call):
            raise InputRefused("That stop is no longer in the plan. Choose another.")
        short = {
            product: _litres(view, asked.amounts.get(product, 0), planned)
            for product, planned in call.planned_litres.items()
        }
        litres = {"made": None, "short": short, "missed": {}}[asked.outcome]
        made = DeliveryMade(run.trip.route_id, call.stop.station_id, litres, asked.at)
        look = self.desk.record_delivery(view.look.work, made)
        return self._drawn(look, f"{call.place.title} is recorded as {asked.outcome}.", "keep")

    def plan_rest(self) -> Answer:
        return {"solve_id": self.desk.plan_rest(self.work, self.asked.seconds).solve_id}

    def stop(self) -> Answer:
        self.desk.stop(self.asked.solve_id)
        return self.progress()

    def progress(self) -> Answer:
        if not (now := self.desk.progress(self.asked.solve_id)):
            return {"is_running": False}
        said = "Stopping, with the best plan so far" if now.is_stopping else now.phase.capitalize()
        share = now.seconds / now.time_limit_seconds
        return {"is_running": now.is_running, "share": share, "said": now.notice or f"{said}…"}

    def proposal(self) -> Answer:
        ended = self.desk.progress(self.asked.solve_id)
        if not (ended and ended.result):
            lost = ["The board was restarted while it planned. Your edits are kept: plan again."]
            raise InputRefused(*((ended and ended.faults) or lost))
        work, _, changes = ended.result
        view, before = DayView(self.desk.look(work)), self.desk.look(self.work).plan
        proposed = _WORK.dump_python(view.look.work, mode="json")
        form = fragment("forms/proposal", view, before=before, found=changes, proposed=proposed)
        return {"fragments": {"dialog": form}}

    def publish(self) -> Answer:
        outcome = self.desk.publish(self.work, self.asked.allow_partial)
        look = self.desk.open(self.asked.day)
        if self.work.at:
            look = self.desk.at_time(look.work, self.work.at)
        answer = self._drawn(
            view := DayView(look), f"Version {look.version} is published.", "clear"
        )
        answer["fragments"]["dialog"] = fragment("forms/published", view, outcome=outcome)
        return answer

    def _view(self) -> DayView:
        work = self.work
        return self._recent.get((work, self._stamp)) or DayView(self.desk.look(work))

    def _has_no_edits(self) -> bool:
        base, work = base_of(self.desk.workspace, self.work), self.work
        own, published = work.draft, Draft.of(base.standing.routes, base.pins)
        is_same = (own.rows(), own.pins()) == (published.rows(), published.pins())
        return is_same and not (work.late or work.without)

    def _edit(self, view: DayView, what: str) -> Edit:
        asked, keys = self.asked, view.keys
        if asked.change == "move":
            return keys.move(what, asked.to, asked.side)
        if asked.change == "pin":
            return keys.pin_or_unpin(what)
        at = keys.place(what)
        if asked.change == "depot":
            return ChooseDepot(at.route_id, asked.depot_id)
        if asked.amount is None:
            return SetLitres(at, None)
        bounds = view.litres_range(keys.draft.stop_at(at).station_id)
        return SetLitres(at, _litres(view, asked.amount, *bounds))

    def _changed(self, look: Look, said: str) -> Answer:
        view = DayView(look)
        return self._drawn(view, f"{said} {sentences.standing(view)}", "add")

    def _drawn(self, day: Look | DayView, said: str = "", history: str | None = None) -> Answer:
        """`history` says what the browser does with its undo stack: "add", "keep" or "clear"."""
        view = day if isinstance(day, DayView) else DayView(day)
        if not view.look.notes:  # A view that is kept would repeat its notes.
            self._recent[view.look.work, self._stamp] = view
            for old in list(self._recent)[:-_MOST_RECENT]:
                self._recent.pop(old, None)
        now = view.look.moment
        if now and view.look.work.at == NOW:
            now = max(now, self.desk.now())
        fragments = {part: fragment(part, view, now=now) for part in _PARTS}
        return self.stamp() | {
            "work": _WORK.dump_python(view.look.work, mode="json"),
            "fragments": fragments | {"panel": _panel(view, self.asked.selected)},
            "selected": view.selection(self.asked.selected).key,
            "said": " ".join([said, *map(view.words, view.look.notes)]).strip(),
            "standing": sentences.standing(view),
            "history": history,
        }

    def _add_places(self, answer: Answer, view: DayView, selected: str | None) -> str:
        """Puts them in the answer's panel, and says how many there are."""
        key = view.selection(selected).key or ""
        if kind_of(key) not in ("stop", "order"):
            raise InputRefused("Select a stop or an order, and then ask for its best places.")
        places = self.desk.places(view.look.work, view.keys.stop_or_order(key))
        answer["fragments"]["panel"] = _panel(view, key, places)
        return f"{counted(len(places), 'place')} found{', the best first' * bool(places[1:])}."


def _panel(view: DayView, selected: str | None, places: object = None) -> str:
    return fragment("panel", view, chosen=view.selection(selected), places=places)


def _litres(view: DayView, amount: float, *known: int) -> int:
    """Gallons that read the same as some `known` litres mean just those."""
    volume = view.look.snapshot.units.volume
    same = (litres for litres in known if round(volume.amount(litres)) == amount)
    return next(same, round(amount * volume.size))


BY_NAME: dict[str, Callable[[Actions], Answer]] = {
    name.replace("_", "-"): method
    for name, method in vars(Actions).items()
    if callable(method) and not name.startswith("_")
}
