"""What is expected of the fleet."""

import great_expectations.expectations as gxe

from data_contracts import inputs
from data_contracts.contract import Rule, blocking_rule, warning_rule
from data_contracts.suites.cells import contract_for, known_products, unique
from models.day import MAX_COMPARTMENTS
from models.ranges import COSTS

MAX_COMPARTMENT_LITRES = 1_000_000


def _given_for_all_or_none(cost: str) -> Rule:
    return warning_rule(
        f"{cost} is given for every truck or for none",
        gxe.ExpectColumnValuesToNotBeNull(column=cost),
        f"{{source}}: vehicle {{vehicle_id}} has no {cost}, though others have, so that counts as "
        "free. Give its cost, or 0 if that is meant.",
        where=lambda row: cost in row["costs_in_use"] and not row["fault"],
    )


SHIFT_IS_IN_MINUTES = warning_rule(
    "max_shift_minutes is in minutes",
    gxe.ExpectColumnValuesToBeBetween(column="max_shift_minutes", min_value=25),
    "{source}: vehicle {vehicle_id} may work for only {max_shift_minutes} minutes. If "
    "hours are meant, head the column max_shift_hours.",
    where=lambda row: row["max_shift_minutes"] >= 1,
)

VEHICLES = contract_for(
    inputs.VEHICLES,
    unique("vehicle_id"),
    blocking_rule(
        "the number of compartments is within the limit",
        gxe.ExpectColumnValuesToBeBetween(column="compartment_count", max_value=MAX_COMPARTMENTS),
        "{source}: vehicle {vehicle_id} has {compartment_count} compartments, and the limit "
        f"is {MAX_COMPARTMENTS}. Put identical trucks in count, not in the list.",
        about="compartments",
    ),
    blocking_rule(
        "every compartment holds a litre or more",
        gxe.ExpectColumnValuesToBeBetween(column="smallest_compartment", min_value=1),
        "{source}: vehicle {vehicle_id} has compartments {compartments}. Each must hold a "
        "litre or more; leave out those that are not used.",
        about="compartments",
    ),
    blocking_rule(
        f"no compartment holds over {MAX_COMPARTMENT_LITRES:,} litres",
        gxe.ExpectColumnValuesToBeBetween(
            column="largest_compartment", max_value=MAX_COMPARTMENT_LITRES
        ),
        "{source}: vehicle {vehicle_id} has a compartment of {largest_compartment:litres}. "
        "Separate the compartments with |, as in 9000|6000.",
        about="compartments",
    ),
    warning_rule(
        "compartments hold whole litres",
        gxe.ExpectColumnValuesToBeNull(column="fractional_compartments"),
        "{source}: vehicle {vehicle_id} has compartments of {fractional_compartments} litres, "
        "which are rounded down. Give whole litres.",
        where=lambda row: row["smallest_compartment"] >= 1,
    ),
    SHIFT_IS_IN_MINUTES,
    *map(_given_for_all_or_none, COSTS),
    blocking_rule(
        "depot_id is given when there are several depots",
        gxe.ExpectColumnValuesToNotBeNull(column="depot_id"),
        "{source}: vehicle {vehicle_id} has no depot_id, and {depots_file} lists "
        "{depot_count} depots. Say which one it starts from.",
        where=lambda row: row["depot_count"] > 1,
    ),
    blocking_rule(
        "depots are known",
        gxe.ExpectColumnValuesToBeInSet(column="depot_id", value_set={"$PARAMETER": "depots"}),
        "{source}: vehicle {vehicle_id} starts from depot {depot_id}, which is not in "
        "{depots_file}.",
        where=lambda row: row["depot_count"] > 0,
    ),
    blocking_rule(
        "loading_depots are known",
        gxe.ExpectColumnValuesToBeNull(column="unknown_depots"),
        "{source}: vehicle {vehicle_id} has {unknown_depots} in loading_depots, which is not "
        "in {depots_file}. {depot_remedy}",
        where=lambda row: row["depot_count"] > 0,
        about="loading_depots",
    ),
    blocking_rule(
        "compartment_products has an entry for each compartment",
        gxe.ExpectColumnPairValuesToBeEqual(
            column_A="entry_count",
            column_B="compartment_count",
            ignore_row_if="either_value_is_missing",
        ),
        "{source}: vehicle {vehicle_id} has compartments {compartments}, but "
        "compartment_products lists {entry_count}. Give an entry for each of the "
        "{compartment_count}, as in diesel|any|petrol95+petrol98.",
        where=lambda row: row["compartment_count"],
        about="compartment_products",
    ),
    *known_products("compartment_products"),
    blocking_rule(
        "availability does not end before it starts",
        gxe.ExpectColumnValuesToBeBetween(column="days_available", min_value=1),
        "{source}: vehicle {vehicle_id} has available_until {available_until}, before "
        "available_from {available_from}. Correct the dates.",
    ),
)
