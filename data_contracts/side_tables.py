"""Tables that a run publishes beside its plan. They are views, but are not part of plans/."""

from data_contracts.columns import Column
from data_contracts.run_columns import BUYING, ORDER_ID, STATION_ID, run_table

CHANGED_STOPS = run_table(
    "changed_stops",
    "a stop that differs from the plan that was replaced",
    Column("change", "text", "The first that applies of added, removed, moved, resized, retimed."),
    STATION_ID,
    Column("old_route_id", "text", "The trip that it was on; null if it is added."),
    Column("route_id", "text", "The trip that it is on; null if it is removed."),
    Column("old_unloads_at", "timestamp", "Local time at which unloading was to start."),
    Column("unloads_at", "timestamp", "Local time at which it starts now."),
    Column("slip_minutes", "number", "How much later that is; negative if it is earlier."),
    Column("old_litres", "integer", "Litres that were to be unloaded."),
    Column("litres", "integer", "Litres unloaded now."),
    Column("old_shift_number", "integer", "The truck's shift that it was on."),
    Column("shift_number", "integer", "The shift that it is on. Another one counts as moved."),
    Column("old_driver_id", "text", "The driver who was to make it, if the roster named one."),
    Column("driver_id", "text", "The driver who makes it now. Another one counts as moved."),
)

CHANGED_SHEETS = run_table(
    "changed_sheets",
    "a sheet that differs from that of the plan that was replaced",
    Column("action", "text", "print, or discard if its shift or depot has no trip now."),
    Column("vehicle_id", "text", "The vehicle, for a driver's sheet."),
    Column("vehicle_number", "integer", "Which of the vehicle's trucks."),
    Column("depot_id", "text", "The depot, for a loading sheet."),
    Column("shift_number", "integer", "Which of the truck's shifts, for a driver's sheet."),
)

DELAYS = run_table(
    "delays",
    "a delay that this replan, or one that it builds on, was given",
    Column("vehicle_id", "text", "The vehicle."),
    Column("vehicle_number", "integer", "Which of the vehicle's trucks."),
    Column("said_at", "timestamp", "The local time of the replan that was given it."),
    Column("minutes", "number", "How far the truck was behind the times published until then."),
    Column("ready_at", "timestamp", "If it was not on a trip, when it could start one; else null."),
)

RECENT_SALES = run_table(
    "recent_sales",
    "a station's sales of a product on one of the seven days before a plan",
    Column("sales_date", "date", "The day."),
    STATION_ID,
    Column("product", "text", "The product."),
    Column("litres", "volume", "The volume sold, if the plan used that figure."),
)

PURCHASES = run_table(
    "purchases",
    "an ordered product at a terminal, on a day with prices or allocations",
    Column("depot_id", "text", "The terminal."),
    Column("product", "text", "The product."),
    Column("litres", "integer", "Litres lifted, with any that a broken-down truck has aboard."),
    Column("price_per_litre", "number", "The price in force; null if there is none."),
    *BUYING,
    Column("allocation_litres", "integer", "The limit on this product there; null for none."),
    Column("depot_allocation_litres", "integer", "The limit on all products there together."),
)

MISSED_ORDERS = run_table(
    "missed_orders",
    "an earlier day's missed or short order, as a plan found it",
    Column("ordered_for", "date", "The day for which it was first ordered."),
    STATION_ID,
    Column("product", "text", "The product ordered."),
    ORDER_ID,
    Column("litres", "integer", "The litres in question."),
    Column(
        "action",
        "text",
        "Still owed: named, added to this day, or held for a later one. Otherwise reissued, "
        "on_later_plan, too_small, expired, cancelled, made_good, or repeated in the day.",
    ),
    Column("detail", "text", "What was done, and why."),
    Column("source_file", "text", "The file that ordered it."),
    Column("source_row", "integer", "Its row there."),
)

LEARNED_TIMES = run_table(
    "learned_times",
    "a time that the plan took from the records, beside the stated one",
    Column("activity", "text", "unloading, loading, driving, or margin."),
    Column("site_id", "text", "The station or depot; null for driving and the margin."),
    Column("stated_minutes", "number", "service_minutes, loading_minutes, 60 of driving, or 0."),
    Column(
        "learned_minutes",
        "number",
        "What the plan used in their place. A margin_minutes in the settings overrides the margin.",
    ),
    Column("records", "integer", "The calls, legs or duties that it rests on, without outliers."),
    Column("stated_litres_per_minute", "number", "unloading_litres_per_minute, if it is given."),
    Column("learned_litres_per_minute", "number", "What the plan used in its place."),
)

CHANGE_TABLES = (CHANGED_STOPS, CHANGED_SHEETS)
SIDE_TABLES = (*CHANGE_TABLES, RECENT_SALES, PURCHASES, MISSED_ORDERS, LEARNED_TIMES, DELAYS)
