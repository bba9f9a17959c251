"""The flags that several commands share."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Annotated, Any

import typer

from fuelroute.cli.exits import wrong_usage
from models.options import MAX_ITERATIONS, MAX_SEED, MAX_TIME_LIMIT_SECONDS, SolveOptions
from models.plan import Method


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


def _time_limit(seconds: float | None) -> float | None:
    if seconds is not None and not 0 < seconds <= MAX_TIME_LIMIT_SECONDS:
        raise typer.BadParameter(
            f"give more than 0 and at most {MAX_TIME_LIMIT_SECONDS:,} seconds."
        )
    return seconds


def between(least: int, most: int) -> Callable[[int | None], int | None]:
    """Typer's own min and max would clutter the help, and word their errors for programmers."""

    def check(number: int | None) -> int | None:
        if number is not None and not least <= number <= most:
            raise typer.BadParameter(f"give a number from {least:,} to {most:,}.")
        return number

    return check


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
        callback=_time_limit,
        help=f"The time for all of a day's solving. Default: {SolveOptions.time_limit_seconds}.",
    ),
]
IterationsFlag = Annotated[
    int | None,
    typer.Option(
        "--iterations",
        metavar="N",
        callback=between(1, MAX_ITERATIONS),
        help="Search N steps in place of a time limit, so that the same seed gives the same plan.",
    ),
]
SeedFlag = Annotated[
    int,
    typer.Option(
        "--seed",
        metavar="N",
        callback=between(0, MAX_SEED),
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


def solve_options(
    method: Method, time_limit: float | None, iterations: int | None, seed: int, allow_partial: bool
) -> SolveOptions:
    if time_limit is not None and iterations is not None:
        raise wrong_usage("--iterations replaces --time-limit. Give only one of them.")
    return SolveOptions(
        method=method,
        time_limit_seconds=time_limit or SolveOptions.time_limit_seconds,
        iterations=iterations,
        seed=seed,
        allow_partial=allow_partial,
    )
