"""The columns of named drivers' stored duties, and of the views that add them up."""

from data_contracts.columns import DELIVERY_DATE, Column, Table
from data_contracts.run_columns import run_table

_DRIVER_ID = Column("driver_id", "text", "The driver.")
_ENDS = (
    Column("starts_at", "timestamp", "Local time of first leaving home."),
    Column("ends_at", "timestamp", "Local time of last reaching home."),
)
_HOURS = (
    Column("duty_hours", "number", "From each duty's start to its end."),
    Column("work_hours", "number", "That less the planned breaks."),
    Column("driving_hours", "number", "The part of the work that is on the road."),
)
_COUNTS = (
    Column("duties", "integer", "Shifts worked."),
    Column("timed_duties", "integer", "Those with any actual time. The others count as planned."),
)

# A plan stores these as planned, and a reconciliation as they went. Only the views show them.
DRIVER_DUTIES = run_table(
    "driver_duties",
    "a named driver's duty",
    _DRIVER_ID,
    Column("vehicle_id", "text", "The vehicle."),
    Column("vehicle_number", "integer", "Which of its trucks."),
    *_ENDS,
    *_HOURS,
    Column("has_actual_times", "boolean", "Whether any record of the duty has a time."),
    Column("plan_run_id", "text", "The plan that was reconciled; null in a plan's own rows."),
)

DRIVER_DAYS = Table(
    "driver_days",
    "a named driver on a planned day, with actual times where there are any",
    (DELIVERY_DATE, _DRIVER_ID, *_ENDS, *_HOURS, *_COUNTS),
)

DRIVER_WEEKS = Table(
    "driver_weeks",
    "a named driver in a week",
    (
        Column("week_start", "date", "The Monday of the duties' delivery dates."),
        _DRIVER_ID,
        *_HOURS,
        *_COUNTS,
    ),
)
