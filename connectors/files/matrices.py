"""Reads a distance or duration table."""

import csv
from typing import Literal

import numpy as np

from connectors.files.settings import FileSettings
from connectors.files.snapshot import Snapshot
from data_contracts.records import Matrix


def read_matrix(
    snapshot: Snapshot, name: Literal["distances", "durations"], settings: FileSettings
) -> Matrix:
    """Km or minutes. A cell that cannot be read refuses the whole table."""
    header, *rows = csv.reader(snapshot.content.decode().splitlines())
    by_site = {row[0]: [float(cell or "nan") for cell in row[1:]] for row in rows}
    return Matrix(snapshot.name, tuple(header[1:]), np.array([by_site[s] for s in header[1:]]))
