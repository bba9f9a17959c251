"""The flags that several commands share."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fuelroute.cli.exits import refusal_as_wrong_usage, wrong_usage
from models.options import SolveOptions
from models.plan import Method

if TYPE_CHECKING:
    from connectors.workspace import Workspace


def date_flag(name: str, help_text: str) -> Any:
    return typer.Option(name, parser=_date, metavar="YYYY-MM-DD", help=help_text)


def _date(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not a date. Write it as 2026-01-05.") from None
    if not 1900 <= day.year <= 2999:
        raise typer.BadParameter(f"the year {day.year} is out of range.")
    return day


WorkspaceFlag = Annotated[
    Path,
    typer.Option(
        "--workspace",
        metavar="DIR",
        show_default=False,
        help="The folder that holds fuelroute.toml. Default: the current one.",
    ),
]
MethodFlag = Annotated[
    Method,
    typer.Option(
        "--method",
        show_default=False,
        help="fja is the paper's method; best, the default, goes on to search and prove.",
    ),
]
TimeLimitFlag = Annotated[
    float | None,
    typer.Option(
        "--time-limit",
        metavar="SECONDS",
        help=f"The time for all of a day's solving. Default: {SolveOptions.time_limit_seconds}.",
    ),
]
IterationsFlag = Annotated[
    int | None,
    typer.Option(
        "--iterations",
        metavar="N",
        help="Search N steps in place of a time limit, so that the same seed gives the same plan.",
    ),
]
SeedFlag = Annotated[
    int,
    typer.Option(
        "--seed",
        metavar="N",
        show_default=False,
        help=f"The search's random seed. Default: {SolveOptions.seed}.",
    ),
]
AllowPartialFlag = Annotated[
    bool,
    typer.Option("--allow-partial", help="Set invalid or impossible orders aside; plan the rest."),
]
DirectFlag = Annotated[
    bool, typer.Option("--direct", help="Run the same steps with no Prefect server.")
]


def solve_options(parameters: Mapping[str, Any]) -> SolveOptions:
    if None not in (parameters["time_limit_seconds"], parameters["iterations"]):
        raise wrong_usage("--iterations replaces --time-limit. Give only one of them.")
    with refusal_as_wrong_usage():
        return SolveOptions.among(parameters)


def opened(folder: Path) -> "Workspace":
    from connectors.workspace import Workspace

    return Workspace.open(folder)
