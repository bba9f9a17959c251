"""The `fuelroute` command. Each command imports what it needs when it runs, so --help is quick."""

import io
import sys
from importlib.metadata import version
from typing import Annotated

import typer

from fuelroute.cli import backfill, day, history, init, server
from fuelroute.cli.exits import plain_failures

app = typer.Typer(
    name="fuelroute",
    help="Daily delivery plans for fuel tankers: trucks, compartments and routes.",
    epilog="Exit codes: 0 done; 1 a disk, router, database or mirror failed; 2 wrong usage; "
    "3 the inputs were refused, no plan serves every order, evaluated trips break a rule, "
    "or status finds a fault; 4 a partial plan was published.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in (
    init.init,
    day.check,
    day.plan,
    day.evaluate,
    day.withdraw,
    backfill.backfill,
    history.reconcile,
    history.sql,
    history.report,
    server.serve,
    server.board,
    server.status,
    history.prune,
):
    app.command()(plain_failures()(command))


def _print_version(is_asked: bool) -> None:
    if is_asked:
        typer.echo(f"fuelroute {version('fuelroute')}")
        raise typer.Exit


@app.callback()
def _flags_of_no_command(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A station's name must not crash the run on a terminal that lacks its script.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    app()
