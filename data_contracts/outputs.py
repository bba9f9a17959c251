"""The columns of a plan's tables, and the list of all that a run stores."""

from data_contracts.actuals import ACTUAL_TABLES
from data_contracts.columns import DELIVERY_DATE, Column
from data_contracts.drivers import DRIVER_DUTIES
from data_contracts.inputs import DAY_TABLES, PROVENANCE, READINGS, SALES
from data_contracts.run_columns import BUYING, ORDER_ID, STATION_ID, run_table
from data_contracts.side_tables import SIDE_TABLES

_ROUTE_ID = Column("route_id", "text", "The trip; unique within a run.")
_STOP_NUMBER = Column("stop_number", "integer", "The stop's place on the trip, from 1.")
_COMPARTMENT = Column("compartment_number", "integer", "From 1, as listed for the vehicle.")

DAYS = run_table(
    "days",
    "a day",
    Column(
        "status", "text", "complete, or partial when orders that are not optional were left out."
    ),
    Column("method", "text", "fja or best, or by_hand if it was changed on the board."),
    Column("objective", "text", "total_cost or fleet_then_distance."),
    Column("vehicles_used", "integer", "Trucks that make a trip, in however many shifts."),
    Column(
        "litres_ordered", "integer", "Litres delivered or left out, skipped optional orders too."
    ),
    Column("litres_delivered", "integer", "Litres on all trips."),
    Column("distance_km", "number", "Km of all trips."),
    Column("fixed_cost", "number", "Fixed costs of the trucks used, and of the shifts worked."),
    Column("total_cost", "number", "Fixed, trip, km and hourly costs, and the price_premium."),
    Column("lower_bound", "number", "A proven bound on total_cost, or null."),
    Column("is_optimal", "boolean", "Whether it is proven that no plan is better."),
    Column("solve_seconds", "number", "Time spent solving."),
    Column("published_at_utc", "timestamp", "When the plan was published."),
    *BUYING,
)

ROUTES = run_table(
    "routes",
    "a trip",
    _ROUTE_ID,
    Column("vehicle_id", "text", "The vehicle."),
    Column("vehicle_number", "integer", "Which of the vehicle's identical trucks, from 1."),
    Column("trip_number", "integer", "The trip's place in the truck's day, from 1."),
    Column("depot_id", "text", "Where the trip loads."),
    Column("distance_km", "number", "Km driven from starts_at to returns_at."),
    Column("litres", "integer", "Litres loaded."),
    Column(
        "fixed_cost",
        "number",
        "The truck's fixed cost on its first trip, and the shift_cost on each shift's first trip.",
    ),
    Column("total_cost", "number", "The trip's cost, with its fixed_cost."),
    Column("loads_at", "timestamp", "Local time at which loading starts."),
    Column("departs_at", "timestamp", "Local time of leaving the depot."),
    Column("returns_at", "timestamp", "Local time of arrival at end_depot_id."),
    Column("end_depot_id", "text", "Where the trip ends: where the next one loads, or home."),
    Column(
        "starts_at",
        "timestamp",
        "Local time of leaving home, if a shift's first trip loads elsewhere. Otherwise loads_at.",
    ),
    *BUYING,
    Column("shift_number", "integer", "The shift's place among the truck's that day, from 1."),
    Column("driver_id", "text", "The shift's driver; null if it names none."),
)

STOPS = run_table(
    "stops",
    "a visit",
    _ROUTE_ID,
    _STOP_NUMBER,
    STATION_ID,
    Column("leg_km", "number", "Km from the stop before, or from the depot."),
    Column("litres", "integer", "Litres unloaded."),
    Column("arrives_at", "timestamp", "Local time of arrival."),
    Column("unloads_at", "timestamp", "Local time at which unloading starts, after any wait."),
    Column("leaves_at", "timestamp", "Local time of leaving."),
    Column("earliest_at", "timestamp", "When the window for unloads_at opens; null for no limit."),
    Column("latest_at", "timestamp", "When it closes; null for no limit."),
    Column(
        "standalone_cost",
        "number",
        "The trip, km and hourly costs of serving this stop alone, by this truck from this depot.",
    ),
    Column(
        "short_litres",
        "integer",
        "What a replan found the stop to lack, and took off its litres; otherwise null.",
    ),
)

LOADS = run_table(
    "loads",
    "a compartment on a trip",
    _ROUTE_ID,
    _COMPARTMENT,
    Column("capacity_litres", "integer", "What the compartment can hold."),
    Column("product", "text", "The product loaded; null if the compartment is empty."),
    Column("litres", "integer", "Litres loaded."),
)

DROPS = run_table(
    "drops",
    "a compartment's delivery to a station",
    _ROUTE_ID,
    _STOP_NUMBER,
    STATION_ID,
    _COMPARTMENT,
    Column("product", "text", "The product unloaded."),
    Column("litres", "integer", "Litres unloaded."),
)

UNSERVED = run_table(
    "unserved",
    "an order line left out",
    STATION_ID,
    Column("product", "text", "The product ordered."),
    Column("litres", "integer", "Litres left out. An invalid line's may be negative, or null."),
    Column(
        "reason",
        "text",
        "too_large, compartments, weight, access, time_window, too_far, fleet_exhausted, supply, "
        "already_loaded, left_off, invalid_order, or skipped for an optional order.",
    ),
    Column("detail", "text", "The cause and what to do about it."),
    ORDER_ID,
)

PHASES = run_table(
    "phases",
    "a solver phase",
    Column("phase_number", "integer", "The phase's place in the run, from 1."),
    Column("phase", "text", "The phase's name."),
    Column("status", "text", "optimal, feasible, time_limit, infeasible, no_solution or skipped."),
    Column("objective_value", "number", "The phase's own objective."),
    Column("seconds", "number", "Time spent in the phase."),
    Column("total_cost", "number", "Cost of the best plan after the phase, once there is one."),
    Column("distance_km", "number", "Km of that plan."),
    Column("detail", "text", "More on how the phase ended."),
)

CONTRACT_RESULTS = run_table(
    "contract_results",
    "an expectation",
    Column("contract", "text", "The suite that holds the expectation."),
    Column("expectation", "text", "What is expected."),
    Column("severity", "text", "blocking or warning."),
    Column("passed", "boolean", "Whether the day met the expectation."),
    Column("failing_rows", "integer", "How many input rows did not; or stations, days or sources."),
    Column("detail", "text", "One line for each fault: file, row, cause and remedy."),
)

SITES = run_table(
    "sites",
    "a depot, or a station that ordered",
    Column("site_id", "text", "The depot's or station's ID."),
    Column("kind", "text", "depot or station."),
    Column("name", "text", "The site's name."),
    Column("latitude", "number", "Degrees north, given or geocoded."),
    Column("longitude", "number", "Degrees east, given or geocoded."),
    Column("schematic_x_km", "number", "A layout from the distances, if coordinates are missing."),
    Column("schematic_y_km", "number", "The other axis of that layout."),
)

ROUTE_SHAPES = run_table(
    "route_shapes",
    "a trip's path along the roads, when a router measured it",
    _ROUTE_ID,
    Column("geometry", "text", "A GeoJSON LineString."),
)

BREAKS = run_table(
    "breaks",
    "a driver's break",
    Column("route_id", "text", "The trip. A break before loading belongs to the trip that loads."),
    Column("starts_at", "timestamp", "Local time at which the break starts."),
    Column("ends_at", "timestamp", "Local time at which it ends."),
)

ORDER_DELIVERIES = run_table(
    "order_deliveries",
    "an order line on a trip",
    ORDER_ID,
    STATION_ID,
    Column("product", "text", "The product delivered."),
    _ROUTE_ID,
    Column("litres", "integer", "The line's litres on this trip. Each litre is in one row."),
)

LEFT_ABOARD = run_table(
    "left_aboard",
    "a compartment with fuel that was loaded and is not delivered, as a replan found",
    Column("route_id", "text", "The trip. It is not in routes if it broke down before any stop."),
    _COMPARTMENT,
    Column("product", "text", "The product."),
    Column("litres", "integer", "Litres still aboard. They are not in loads."),
    Column("capacity_litres", "integer", "What the compartment can hold."),
    Column("vehicle_id", "text", "The vehicle."),
    Column("vehicle_number", "integer", "Which of the vehicle's trucks."),
    Column("trip_number", "integer", "The trip's place in the truck's day, from 1."),
    Column("depot_id", "text", "Where the fuel was loaded."),
    Column("loads_at", "timestamp", "Local time at which loading started."),
)


TANK_FORECASTS = run_table(
    "tank_forecasts",
    "a tank on a day",
    STATION_ID,
    Column("product", "text", "The tank's product."),
    Column("tank_id", "text", "The tank's own ID, if it has one."),
    Column("capacity_litres", "integer", "The safe fill."),
    Column("safety_litres", "integer", "The stock to stay above."),
    Column(
        "reason",
        "text",
        "Why its station has an order: due, optional, locked, on_its_way, or ordered for an "
        "ordinary one. Or why not: not_due, no_service or no_forecast.",
    ),
    Column("alert", "text", "Why someone must look at the tank, and what to do; or null."),
    Column("read_at", "timestamp", "Local time of the reading that the stock is projected from."),
    Column("read_litres", "integer", "The stock then."),
    Column("opening_litres", "integer", "The stock expected as the day starts."),
    Column("forecast_litres", "integer", "The sales forecast for the day."),
    Column("error_litres", "integer", "That forecast's standard deviation."),
    Column("reaches_safety_at", "timestamp", "When it would, with no delivery on the day."),
    Column("runs_out_at", "timestamp", "When it would be empty; null if over 90 days on."),
    Column("unloads_at", "timestamp", "Local time of the day's first delivery; null if none."),
    Column("litres_delivered", "integer", "The tank's share of the day's deliveries."),
    Column("litres_before", "integer", "The stock expected then, or else as the day starts."),
    Column("litres_after", "integer", "That plus the litres delivered."),
    Column("lasts_until", "timestamp", "When it would be empty, with the day's deliveries."),
)


OUTPUT_TABLES = (
    DAYS,
    ROUTES,
    STOPS,
    LOADS,
    DROPS,
    UNSERVED,
    PHASES,
    CONTRACT_RESULTS,
    SITES,
    ROUTE_SHAPES,
    BREAKS,
    ORDER_DELIVERIES,
    TANK_FORECASTS,
    LEFT_ABOARD,
)

# Columns that the runs of an earlier format lack. Each is the column named, a number or null.
ADDED_COLUMNS: dict[str, dict[str, str | int | None]] = {
    "days": {"product_cost": None, "price_premium": None},
    "routes": {
        "end_depot_id": "depot_id",
        "starts_at": "loads_at",
        "product_cost": None,
        "price_premium": None,
        "shift_number": 1,
        "driver_id": None,
    },
    "stops": {
        "earliest_at": None,
        "latest_at": None,
        "standalone_cost": None,
        "short_litres": None,
    },
    "unserved": {"order_id": None},
    "changed_stops": dict.fromkeys(
        ("old_shift_number", "shift_number", "old_driver_id", "driver_id")
    ),
    "changed_sheets": {"shift_number": None},
    "run": dict.fromkeys(("replaced_run_id", "replanned_at", "trucks_out", "holidays", "draft_id")),
}

RUN = run_table(
    "run",
    "a run",
    Column("scenario", "text", "The scenario's name; null for a real run."),
    Column("outcome", "text", "published, refused, withdrawn, or checked for a check alone."),
    Column("finished_at_utc", "timestamp", "When the run was recorded."),
    Column("load_id", "integer", "The pull that read the run's inputs; null if it was refused."),
    Column("messages", "text", "Why the run was refused, one line for each cause."),
    Column("options", "text", "The method, limits and seed, as JSON."),
    Column("settings", "text", "The settings in force, as JSON, without secrets."),
    Column("distances_file", "text", "The copy of the distance table, within the workspace."),
    Column("durations_file", "text", "The copy of the duration table, within the workspace."),
    Column("fuelroute_version", "text", "The version of fuelroute that made the run."),
    Column("replaced_run_id", "text", "The run whose plan this one replaced or withdrew."),
    Column("replanned_at", "timestamp", "The local time from which a replan applies."),
    Column("trucks_out", "text_list", "The trucks that were out of service, as in Rigid #2."),
    Column("holidays", "text_list", "The dates that were taken for holidays, as in 2026-12-25."),
    Column("draft_id", "text", "The draft that was published from the board; otherwise null."),
)

KEPT_INPUTS = tuple(
    table.with_columns(
        *PROVENANCE,
        Column("run_id", "text", "The run that used the row."),
        *([DELIVERY_DATE] if table.scope == "in_force" else []),
    )
    for table in DAY_TABLES
)
# Every run looks at weeks of these, so they are copied once for the views, and not with each run.
COPIED_INPUTS = tuple(table.with_columns(*PROVENANCE) for table in (READINGS, SALES))

RUN_FOLDER_TABLES = (RUN, *OUTPUT_TABLES, *SIDE_TABLES, *KEPT_INPUTS, *ACTUAL_TABLES, DRIVER_DUTIES)

# Every run has a file for these. A table added since has one only if it has rows.
_FORMAT_2_TABLES = (
    *("run", "days", "routes", "stops", "loads", "drops", "unserved", "phases", "sites"),
    *("contract_results", "route_shapes", "orders", "depots", "stations", "vehicles", "products"),
)
ADDED_TABLES = tuple(t.name for t in RUN_FOLDER_TABLES if t.name not in _FORMAT_2_TABLES)
