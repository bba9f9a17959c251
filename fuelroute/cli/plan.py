"""fuelroute plan"""

from datetime import UTC, date, datetime
from pathlib import Path
from typing import Annotated

import typer

from fuelroute.cli import flags
from fuelroute.cli.exits import exit_for, fail_if_any, plain_failures, wrong_usage
from models.errors import InputRefused


def plan(
    delivery_date: Annotated[
        date | None,
        flags.date_flag("--date", "The day of delivery. Default: tomorrow, or with --at today."),
    ] = None,
    method: flags.MethodFlag = "best",
    time_limit: flags.TimeLimitFlag = None,
    iterations: flags.IterationsFlag = None,
    seed: flags.SeedFlag = 0,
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
) -> None:
    """Pull, check, solve and publish one day."""
    options = flags.solve_options(method, time_limit, iterations, seed, allow_partial)
    with plain_failures():
        from connectors.display.totals import units_for_day
        from connectors.workspace import Workspace
        from flows.launch import launch_plan
        from flows.replanning import ReplanRequest
        from flows.schedule import default_day
        from fuelroute.terminal.plan_summary import print_outcome
        from fuelroute.terminal.progress import StepProgress

        try:
            request = ReplanRequest.of(at, without)
        except InputRefused as refusal:
            raise wrong_usage(str(refusal)) from None
        workspace = Workspace.open(folder)
        day = delivery_date or default_day(datetime.now(UTC), workspace.settings.timezone, request)
        progress = StepProgress()
        try:
            with progress.shown():
                outcome = launch_plan(workspace, day, options, request, direct=direct)
        except KeyboardInterrupt as interruption:
            if "publish" not in progress.begun:
                interruption.add_note("Nothing was published.")
            raise
        print_outcome(outcome, units_for_day(workspace, day))
        fail_if_any(outcome.mirror_faults)
        raise exit_for([outcome.status])
