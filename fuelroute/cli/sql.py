"""fuelroute sql"""

from pathlib import Path
from typing import Annotated

import typer

from fuelroute.cli import flags
from fuelroute.cli.exits import plain_failures
from fuelroute.terminal.answers import Format, print_answer
from fuelroute.terminal.ctrl_c import CtrlC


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
    with plain_failures():
        from connectors.views import analytics
        from connectors.workspace import Workspace

        with CtrlC().noticed():
            answer = analytics.query(Workspace.open(folder), query)
        print_answer(answer.columns, answer.rows, output_format)
