"""fuelroute serve"""

from pathlib import Path
from typing import Annotated

import typer

from fuelroute.cli import flags
from fuelroute.cli.exits import plain_failures
from fuelroute.terminal.text import print_line, stdout


def serve(
    port: Annotated[
        int | None,
        typer.Option(
            "--port",
            metavar="N",
            callback=flags.between(1, 65_535),
            help="Start Prefect's server on this port of 127.0.0.1. "
            "Default: use the configured server, else start one on 4200.",
        ),
    ] = None,
    folder: flags.WorkspaceFlag = Path(),
) -> None:
    """Run the schedule on this machine, with Prefect's UI on loopback."""
    with plain_failures():
        from connectors.workspace import Workspace
        from flows.launch import launch_schedule

        console = stdout()
        launch_schedule(Workspace.open(folder), port, lambda line: print_line(console, line))
        print_line(console, "Stopped.")
