"""The report, the refusal page and the index of days. Each is one self-contained HTML file."""

import base64
import hashlib
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cache, partial
from importlib.resources import files
from typing import NamedTuple
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from connectors.display import changes
from connectors.display.messages import all_in_units
from connectors.display.units import Units, figure
from connectors.publishing.read_back import row_in
from connectors.publishing.reading import decided_days
from connectors.report import wording
from connectors.report.drawings import palette, tanker
from connectors.report.drawings.frame import path_through
from connectors.report.drawings.map_layout import PHONE_SCALE, lay_out
from connectors.report.drawings.route_map import route_map_of
from connectors.report.drawings.timeline import Timeline
from connectors.report.duties import ReportDuty
from connectors.report.folder import PAGE, REFUSAL, WORKBOOK
from connectors.report.published import PublishedDay
from connectors.storage.run_folders import days_with_runs, version_of
from connectors.workspace import Workspace
from data_contracts.contract import Row
from data_contracts.outputs import DAYS
from data_contracts.records import ContractResult
from models.wording import counted, to_minute

_INDENTATION = re.compile(r"\n\s+")
# Every report writes the index again, so older days are listed by their file names alone.
_DAYS_WITH_FIGURES = 31


class IndexedDay(NamedTuple):
    """`files` are those in the day's folder, and `figures` its row of `days`."""

    delivery_date: date
    files: list[str]
    is_withdrawn: bool
    figures: Row | None


def report_page(
    dispatch: PublishedDay,
    stale_files: Sequence[str] = (),
    workbook: str = WORKBOOK,
    is_followed_by_refusal: bool = False,
) -> bytes:
    """`stale_files` are warnings of outdated files beside the page, and `workbook` a name there."""
    if route_map := route_map_of(dispatch):
        lay_out(route_map)
    return _render(
        "report.html",
        day=dispatch,
        volume=dispatch.units.volume,
        distance=dispatch.units.distance,
        stale_files=stale_files,
        workbook=workbook,
        is_followed_by_refusal=is_followed_by_refusal,
        delivery_date=dispatch.delivery_date,
        products=palette.product_looks(dispatch.litres_loaded()),
        route_map=route_map,
        timeline=Timeline.of(dispatch.duties) if dispatch.duties else None,
    )


def refusal_page(
    delivery_date: date,
    results: Sequence[ContractResult],
    messages: Sequence[str],
    standing: PublishedDay | None,
    has_report: bool,
    units: Units,
) -> bytes:
    """`messages` that no failed expectation accounts for, such as a solver's, come first."""
    failed = [replace(r, faults=all_in_units(r.faults, units)) for r in results if not r.passed]
    faults = {fault for result in failed for fault in result.faults}
    return _render(
        "refusal.html",
        delivery_date=delivery_date,
        messages=[message for message in all_in_units(messages, units) if message not in faults],
        blocking=[result for result in failed if result.severity == "blocking"],
        warnings=[result for result in failed if result.severity == "warning"],
        passed=[result for result in results if result.passed],
        standing=standing,
        has_report=has_report,
    )


def index_page(workspace: Workspace) -> bytes:
    volume = workspace.settings.units.volume
    return _render("days.html", days=_indexed_days(workspace), volume=volume, delivery_date=None)


def _indexed_days(workspace: Workspace) -> list[IndexedDay]:
    """The latest first: each day that has a page, or was withdrawn."""
    decided = decided_days(workspace)
    days: list[IndexedDay] = []
    for day in reversed(days_with_runs(workspace.root)):
        folder, run = workspace.reports / day.isoformat(), decided.get(day)
        files = [name for name in (PAGE, WORKBOOK, REFUSAL) if (folder / name).exists()]
        is_withdrawn, figures = bool(run and run.outcome == "withdrawn"), None
        if run and not is_withdrawn and files and len(days) < _DAYS_WITH_FIGURES:
            figures = row_in(run, DAYS) | {"version": version_of(run)}
        if files or is_withdrawn:
            days.append(IndexedDay(day, files, is_withdrawn, figures))
    return days


def _render(template: str, **context: object) -> bytes:
    page = report_environment().get_template(template).render(context)
    # A message may quote a file name that is not valid Unicode.
    return _INDENTATION.sub("\n", page).encode(errors="replace")


@cache
def report_environment() -> Environment:
    """The templates with their filters. The board draws with them too."""
    environment = Environment(
        loader=PackageLoader("connectors.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "whole": figure,
        "tenths": partial(figure, decimals=1),
        "money": wording.money,
        "percent_of": wording.percent,
        "counted": counted,
        "long_date": wording.long_date,
        "short_date": wording.short_date,
        "to_minute": to_minute,
        "svg_path": path_through,
        "url_quoted": quote,
        "anchor": _anchor,
        "script_hash": _script_hash,
    }
    environment.globals |= {
        "asset": _asset,
        "wording": wording,
        "changes": changes,
        "palette": palette,
        "tanker": tanker,
        "phone_scale": PHONE_SCALE,
    }
    return environment


def _asset(name: str) -> Markup:
    text = (files("connectors.report") / "assets" / name).read_text(encoding="utf-8")
    return Markup(_INDENTATION.sub("\n", text))


def _anchor(sheet: ReportDuty | str) -> str:
    """Of a driver's sheet or a depot's. It is the same in every plan, so a saved link holds."""
    if isinstance(sheet, str):
        return quote(f"loading-{sheet}", safe="")
    shift = f"-shift{sheet.shift_number}" if sheet.shift_number > 1 else ""
    return quote("truck-{}-{}".format(*sheet.truck) + shift, safe="")


def _script_hash(script: str) -> str:
    """Lets the page's security policy allow this script and no other."""
    return base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
