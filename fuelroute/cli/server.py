"""The commands for whoever runs the server: the board, and the answer for a monitor."""

import os
from pathlib import Path
from typing import Annotated

import typer

from fuelroute.cli import flags
from fuelroute.cli.exits import refusal_as_wrong_usage


def _port(number: int) -> int:
    if not 0 <= number <= 65_535:
        raise typer.BadParameter("give a number from 0 to 65,535.")
    return number


def board(
    port: Annotated[
        int, typer.Option("--port", metavar="N", callback=_port, help="0 picks a free one.")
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
