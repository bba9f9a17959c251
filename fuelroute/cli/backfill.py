"""fuelroute backfill"""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from flows.backfill.request import MAX_WORKERS, Backfill
from fuelroute.cli import flags
from fuelroute.cli.exits import exit_for, fail_if_any, plain_failures, wrong_usage
from models.errors import InputRefused


def backfill(
    first_date: Annotated[date, flags.date_flag("--from", "The first day of delivery.")],
    last_date: Annotated[date, flags.date_flag("--to", "The last day of delivery, included.")],
    workers: Annotated[
        int | None,
        typer.Option(
            "--workers",
            metavar="N",
            callback=flags.between(1, MAX_WORKERS),
            help="How many days are solved at once. Default: one for each core.",
        ),
    ] = None,
    dask: Annotated[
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
    vehicles: Annotated[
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
    method: flags.MethodFlag = "best",
    time_limit: flags.TimeLimitFlag = None,
    iterations: flags.IterationsFlag = None,
    seed: flags.SeedFlag = 0,
    allow_partial: flags.AllowPartialFlag = False,
    direct: flags.DirectFlag = False,
    folder: flags.WorkspaceFlag = Path(),
) -> None:
    """Plan many days in parallel. Run it again to resume."""
    options = flags.solve_options(method, time_limit, iterations, seed, allow_partial)
    with plain_failures():
        from connectors.display.units import units_named
        from connectors.workspace import Workspace
        from flows.launch import launch_backfill
        from fuelroute.terminal.backfill_summary import print_next_steps, print_outcomes
        from fuelroute.terminal.progress import BackfillProgress

        try:
            request = Backfill(
                first_date=first_date,
                last_date=last_date,
                workers=workers,
                dask_address=dask,
                replan=replan,
                scenario=scenario,
                vehicles_file=vehicles,
                reports=reports,
            )
        except InputRefused as error:
            raise wrong_usage(str(error)) from None
        workspace = Workspace.open(folder)
        progress = BackfillProgress(len(request.dates))
        try:
            with progress.shown():
                mirror_faults = launch_backfill(workspace, request, options, direct=direct)
        except KeyboardInterrupt as interruption:
            interruption.add_note("Finished days are published; a run without --replan resumes.")
            raise
        finally:
            print_outcomes(progress.lines, units_named(workspace.settings.display_units))
        print_next_steps(progress.lines, scenario)
        fail_if_any(mirror_faults)
        raise exit_for(line.status for line in progress.lines)
