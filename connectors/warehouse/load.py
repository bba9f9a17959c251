"""What a pull hands on to the steps after it."""

from dataclasses import dataclass
from datetime import date

# How far back a day's orders are compared with earlier ones: eight of each weekday.
HISTORY_DAYS = 56


@dataclass(frozen=True)
class StoredMatrix:
    """`stored_as` is the path, within the workspace, of our copy of the user's `source_file`."""

    source_file: str
    stored_as: str


@dataclass(frozen=True)
class WarehouseLoad:
    """The sources as one pull found them. Later pulls do not change it.

    With `has_other_fleet`, its vehicles came from a scenario's file, not from inputs/.
    `has_records` tells whether there are any deliveries or loadings.
    """

    load_id: int
    first_date: date
    last_date: date
    distances: StoredMatrix | None = None
    durations: StoredMatrix | None = None
    has_other_fleet: bool = False
    has_records: bool = False
