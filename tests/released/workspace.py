"""Workspaces that the releases wrote, on which every migration is tested.

Release c5d3e7b wrote format version 2, by `fuelroute plan --direct --method fja` for three days:

- 2026-01-05 is complete: 4,000 and 1,000 litres. Its file of orders was then archived.
- 2026-01-06 is partial: 2,000 litres delivered, and 500 for an unknown station set aside.
- 2026-01-07 is refused, as its only order is for that station.

Release 5d96f5c wrote format version 6, on the road of tests/days.py:

- 2026-01-05 brings 7,000 litres to S10's tank, and 1,500 to S20 on a locked trip. It was replanned
  at 06:10 for an order of 25,000 litres, which is left out as too large.
- 2026-01-06 is refused, as its only order is for an unknown station.

The archives leave out reports/ and analytics.duckdb, which holds absolute paths.
"""

import tarfile
from pathlib import Path

from connectors.workspace import Workspace


def released_workspace(root, version=2):
    with tarfile.open(Path(__file__).with_name(f"format-{version}.tar.xz")) as archive:
        for member in archive:
            if member.isfile():
                (root / member.name).parent.mkdir(parents=True, exist_ok=True)
                (root / member.name).write_bytes(archive.extractfile(member).read())
    return Workspace.open(root)
