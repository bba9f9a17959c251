"""What is expected of each order line."""

import great_expectations.expectations as gxe

from data_contracts import inputs
from data_contracts.contract import Effect, Rule
from data_contracts.suites.cells import contract_for
from models.ranges import MAX_LINE_LITRES

ORDERS = contract_for(
    inputs.ORDERS,
    Rule(
        "stations are known",
        Effect.BLOCKS_UNLESS_PARTIAL,
        gxe.ExpectColumnValuesToBeInSet(column="station_id", value_set={"$PARAMETER": "stations"}),
        "{source}: station {station_id} is not in {stations_file}.",
        where=lambda line: line["stations_file"],
    ),
    Rule(
        "products are known",
        Effect.BLOCKS_UNLESS_PARTIAL,
        gxe.ExpectColumnValuesToBeInSet(column="product", value_set={"$PARAMETER": "products"}),
        "{source}: product {product} is not a name or alias in {products_file}.",
    ),
    Rule(
        "no two products have nearly the same name",
        Effect.WARNS,
        gxe.ExpectColumnValuesToBeNull(column="lookalike"),
        '{source}: "{product}" is planned as another product than "{lookalike}", in other '
        "compartments. Spell them alike, or list your products in products.csv.",
    ),
    Rule(
        "litres are positive",
        Effect.BLOCKS_UNLESS_PARTIAL,
        gxe.ExpectColumnValuesToBeBetween(
            column="whole_litres", min_value=1, max_value=MAX_LINE_LITRES
        ),
        "{source}: station {station_id} orders {litres:litres} of {product}. "
        f"Give litres from 1 to {MAX_LINE_LITRES:,}, or delete the row.",
        where=lambda line: line["whole_litres"] or line["max_litres"] is None,
    ),
    Rule(
        "max_litres are positive",
        Effect.BLOCKS_UNLESS_PARTIAL,
        gxe.ExpectColumnValuesToBeBetween(
            column="whole_max_litres", min_value=1, max_value=MAX_LINE_LITRES
        ),
        "{source}: station {station_id} has max_litres {max_litres} for {product}. "
        f"Give 1 to {MAX_LINE_LITRES:,}, or leave it blank for exactly the litres.",
    ),
    Rule(
        "max_litres are at least the litres",
        Effect.BLOCKS_UNLESS_PARTIAL,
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
    Rule(
        "litres are whole",
        Effect.WARNS,
        gxe.ExpectColumnValuesToBeBetween(column="litres_rounded_off", max_value=1e-6),
        "{source}: {litres} litres of {product} for station {station_id} are rounded to "
        "{whole_litres}. Give whole litres.",
        where=lambda line: line["whole_litres"] >= 1,
    ),
    Rule(
        "dated windows do not end before they start",
        Effect.BLOCKS_UNLESS_PARTIAL,
        gxe.ExpectColumnValuesToBeNull(column="backward_window"),
        "{source}: station {station_id} has a window {backward_window}, which ends before it "
        "starts. Correct it: a window past midnight ends on the next date.",
    ),
    Rule(
        "dated windows are within reach of the delivery date",
        Effect.BLOCKS_UNLESS_PARTIAL,
        gxe.ExpectColumnValuesToBeNull(column="window_out_of_reach"),
        "{source}: station {station_id} has a window {window_out_of_reach}, which no truck "
        "that sets out on {delivery_date} can meet. Correct the window or the delivery_date.",
    ),
    Rule(
        "no line is repeated within a file",
        Effect.WARNS,
        gxe.ExpectCompoundColumnsToBeUnique(
            column_list=["source_file", "station_id", "product"],
            ignore_row_if="any_value_is_missing",
        ),
        "{namesakes}: station {station_id} orders {product} more than once, and the lines "
        "are summed to {summed_litres:, litres}. Delete any that is a repeat.",
        where=lambda line: line["is_summed"],
    ),
    Rule(
        "no order is in two files",
        Effect.BLOCKS_UNLESS_PARTIAL,
        gxe.ExpectColumnValuesToBeNull(column="rivals"),
        "{rivals}: station {station_id} orders {product} in more than one file. Remove the "
        "one that is out of date, or give each order its own order_id.",
    ),
    effect=Effect.BLOCKS_UNLESS_PARTIAL,
)
