"""Times every view: python -m benchmarks.views WORKSPACE"""

import argparse
import sys
import time
from pathlib import Path

from connectors.views.analytics import query
from connectors.views.catalogue import VIEWS
from connectors.workspace import Workspace

TARGET_SECONDS = 1.0


def time_views(workspace: Workspace) -> dict[str, float]:
    """Seconds to bind each view and fetch all its rows, the way `fuelroute sql` does."""
    seconds = {}
    for view in VIEWS:
        started = time.perf_counter()
        query(workspace, f"select * from {view.name}")
        seconds[view.name] = time.perf_counter() - started
    return seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workspace", type=Path)
    workspace = Workspace.open(parser.parse_args().workspace)
    ((days, runs),) = query(
        workspace, "select count(distinct delivery_date), count(*) from runs"
    ).rows
    seconds = time_views(workspace)
    print(f"{days} days, {runs} runs\n\n| view | seconds |\n| --- | --- |")
    for name in sorted(seconds, key=seconds.__getitem__, reverse=True):
        print(f"| {name} | {seconds[name]:.2f} |")
    return int(max(seconds.values()) >= TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
