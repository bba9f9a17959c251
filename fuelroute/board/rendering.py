"""The board's templates and style sheet, which build on the report's."""

from datetime import datetime
from functools import cache
from importlib.resources import files

from jinja2 import ChoiceLoader, Environment, PackageLoader
from markupsafe import Markup

from connectors.report.drawings import palette
from connectors.report.pages import report_environment
from fuelroute.board import keys, sentences
from fuelroute.board.day_view import DayView
from fuelroute.board.lanes import Lane
from fuelroute.board.site_map import site_map_of

_REPORT_STYLES = ("page", "summary", "map", "timeline", "sheet")
_last_lanes: dict[str, tuple[object, str]] = {}


def render(template: str, **context: object) -> str:
    # A message may quote a file name that is not valid Unicode.
    page = _environment().get_template(f"board/{template}.html").render(context)
    return page.encode(errors="replace").decode()


def fragment(template: str, view: DayView, **context: object) -> str:
    look, day = view.look, view.look.snapshot.day
    units = look.snapshot.units
    loaded = (load.product for route in look.plan.routes for load in route.loads if load.product)
    return render(
        template,
        view=view,
        look=look,
        names=view.dispatch.names,
        units=units,
        volume=units.volume,
        products=palette.product_looks({*loaded, *(line.product for line in day.orders)}),
        site_map=site_map_of(look.snapshot.sites, day.travel),
        **context,
    )


def _drawn_lane(view: DayView, lane: Lane, now: datetime | None) -> Markup:
    """An edit changes a lane or two, and drawing all the others would double its time."""
    snapshot = view.look.snapshot
    shown = (snapshot.day, view.timeline, now, lane)
    last, html = _last_lanes.get(lane.key, (None, ""))
    if last != shown:
        names, volume = view.dispatch.names, snapshot.units.volume
        html = render("lane", view=view, lane=lane, now=now, names=names, volume=volume)
        _last_lanes[lane.key] = shown, html
    return Markup(html)


@cache
def style_sheet() -> str:
    """The report's, with a class for every look that a product may have."""
    assets = files("connectors.report") / "assets"
    products = palette.product_looks(list(map(str, range(palette.LOOK_COUNT))))
    looks = _environment().get_template("looks.css").render(products=products, day={"version": 1})
    own = ((assets / f"{name}.css").read_text(encoding="utf-8") for name in _REPORT_STYLES)
    return "\n".join((*own, looks))


@cache
def _environment() -> Environment:
    report = report_environment()
    loaders = [PackageLoader("fuelroute.board"), PackageLoader("connectors.report")]
    board = report.overlay(loader=ChoiceLoader(loaders))
    board.globals = report.globals | {
        "keys": keys,
        "sentences": sentences,
        "drawn_lane": _drawn_lane,
    }
    return board
