"""The columns of the tables that a reconciliation publishes."""

from data_contracts.columns import Column
from data_contracts.run_columns import STATION_ID, run_table

_PRODUCT = Column("product", "text", "The product.")
_ROUTE_ID = Column("route_id", "text", "The planned trip; null if there is none.")
_TRUCK = (
    Column("vehicle_id", "text", "The vehicle that the records name, or else the planned one."),
    Column("vehicle_number", "integer", "Which of its trucks, if that is known."),
)
_ARRIVED_AT = Column("arrived_at", "timestamp", "Local time at which the truck really arrived.")
_LEFT_AT = Column("left_at", "timestamp", "Local time at which it left.")
_PLAN_RUN_ID = Column("plan_run_id", "text", "The run of the plan; null if the day has none.")

STOP_ACTUALS = run_table(
    "stop_actuals",
    "a product at a stop, planned or made",
    STATION_ID,
    _PRODUCT,
    _ROUTE_ID,
    Column("planned_litres", "integer", "Litres that were to be unloaded; 0 if unplanned."),
    Column("delivered_litres", "integer", "Litres really unloaded; null if unconfirmed."),
    Column("outcome", "text", "delivered, short, over, missed, unplanned or unconfirmed."),
    Column(
        "minutes_late",
        "number",
        "How long after latest_at unloading began, or with no window, after the day's end. "
        "0 is on time. Null if no fuel came, or no time is known.",
    ),
    Column("stop_number", "integer", "The stop's place on the planned trip."),
    *_TRUCK,
    Column("planned_unloads_at", "timestamp", "Local time at which unloading was to start."),
    Column("latest_at", "timestamp", "When the window for that closed; null for no limit."),
    _ARRIVED_AT,
    Column("unloaded_at", "timestamp", "Local time at which unloading really started."),
    _LEFT_AT,
    Column("slip_minutes", "number", "How much later than planned; negative if earlier."),
    Column(
        "replanned_litres",
        "integer",
        "Those of planned_litres that a replan found lacking, and put on another trip or left out.",
    ),
    _PLAN_RUN_ID,
)

LOAD_ACTUALS = run_table(
    "load_actuals",
    "a product on a trip, planned or loaded",
    Column("depot_id", "text", "The depot that the records name, or else the planned one."),
    _PRODUCT,
    _ROUTE_ID,
    Column("planned_litres", "integer", "Litres that were to be loaded; 0 if unplanned."),
    Column("loaded_litres", "integer", "Litres really loaded; null if unconfirmed."),
    Column("outcome", "text", "As in stop_actuals: delivered means loaded as planned."),
    *_TRUCK,
    Column("document_id", "text", "The bill of lading, or several with commas between."),
    Column("planned_loads_at", "timestamp", "Local time at which loading was to start."),
    _ARRIVED_AT,
    Column("loaded_at", "timestamp", "Local time at which loading really started."),
    _LEFT_AT,
    Column("slip_minutes", "number", "How much later than planned; negative if earlier."),
    _PLAN_RUN_ID,
)

DISCREPANCIES = run_table(
    "discrepancies",
    "something in a day's deliveries or loadings that does not add up",
    Column(
        "kind",
        "text",
        "more_than_loaded, wrong_product, unknown_station, unknown_depot, unknown_truck, or "
        "bad_row for one that could not be used in full.",
    ),
    Column("subject", "text", "The station, depot, truck or trip; null for a bad row."),
    Column("product", "text", "The product, if it is about one."),
    Column("detail", "text", "The file, the row, the cause and what to do about it."),
)

ACTUAL_TABLES = (STOP_ACTUALS, LOAD_ACTUALS, DISCREPANCIES)
