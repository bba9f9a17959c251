"""Publishes a draft as any run is published, unless it is not what the dispatcher saw."""

import logging
from dataclasses import replace

from connectors.board_files import save, unsaved
from connectors.publishing.read_back import changes_in
from connectors.report.folder import PAGE
from connectors.storage.run_folders import runs_of
from connectors.workspace import UnsavedFile, Workspace
from data_contracts.inputs import LOCKS
from flows.board.look import Look, Newer, valid_part
from flows.board.published import Decided
from flows.board.work import Work
from flows.daily import finished, report, warned_of_overwriting
from flows.failures import failure_as_warning
from flows.operations import proposal_of, publish
from flows.outcome import DayOutcome
from models.errors import InputRefused
from models.options import SolveOptions
from models.verify.plan import verify_plan

_log = logging.getLogger(__name__)


def pins_file(workspace: Workspace, work: Work) -> UnsavedFile:
    day = work.delivery_date
    rows = [vars(pin) | {"delivery_date": day} for pin in work.draft.pins()]
    return unsaved(workspace, LOCKS, day, rows)


def publish_look(
    workspace: Workspace, look: Look, draft_id: str, pins: UnsavedFile, allow_partial: bool
) -> DayOutcome:
    """`look` is of the day as it was just loaded. The pins are saved once the plan stands."""
    _refuse_unless_fit(look, allow_partial)
    snapshot, plan = look.snapshot, look.plan
    day = replace(snapshot.day, locks=(*snapshot.day.locks, *look.work.draft.pins()))
    verify_plan(day, valid_part(plan))
    snapshot = replace(snapshot, day=day, run=replace(snapshot.run, draft_id=draft_id))
    options = SolveOptions(allow_partial=allow_partial)
    proposal = proposal_of(warned_of_overwriting(snapshot), options, plan)
    published = publish(workspace, proposal, replacing=snapshot.run.based_on)
    _log.info(
        "%s: published a %s plan, as run %s.", day.delivery_date, plan.status, published.run_id
    )
    with failure_as_warning("The pins are not saved, so a later run may undo them") as failed:
        save(workspace, pins)
    return finished(workspace, snapshot.run.load, report(workspace, published.warned(failed)))


def outcome_of(workspace: Workspace, work: Work, decided: Decided) -> DayOutcome:
    """For a request that is sent again, because its answer was lost."""
    assert decided.run and decided.plan, "the work was published"
    day = work.delivery_date
    page = workspace.reports / day.isoformat() / PAGE
    return DayOutcome(
        day,
        decided.plan.status,
        decided.plan,
        page=page if page.exists() else None,
        changes=changes_in(decided.run, runs_of(workspace.root, day)),
        run_id=decided.run_id,
    )


def refuse_if_newer(newer: Newer | None) -> None:
    if newer:
        what = f"published version {newer.version}" if newer.version else "withdrawn the day"
        raise InputRefused(
            f"Nothing is published, as another run has {what} meanwhile. Your edits are kept: "
            "merge them, or start again.",
            *(f"{stop.station_id} is {stop.change}." for stop in newer.changes.stops),
        )


def _refuse_unless_fit(look: Look, allow_partial: bool) -> None:
    refuse_if_newer(look.newer)
    if look.notes:
        cause, details = "the day has changed. Look at it, and publish again", list(look.notes)
    elif look.broken:
        cause, details = "the plan breaks these rules", [rule.detail for rule in look.broken]
    elif look.plan.missed and not allow_partial:
        cause = "these orders are off the plan. Place them, or publish it in part"
        details = [line.detail for line in look.plan.missed]
    else:
        return
    raise InputRefused(f"Nothing is published, as {cause}.", *dict.fromkeys(details))
