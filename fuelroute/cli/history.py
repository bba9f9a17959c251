"""The commands that work on what has been published."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from fuelroute.cli import flags
from fuelroute.cli.exits import fail_if_any, refusal_as_wrong_usage, wrong_usage
from fuelroute.terminal.answers import Format, print_answer
from fuelroute.terminal.ctrl_c import CtrlC
from fuelroute.terminal.text import print_line, print_messages, print_sentence, stdout
from models.wording import counted


def reconcile(
    delivery_date: Annotated[
        date | None, flags.date_flag("--date", "Only this day. Default: every day that needs it.")
    ] = None,
    first_date: Annotated[
        date | None, flags.date_flag("--from", "With --to, the first of several days.")
    ] = None,
    last_date: Annotated[date | None, flags.date_flag("--to", "The last day, included.")] = None,
    direct: flags.DirectFlag = False,
    folder: flags.WorkspaceFlag = Path(),
) -> None:
    """Publish deliveries and loadings against the plans."""
    from flows.launch import launch_reconcile
    from flows.reconciling.outcome import Dates
    from fuelroute.terminal.progress import StepProgress
    from fuelroute.terminal.summary import print_reconciliation

    with refusal_as_wrong_usage():
        dates = Dates.asked(delivery_date, first_date, last_date)
    workspace = flags.opened(folder)
    with StepProgress(is_logged=False).shown():
        reconciliation = launch_reconcile(workspace, dates, direct=direct)
    print_reconciliation(reconciliation, workspace.settings.units)
    fail_if_any(reconciliation.mirror_faults)


def sql(
    query: Annotated[str, typer.Argument(metavar="QUERY", help='DuckDB SQL, as in "from days".')],
    output_format: Annotated[
        Format,
        typer.Option(
            "--format",
            show_default=False,
            help="table, the default, is for reading; csv and json are complete.",
        ),
    ] = "table",
    folder: flags.WorkspaceFlag = Path(),
) -> None:
    """Query the published tables and views, read-only."""
    from connectors.views import analytics

    with CtrlC().noticed():
        answer = analytics.query(flags.opened(folder), query)
    print_answer(answer.columns, answer.rows, output_format)


def report(
    delivery_date: Annotated[date, flags.date_flag("--date", "A day with a published plan.")],
    folder: flags.WorkspaceFlag = Path(),
) -> None:
    """Write a published day's report again."""
    from connectors.report.writing import write_report
    from flows.upkeep import mirror_faults

    workspace = flags.opened(folder)
    written = write_report(workspace, delivery_date)
    print_messages(stdout(), written.warnings, "warning")
    print_line(stdout(), f"Report: {written.page}")
    fail_if_any(mirror_faults(workspace))


def prune(
    before: Annotated[
        date | None, flags.date_flag("--before", "Only runs for delivery dates before this one.")
    ] = None,
    scenario: Annotated[
        str | None,
        typer.Option(
            "--scenario", metavar="NAME", help="Remove this scenario, in place of superseded runs."
        ),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what would go, and remove nothing.")
    ] = False,
    folder: flags.WorkspaceFlag = Path(),
) -> None:
    """Remove superseded runs, or a scenario, from history."""
    if before is None and scenario is None:
        raise wrong_usage("Give --before DATE for superseded runs, or --scenario NAME.")
    from connectors.publishing import pruning

    gone = pruning.prune(flags.opened(folder), before, scenario, dry_run=dry_run)
    runs = counted(gone.runs, "superseded run" if scenario is None else "scenario run")
    print_sentence(
        stdout(),
        f"{'Would remove' if dry_run else 'Removed'} {runs}: "
        f"{counted(gone.files, 'file')}, {gone.megabytes:,.1f} MB.",
    )
