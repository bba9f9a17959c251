"""What is expected of each order line, of the locks, and of trips made by hand."""

import great_expectations.expectations as gxe

from data_contracts import inputs
from data_contracts.contract import Contract, Effect, blocking_rule, waivable_rule, warning_rule
from data_contracts.suites.cells import contract_for
from models.ranges import MAX_LINE_LITRES

ORDERS = contract_for(
    inputs.ORDERS,
    waivable_rule(
        "stations are known",
        gxe.ExpectColumnValuesToBeInSet(column="station_id", value_set={"$PARAMETER": "stations"}),
        "{source}: station {station_id} is not in {stations_file}.",
        where=lambda line: line["stations_file"],
    ),
    waivable_rule(
        "products are known",
        gxe.ExpectColumnValuesToBeInSet(column="product", value_set={"$PARAMETER": "products"}),
        "{source}: product {product} is not a name or alias in {products_file}.",
    ),
    warning_rule(
        "no two products have nearly the same name",
        gxe.ExpectColumnValuesToBeNull(column="lookalike"),
        '{source}: "{product}" is planned as another product than "{lookalike}", in other '
        "compartments. Spell them alike, or list your products in products.csv.",
    ),
    waivable_rule(
        "litres are positive",
        gxe.ExpectColumnValuesToBeBetween(
            column="whole_litres", min_value=1, max_value=MAX_LINE_LITRES
        ),
        "{source}: station {station_id} orders {litres:litres} of {product}. "
        f"Give litres from 1 to {MAX_LINE_LITRES:,}, or delete the row.",
        where=lambda line: line["whole_litres"] or line["max_litres"] is None,
    ),
    waivable_rule(
        "max_litres are positive",
        gxe.ExpectColumnValuesToBeBetween(
            column="whole_max_litres", min_value=1, max_value=MAX_LINE_LITRES
        ),
        "{source}: station {station_id} has max_litres {max_litres} for {product}. "
        f"Give 1 to {MAX_LINE_LITRES:,}, or leave it blank for exactly the litres.",
    ),
    waivable_rule(
        "max_litres are at least the litres",
        gxe.ExpectColumnPairValuesAToBeGreaterThanB(
            column_A="whole_max_litres",
            column_B="whole_litres",
            or_equal=True,
            ignore_row_if="either_value_is_missing",
        ),
        "{source}: station {station_id} orders {litres:litres} of {product}, which is more "
        "than its max_litres of {max_litres:(litres)}. Correct one of them.",
        where=lambda line: line["whole_max_litres"] > 0,
    ),
    warning_rule(
        "litres are whole",
        gxe.ExpectColumnValuesToBeBetween(column="litres_rounded_off", max_value=1e-6),
        "{source}: {litres} litres of {product} for station {station_id} are rounded to "
        "{whole_litres}. Give whole litres.",
        where=lambda line: line["whole_litres"] >= 1,
    ),
    waivable_rule(
        "dated windows do not end before they start",
        gxe.ExpectColumnValuesToBeNull(column="backward_window"),
        "{source}: station {station_id} has a window {backward_window}, which ends before it "
        "starts. Correct it: a window past midnight ends on the next date.",
    ),
    waivable_rule(
        "dated windows are within reach of the delivery date",
        gxe.ExpectColumnValuesToBeNull(column="window_out_of_reach"),
        "{source}: station {station_id} has a window {window_out_of_reach}, which no truck "
        "that sets out on {delivery_date} can meet. Correct the window or the delivery_date.",
    ),
    warning_rule(
        "no line is repeated within a file",
        gxe.ExpectCompoundColumnsToBeUnique(
            column_list=["station_id", "product"],
            ignore_row_if="any_value_is_missing",
        ),
        "{namesakes}: station {station_id} orders {product} more than once, and the lines "
        "are summed to {summed_litres:, litres}. Delete any that is a repeat.",
        where=lambda line: line["is_summed"],
    ),
    waivable_rule(
        "no order is in two files",
        gxe.ExpectColumnValuesToBeNull(column="rivals"),
        "{rivals}: station {station_id} orders {product} in more than one file. Remove the "
        "one that is out of date, or give each order its own order_id.",
    ),
    effect=Effect.BLOCKS_UNLESS_PARTIAL,
)

NUMBERS_AGREE = blocking_rule(
    "a truck has one number",
    gxe.ExpectColumnPairValuesToBeEqual(column_A="vehicle_number", column_B="named_number"),
    "{source}: the truck is {vehicle_id} #{named_number}, but vehicle_number is "
    "{vehicle_number}. Give the number once.",
    where=lambda row: row["named_number"],
)

# The solver tests whether locks keep the rules of a trip.
LOCKS = contract_for(inputs.LOCKS, NUMBERS_AGREE)
# Evaluating a trip names its unknown IDs as violations, so they are not refused here.
TRIPS = Contract("trips", *(rule for rule in LOCKS.rules if not rule.parameter))
