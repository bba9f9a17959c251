"""fuelroute report"""

from datetime import date
from pathlib import Path
from typing import Annotated

from fuelroute.cli import flags
from fuelroute.cli.exits import fail_if_any, plain_failures
from fuelroute.terminal.text import print_line, print_messages, stdout


def report(
    delivery_date: Annotated[date, flags.date_flag("--date", "A day with a published plan.")],
    folder: flags.WorkspaceFlag = Path(),
) -> None:
    """Write a published day's report again."""
    with plain_failures():
        from connectors.report.writing import write_report
        from connectors.workspace import Workspace
        from flows.mirroring import mirror_faults

        workspace = Workspace.open(folder)
        written = write_report(workspace, delivery_date)
        print_messages(stdout(), written.warnings, "warning")
        print_line(stdout(), f"Report: {written.page}")
        fail_if_any(mirror_faults(workspace))
