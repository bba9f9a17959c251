"""The commands for whoever runs the server: the schedule, the board and a monitor's answer."""

import json
import os
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Literal

import typer

from fuelroute.cli import flags
from fuelroute.cli.exits import ExitCode, refusal_as_wrong_usage
from fuelroute.terminal.text import print_line, stdout, with_flags


def _port_from(lowest: int) -> Callable[[int | None], int | None]:
    """Typer's own min and max would clutter the help, and word their errors for programmers."""

    def checked(number: int | None) -> int | None:
        if number is not None and not lowest <= number <= 65_535:
            raise typer.BadParameter(f"give a number from {lowest} to 65,535.")
        return number

    return checked


def serve(
    port: Annotated[
        int | None,
        typer.Option(
            "--port",
            metavar="N",
            callback=_port_from(1),
            help="Start Prefect's server on this port of 127.0.0.1. "
            "Default: use the configured server, else start one on 4200.",
        ),
    ] = None,
    folder: flags.WorkspaceFlag = Path(),
) -> None:
    """Run the schedule on this machine, with Prefect's UI on loopback."""
    from flows.launch import launch_schedule
    from fuelroute.terminal.log import dated_log

    with dated_log() as log:
        launch_schedule(flags.opened(folder), port, log.info)
        log.info("Stopped.")


def board(
    port: Annotated[
        int, typer.Option("--port", metavar="N", callback=_port_from(0), help="0 picks a free one.")
    ] = 4280,
    host: Annotated[
        str,
        typer.Option(
            "--host",
            metavar="ADDRESS",
            help="Any but loopback needs a password, in FUELROUTE_BOARD_PASSWORD.",
        ),
    ] = "127.0.0.1",
    folder: flags.WorkspaceFlag = Path(),
) -> None:
    """Serve the dispatch board: see, change and publish a day in a browser."""
    from fuelroute.board.app import require_password_for
    from fuelroute.board.login import PASSWORD_VARIABLE
    from fuelroute.board.running import run_board
    from fuelroute.terminal.log import dated_log

    password = os.environ.get(PASSWORD_VARIABLE)
    with refusal_as_wrong_usage():
        require_password_for(host, password)
    with dated_log():
        run_board(flags.opened(folder), host, port, password)


def status(
    output_format: Annotated[
        Literal["text", "json"],
        typer.Option("--format", show_default=False, help="text, the default, is for reading."),
    ] = "text",
    folder: flags.WorkspaceFlag = Path(),
) -> None:
    """Say whether plans, readings and deliveries are up to date. Exits 3 if not."""
    from flows.status.checks import status_of

    checks = status_of(flags.opened(folder), datetime.now(UTC))
    is_well = all(check.ok for check in checks)
    if output_format == "json":
        typer.echo(json.dumps({"ok": is_well, "checks": [c._asdict() for c in checks]}, indent=2))
    else:
        for name, ok, detail in checks:
            line = f"{'ok' if ok else 'FAULT':5}  {name}: {with_flags(detail)}"
            print_line(stdout(), line, "" if ok else "bold red")
    raise typer.Exit(ExitCode.DONE if is_well else ExitCode.REFUSED)
