"""The columns of the views that set what happened beside the plans."""

from data_contracts.actuals import STOP_ACTUALS
from data_contracts.columns import DELIVERY_DATE, Column, Table

_CUSTOMER = Column("customer", "text", "The station's customer, as stations now has it.")
_STATION_ID = STOP_ACTUALS.column("station_id")
_TRUCK = tuple(map(STOP_ACTUALS.column, ("vehicle_id", "vehicle_number")))

VISIT_ACTUALS = Table(
    "visit_actuals",
    "a visit, planned or made, with its products together",
    (
        DELIVERY_DATE,
        _STATION_ID,
        _CUSTOMER,
        *_TRUCK,
        *map(
            STOP_ACTUALS.column, ("route_id", "stop_number", "planned_litres", "delivered_litres")
        ),
        Column("is_in_full", "boolean", "No product was short or missed. Null if unconfirmed."),
        Column("is_on_time", "boolean", "Unloading began in its window. Null if no time is known."),
        *map(STOP_ACTUALS.column, ("minutes_late", "planned_unloads_at", "unloaded_at")),
        STOP_ACTUALS.column("slip_minutes"),
        Column("planned_unloading_minutes", "number", "How long unloading was to take."),
        Column("unloading_minutes", "number", "How long it took."),
    ),
)

DUTY_ACTUALS = Table(
    "duty_actuals",
    "a truck's planned shift on a day that has been reconciled",
    (
        DELIVERY_DATE,
        Column("vehicle_id", "text", "The vehicle that was planned."),
        Column("vehicle_number", "integer", "Which of its trucks."),
        Column("shift_number", "integer", "Which of the truck's shifts that day, from 1."),
        Column("driver_id", "text", "The driver of its last trip; null if none is named."),
        Column("trips", "integer", "Trips planned."),
        Column("planned_litres", "integer", "Litres that they were to deliver."),
        Column("loaded_litres", "integer", "Litres on their bills of lading."),
        Column("delivered_litres", "integer", "Litres on the records of their stops."),
        Column("planned_starts_at", "timestamp", "Local time at which the duty was to start."),
        Column("planned_ends_at", "timestamp", "Local time at which the truck was to be home."),
        Column("start_slip_minutes", "number", "How much later than planned it first loaded."),
        Column(
            "end_slip_minutes", "number", "How much later it left its last stop that has a time."
        ),
        Column("planned_hours", "number", "From the planned start to the planned end."),
        Column(
            "actual_hours",
            "number",
            "The same, with each end moved by its slip. Null if the work was far from the plan.",
        ),
    ),
)

_RATES = (
    Column("visits", "integer", "Visits planned."),
    Column("confirmed_visits", "integer", "Those that are known to have been made or missed."),
    Column("timed_visits", "integer", "Those that were made at a known time."),
    Column("on_time_rate", "number", "The share of timed visits that were on time, from 0 to 1."),
    Column("in_full_rate", "number", "The share of confirmed visits that were in full."),
    Column(
        "on_time_in_full_rate",
        "number",
        "The share of confirmed visits that were in full and not late. Null if none is timed.",
    ),
    Column("planned_litres", "integer", "Litres planned for the confirmed visits."),
    Column("delivered_litres", "integer", "Litres that they delivered."),
    Column("mean_slip_minutes", "number", "How much later than planned they were, on average."),
)

# Each is sql/templates/service.sql, grouped by these columns.
SERVICE_KEYS = {
    Table(f"service_by_{name}", one_row_is, (*keys, *_RATES)): tuple(k.name for k in keys)
    for name, one_row_is, keys in (
        ("day", "a day's planned visits", (DELIVERY_DATE,)),
        ("station", "a station's planned visits, on all reconciled days", (_STATION_ID, _CUSTOMER)),
        ("customer", "a customer's planned visits, on all reconciled days", (_CUSTOMER,)),
        ("truck", "the planned visits that fell to a truck, on all reconciled days", _TRUCK),
    )
}
