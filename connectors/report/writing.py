"""Writes reports/<date>/, so that no file there is half written or describes a replaced plan."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

from connectors.display.totals import units_for_inputs
from connectors.display.units import METRIC, Units
from connectors.publishing.actuals import read_actuals
from connectors.publishing.reading import Published, decision_on, read_published
from connectors.report.folder import (
    GEOJSON,
    PAGE,
    REFUSAL,
    WORKBOOK,
    is_open_in_a_spreadsheet,
    names_run,
    remove_outdated,
    substitute_for,
)
from connectors.report.geojson import geojson_of
from connectors.report.pages import index_page, refusal_page, report_page
from connectors.report.published import PublishedDay, dispatch_of
from connectors.report.workbook import workbook_of
from connectors.storage.disk import replace_durably
from connectors.storage.locks import locked
from connectors.storage.run_folders import current_plan
from connectors.workspace import Workspace
from data_contracts.records import ContractResult
from models.errors import OutsideFailure


class WrittenReport(NamedTuple):
    """`warnings` name the files that another program has open."""

    page: Path
    warnings: tuple[str, ...]


def write_report(workspace: Workspace, delivery_date: date) -> WrittenReport:
    """Writes the published day's files, under another name where an outdated one is held."""
    with _locked_folder(workspace, delivery_date) as folder:
        published = read_published(workspace, delivery_date)
        dispatch = _as_shown(workspace, published)
        is_new_plan = not names_run(folder / WORKBOOK, dispatch.run_id)
        # No report is safer than that of a replaced plan, so that goes first.
        paths, warnings = _cleared(folder, dispatch)
        files = {PAGE: _page(folder, dispatch, paths, warnings), WORKBOOK: workbook_of(dispatch)}
        if dispatch.has_coordinates:
            files[GEOJSON] = geojson_of(dispatch_of(published))
        if is_new_plan and not warnings and is_open_in_a_spreadsheet(folder / WORKBOOK):
            warnings.append(
                f"OUT OF DATE: {folder / WORKBOOK} seems to be open, and that window shows a plan "
                "that was replaced. Open the file again before loading from it."
            )
        for name, content in files.items():
            warnings += _write(paths[name], content, dispatch.run_id)
    return WrittenReport(paths[PAGE], tuple(warnings))


def write_refusal(
    workspace: Workspace,
    delivery_date: date,
    results: Sequence[ContractResult],
    messages: Sequence[str],
    units: Units = METRIC,
) -> Path:
    """Writes why a day was refused. The report of any plan that still stands then says so."""
    with _locked_folder(workspace, delivery_date) as folder:
        standing = None
        if current_plan(workspace.root, delivery_date):
            standing = _as_shown(workspace, read_published(workspace, delivery_date))
        can_link = standing is not None and names_run(folder / PAGE, standing.run_id)
        page = refusal_page(delivery_date, results, messages, standing, can_link, units)
        replace_durably(folder / REFUSAL, page)
        if standing and can_link:
            page = _page(folder, standing, *_cleared(folder, standing))
            _write(folder / PAGE, page, standing.run_id)
    return folder / REFUSAL


def remove_report(workspace: Workspace, delivery_date: date) -> tuple[str, ...]:
    """Removes a withdrawn day's files. Returns warnings of those that someone has open."""
    with _locked_folder(workspace, delivery_date) as folder:
        decision = decision_on(workspace, delivery_date)
        still_open = {*remove_outdated(folder, decision.run_id if decision else "")}
        if is_open_in_a_spreadsheet(folder / WORKBOOK):
            still_open.add(folder / WORKBOOK)
        with suppress(OSError):
            folder.rmdir()
    return tuple(
        f"OUT OF DATE: do not use {path}. Its plan is withdrawn, and another program has it open. "
        f"Close it, then run `fuelroute withdraw --date {delivery_date}` again."
        for path in sorted(still_open)
    )


def has_report(workspace: Workspace, delivery_date: date) -> bool:
    """Whether publishing the day would outdate a page, unless the report is written again."""
    return any(_folder(workspace, delivery_date).glob("*.html"))


def _as_shown(workspace: Workspace, published: Published) -> PublishedDay:
    units = units_for_inputs(workspace.settings.display_units, published.tables)
    actuals = read_actuals(workspace, published.tables["days"]["delivery_date"][0].as_py())
    return dispatch_of(published, units, workspace.settings.timezone, actuals)


def _cleared(folder: Path, dispatch: PublishedDay) -> tuple[dict[str, Path], list[str]]:
    """Removes outdated files. Returns where each new one goes, and warnings of those held open."""
    stale = remove_outdated(folder, dispatch.run_id)
    paths = {name: folder / name for name in (PAGE, WORKBOOK, GEOJSON)}
    paths |= {n: substitute_for(p, dispatch.run_id) for n, p in paths.items() if p in stale}
    written = paths if dispatch.has_coordinates else {n: paths[n] for n in (PAGE, WORKBOOK)}
    return paths, [_stale_file(p, written.get(p.name), dispatch.delivery_date) for p in stale]


def _page(
    folder: Path, dispatch: PublishedDay, paths: dict[str, Path], warnings: Sequence[str]
) -> bytes:
    is_followed_by_refusal = names_run(folder / REFUSAL, dispatch.run_id)
    return report_page(dispatch, warnings, paths[WORKBOOK].name, is_followed_by_refusal)


def _write(path: Path, content: bytes, run_id: str) -> list[str]:
    """Returns a warning if the file is held, which is harmless when it shows this run."""
    try:
        replace_durably(path, content)
    except PermissionError:
        if not names_run(path, run_id):
            raise
        return [f"{path} shows the current plan, but could not be written again. Is it open?"]
    with suppress(PermissionError):
        substitute_for(path, run_id).unlink(missing_ok=True)
    return []


def _stale_file(path: Path, substitute: Path | None, delivery_date: date) -> str:
    instead = f" Use {substitute.name}, beside it." if substitute else ""
    return (
        f"OUT OF DATE: do not use {path}. It is from before the current plan, and another program "
        f"has it open.{instead} Close it, then run `fuelroute report --date {delivery_date}`."
    )


def _folder(workspace: Workspace, delivery_date: date) -> Path:
    return workspace.reports / delivery_date.isoformat()


@contextmanager
def _locked_folder(workspace: Workspace, delivery_date: date) -> Iterator[Path]:
    """The plan is read under the lock, so the last writer always has the latest one.

    Whatever is done to the folder, the index of days follows.
    """
    folder = _folder(workspace, delivery_date)
    try:
        with locked(workspace.root, "reports"):
            yield folder
            page = index_page(workspace)
            # If it is held, its links still lead to the current files.
            with suppress(PermissionError):
                replace_durably(workspace.reports / PAGE, page)
    except OSError as error:
        raise OutsideFailure(
            f"Could not write to {folder}: {error}. Check the disk and close any of its files "
            "that are open. Published plans are not affected, and "
            f"`fuelroute report --date {delivery_date}` writes a plan's report again."
        ) from error
