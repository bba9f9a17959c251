"""The commands that work on a day of delivery."""

from datetime import UTC, date, datetime
from pathlib import Path
from typing import Annotated, Literal

import typer

from fuelroute.cli import flags
from fuelroute.cli.exits import ExitCode, exit_for, fail_if_any, refusal_as_wrong_usage
from fuelroute.terminal.text import print_messages, print_sentence, stdout
from models.options import SolveOptions


def check(
    delivery_date: Annotated[date, flags.date_flag("--date", "The day of delivery.")],
    folder: flags.WorkspaceFlag = Path(),
) -> None:
    """Pull and check one day; plan nothing."""
    from flows.daily import check_only
    from fuelroute.terminal.progress import StepProgress
    from fuelroute.terminal.summary import print_outcome

    workspace = flags.opened(folder)
    with StepProgress().shown():
        outcome = check_only(workspace, delivery_date)
    print_outcome(outcome)
    raise exit_for([outcome.status])


def plan(
    delivery_date: Annotated[
        date | None,
        flags.date_flag("--date", "The day of delivery. Default: tomorrow, or with --at today."),
    ] = None,
    method: flags.MethodFlag = SolveOptions.method,
    time_limit_seconds: flags.TimeLimitFlag = None,
    iterations: flags.IterationsFlag = None,
    seed: flags.SeedFlag = SolveOptions.seed,
    allow_partial: flags.AllowPartialFlag = False,
    direct: flags.DirectFlag = False,
    folder: flags.WorkspaceFlag = Path(),
    at: Annotated[
        str | None,
        typer.Option(
            "--at", metavar="HH:MM", help="Replan at this time, keeping the trips that have begun."
        ),
    ] = None,
    without: Annotated[
        list[str] | None,
        typer.Option(
            "--without",
            metavar="VEHICLE",
            help='With --at, a truck that has broken down, as in "Rigid #2". May be repeated.',
        ),
    ] = None,
    late: Annotated[
        list[str] | None,
        typer.Option(
            "--late",
            metavar="VEHICLE=MINUTES",
            help="With --at, a truck that is behind its published times. May be repeated.",
        ),
    ] = None,
    is_dry_run: Annotated[
        bool,
        typer.Option("--dry-run", help="Show the plan and what it would change; publish nothing."),
    ] = False,
) -> None:
    """Pull, check, solve and publish one day."""
    options = flags.solve_options(locals())
    from models.solvers.compilation import start_compiling

    start_compiling(options)  # Before the slow imports, so that it runs beside them.
    from flows.daily import dry_run
    from flows.launch import launch_plan
    from flows.replanning import ReplanRequest
    from flows.schedule import default_day
    from fuelroute.terminal.progress import StepProgress
    from fuelroute.terminal.summary import print_outcome

    with refusal_as_wrong_usage():
        request = ReplanRequest.of(at, without, late)
    workspace = flags.opened(folder)
    day = delivery_date or default_day(datetime.now(UTC), workspace.settings.timezone, request)
    progress = StepProgress()
    try:
        with progress.shown():
            if is_dry_run:
                outcome = dry_run(workspace, day, options, request)
            else:
                outcome = launch_plan(workspace, day, options, request, direct=direct)
    except KeyboardInterrupt as interruption:
        if "publish" not in progress.begun:
            interruption.add_note("Nothing was published.")
        raise
    print_outcome(outcome)
    fail_if_any(outcome.mirror_faults)
    raise exit_for([outcome.status])


def evaluate(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="Stops in the columns of locks, or an edited dispatch.xlsx."
        ),
    ],
    delivery_date: Annotated[
        date | None, flags.date_flag("--date", "Only this day. Default: every day in the file.")
    ] = None,
    output_format: Annotated[
        Literal["table", "json"],
        typer.Option("--format", show_default=False, help="table, the default, or json."),
    ] = "table",
    folder: flags.WorkspaceFlag = Path(),
) -> None:
    """Cost and check trips made by hand; publish nothing."""
    from flows.evaluation import evaluate_file
    from fuelroute.terminal.evaluation_summary import print_evaluation, print_evaluation_json
    from fuelroute.terminal.progress import StepProgress

    workspace = flags.opened(folder)
    with StepProgress(is_logged=False).shown():
        evaluated = evaluate_file(workspace, file, delivery_date)
    if output_format == "json":
        print_evaluation_json(evaluated)
    else:
        print_evaluation(evaluated, workspace.settings.units)
    is_sound = not any(day.assessment.violations for day in evaluated.days)
    raise typer.Exit(ExitCode.DONE if is_sound else ExitCode.REFUSED)


def withdraw(
    delivery_date: Annotated[date, flags.date_flag("--date", "The day to cancel.")],
    folder: flags.WorkspaceFlag = Path(),
) -> None:
    """Take a day's plan and its remembered orders out of use."""
    from flows.upkeep import mirror_faults, withdraw_day

    workspace = flags.opened(folder)
    warnings = withdraw_day(workspace, delivery_date)
    console = stdout()
    print_sentence(console, f"{delivery_date}: withdrawn. History keeps its runs.", "bold")
    print_sentence(
        console,
        "Scheduled runs and backfills now pass it by. If its sources have orders, "
        f"`fuelroute plan --date {delivery_date}` plans it again.",
    )
    print_messages(console, warnings, "warning")
    fail_if_any(mirror_faults(workspace))
