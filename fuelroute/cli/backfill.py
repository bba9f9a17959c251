"""fuelroute backfill"""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from flows.backfill.request import Backfill
from fuelroute.cli import flags
from fuelroute.cli.exits import exit_for, fail_if_any, refusal_as_wrong_usage
from models.options import SolveOptions


def backfill(
    first_date: Annotated[date, flags.date_flag("--from", "The first day of delivery.")],
    last_date: Annotated[date, flags.date_flag("--to", "The last day of delivery, included.")],
    workers: Annotated[
        int | None,
        typer.Option(
            "--workers",
            metavar="N",
            help="How many days are solved at once. Default: one for each core.",
        ),
    ] = None,
    dask_address: Annotated[
        str | None,
        typer.Option("--dask", metavar="ADDRESS", help="Solve on this Dask scheduler's workers."),
    ] = None,
    replan: Annotated[
        bool, typer.Option("--replan", help="Plan days that are already published too.")
    ] = False,
    scenario: Annotated[
        str | None,
        typer.Option(
            "--scenario", metavar="NAME", help="Publish under this name, apart from the real plans."
        ),
    ] = None,
    vehicles_file: Annotated[
        Path | None,
        typer.Option(
            "--vehicles",
            metavar="FILE",
            exists=True,
            dir_okay=False,
            resolve_path=True,
            help="The scenario's fleet, in place of inputs/vehicles.",
        ),
    ] = None,
    reports: Annotated[bool, typer.Option("--reports", help="Write each day's report.")] = False,
    method: flags.MethodFlag = SolveOptions.method,
    time_limit_seconds: flags.TimeLimitFlag = None,
    iterations: flags.IterationsFlag = None,
    seed: flags.SeedFlag = SolveOptions.seed,
    allow_partial: flags.AllowPartialFlag = False,
    direct: flags.DirectFlag = False,
    folder: flags.WorkspaceFlag = Path(),
) -> None:
    """Plan many days in parallel. Run it again to resume."""
    options = flags.solve_options(locals())
    with refusal_as_wrong_usage():
        request = Backfill.among(locals())
    from flows.launch import launch_backfill
    from fuelroute.terminal.progress import BackfillProgress
    from fuelroute.terminal.summary import print_next_steps, print_outcomes

    workspace = flags.opened(folder)
    progress = BackfillProgress(len(request.dates))
    try:
        with progress.shown():
            mirror_faults = launch_backfill(workspace, request, options, direct=direct)
    except KeyboardInterrupt as interruption:
        interruption.add_note("Finished days are published; a run without --replan resumes.")
        raise
    finally:
        print_outcomes(progress.lines, workspace.settings.units)
    print_next_steps(progress.lines, scenario)
    fail_if_any(mirror_faults)
    raise exit_for(line.status for line in progress.lines)
