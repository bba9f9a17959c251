"""fuelroute prune"""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from fuelroute.cli import flags
from fuelroute.cli.exits import plain_failures, wrong_usage
from fuelroute.terminal.text import print_sentence, stdout
from models.wording import counted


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
    with plain_failures():
        from connectors.publishing import pruning
        from connectors.workspace import Workspace

        gone = pruning.prune(Workspace.open(folder), before, scenario, dry_run=dry_run)
        runs = counted(gone.runs, "superseded run" if scenario is None else "scenario run")
        print_sentence(
            stdout(),
            f"{'Would remove' if dry_run else 'Removed'} {runs}: "
            f"{counted(gone.files, 'file')}, {gone.megabytes:,.1f} MB.",
        )
