"""What is expected of the day as a whole, and of each station's whole order."""

import great_expectations.expectations as gxe

from data_contracts.contract import Contract, Rule, blocking_rule, waivable_rule, warning_rule
from data_contracts.records import NO_ORDERS
from models.day import MAX_PRODUCTS, MAX_STATIONS


def _has_rows(table: str, message: str) -> Rule:
    return blocking_rule(
        f"there are {table}",
        gxe.ExpectColumnValuesToBeBetween(column=table, min_value=1),
        message,
        where=lambda day: day["sources_were_read"] and not (table == "orders" and day["has_tanks"]),
    )


DAY_SIZE = Contract(
    "day_size",
    _has_rows("depots", "The depots table has no rows. List a depot in inputs/depots.csv."),
    _has_rows("stations", "The stations table has no rows. List them in inputs/stations.csv."),
    _has_rows("vehicles", "The vehicles table has no rows. List them in inputs/vehicles.csv."),
    _has_rows(
        "orders",
        f"{NO_ORDERS} {{delivery_date}}. Add them to inputs/orders/ or the order "
        "database, or choose another date.",
    ),
    blocking_rule(
        "some order line is valid",
        gxe.ExpectColumnValuesToBeBetween(column="valid_orders", min_value=1),
        "Every order line for {delivery_date} is invalid, so there is nothing to plan even in "
        "part. Correct the lines, which `fuelroute check --date {delivery_date}` lists.",
        where=lambda day: day["orders"] and day["allow_partial"],
    ),
    blocking_rule(
        "the number of stations is within the limit",
        gxe.ExpectColumnValuesToBeBetween(column="stations_ordering", max_value=MAX_STATIONS),
        "{stations_ordering:,} stations order for {delivery_date}, and the limit is "
        f"{MAX_STATIONS:,} a day. Plan each region in a workspace of its own.",
    ),
    blocking_rule(
        "the number of products is within the limit",
        gxe.ExpectColumnValuesToBeBetween(column="products_ordered", max_value=MAX_PRODUCTS),
        "{products_ordered:,} products are ordered for {delivery_date}, and the limit is "
        f"{MAX_PRODUCTS}. List other spellings of a product as its aliases in products.csv.",
    ),
)

COMPARTMENT_FEASIBILITY = Contract(
    "compartment_feasibility",
    waivable_rule(
        "each station's order can be loaded on a truck that may serve it",
        gxe.ExpectColumnValuesToBeNull(column="reason"),
        "{source}: {detail} ({reason})",
    ),
)

STATION_DEMAND = Contract(
    "station_demand",
    warning_rule(
        "each station's litres are near its history",
        gxe.ExpectColumnValuesToBeBetween(column="surprise", max_value=1),
        "{source}: station {station_id} orders {litres:, litres}, far from its history: the "
        "usual is {usual_litres:,.0f (litres)} over {history_days} days. "
        "Check for a slipped zero.",
    ),
)

DEMAND_TOTALS = Contract(
    "demand_totals",
    blocking_rule(
        "litres loaded equal litres in the source",
        gxe.ExpectColumnValuesToBeBetween(column="litres_astray", max_value=0.01),
        "The source has {source_litres:,.12g litres} for {delivery_date}, but "
        "{loaded_litres:,.12g (litres)} were loaded. "
        "Run again; if they still differ, report a bug.",
    ),
    waivable_rule(
        "the fleet's capacity covers the day's litres",
        gxe.ExpectColumnValuesToBeBetween(column="spare_litres", min_value=0),
        "The orders for {delivery_date} need {loadable_litres:, litres} of capacity, but the "
        "trucks available that day in {vehicles_file} carry {capacity_litres:, (litres)} "
        "on all their trips. Add trucks or trips to serve them all. (fleet_exhausted)",
    ),
    warning_rule(
        "the day's litres are near its history",
        gxe.ExpectColumnValuesToBeBetween(column="surprise", max_value=1),
        "The orders for {delivery_date} total {litres:, litres}, far from the history: the "
        "usual is {usual_litres:,.0f (litres)} over {history_days} days. "
        "Check for a slipped zero, a wrong unit or a missing file.",
    ),
)

# Asked only without the setting.
HOLIDAYS = Contract(
    "holidays",
    warning_rule(
        "nothing names holidays",
        gxe.ExpectColumnValuesToBeNull(column="holiday_column"),
        "{source}: {holiday_column} has PH, but no day is taken for a holiday. Set holidays in "
        'fuelroute.toml to a country, a region or dates, as in holidays = "DE-BY".',
    ),
)
