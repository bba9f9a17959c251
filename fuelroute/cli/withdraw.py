"""fuelroute withdraw"""

from datetime import date
from pathlib import Path
from typing import Annotated

from fuelroute.cli import flags
from fuelroute.cli.exits import fail_if_any, plain_failures
from fuelroute.terminal.text import print_messages, print_sentence, stdout


def withdraw(
    delivery_date: Annotated[date, flags.date_flag("--date", "The day to cancel.")],
    folder: flags.WorkspaceFlag = Path(),
) -> None:
    """Take a day's plan and its remembered orders out of use."""
    with plain_failures():
        from connectors.workspace import Workspace
        from flows.mirroring import mirror_faults
        from flows.withdrawal import withdraw_day

        workspace = Workspace.open(folder)
        warnings = withdraw_day(workspace, delivery_date)
        console = stdout()
        print_sentence(console, f"{delivery_date}: withdrawn. History keeps its runs.", "bold")
        print_sentence(
            console,
            "Scheduled runs and backfills now pass it by. If its sources have orders, "
            f"`fuelroute plan --date {delivery_date}` plans it again.",
        )
        print_messages(console, warnings, "warning")
        fail_if_any(mirror_faults(workspace))
