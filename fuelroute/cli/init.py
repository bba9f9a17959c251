"""fuelroute init"""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from fuelroute.cli import flags
from fuelroute.cli.exits import wrong_usage
from fuelroute.terminal.text import print_line, stdout

FIRST_EXAMPLE_DAY = "2026-01-05"
EXAMPLES = Path(__file__).parents[1] / "examples"


def _example_names() -> list[str]:
    return sorted(path.parent.name for path in EXAMPLES.glob("*/inputs"))


def _example(name: str | None) -> str | None:
    if name is not None and name not in _example_names():
        raise typer.BadParameter(f"choose {' or '.join(_example_names())}.")
    return name


def init(
    directory: Annotated[
        Path | None,
        typer.Argument(metavar="DIR", help="The folder to make. Default: the current one."),
    ] = None,
    example: Annotated[
        str | None,
        typer.Option(
            "--example",
            metavar="NAME",
            callback=_example,
            help=f"Fill it with an example: {' or '.join(_example_names())}.",
        ),
    ] = None,
    folder: flags.WorkspaceFlag = Path(),
) -> None:
    """Make a workspace, with templates or an example."""
    from connectors.new_workspace import copy_example, write_templates
    from connectors.publishing.repair import repair

    root = (folder / (directory or Path()).expanduser()).expanduser()
    first_date = "YYYY-MM-DD"
    try:
        if example:
            copy_example(EXAMPLES / example, root)
            first_date = FIRST_EXAMPLE_DAY
        else:
            write_templates(root)
    except FileExistsError as error:
        raise wrong_usage(
            f"{error.filename} exists, and init replaces nothing. Name a new folder."
        ) from None
    repair(flags.opened(root))
    console = stdout()
    print_line(console, f"Made the workspace {root.resolve()}.", "bold green")
    if not example:
        print_line(console, "Set timezone in fuelroute.toml, and fill in the files of inputs/.")
        print_line(console, "inputs/README.md explains their columns.")
    place = "" if root == Path() else f" --workspace {shlex.quote(str(root))}"
    command = "plan" if example else "check"
    print_line(console, f"Next: fuelroute {command}{place} --date {first_date}")
