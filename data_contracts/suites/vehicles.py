"""What is expected of the fleet."""

import great_expectations.expectations as gxe

from data_contracts import inputs
from data_contracts.contract import Effect, Rule
from data_contracts.suites.cells import contract_for, known_products, unique
from models.day import MAX_COMPARTMENTS
from models.ranges import COSTS

MAX_COMPARTMENT_LITRES = 1_000_000


def _given_for_all_or_none(cost: str) -> Rule:
    return Rule(
        f"{cost} is given for every truck or for none",
        Effect.WARNS,
        gxe.ExpectColumnValuesToNotBeNull(column=cost),
        f"{{source}}: vehicle {{vehicle_id}} has no {cost}, though others have, so that counts as "
        "free. Give its cost, or 0 if that is meant.",
        where=lambda row: cost in row["costs_in_use"] and not row["fault"],
    )


VEHICLES = contract_for(
    inputs.VEHICLES,
    unique("vehicle_id"),
    Rule(
        "the number of compartments is within the limit",
        Effect.BLOCKS,
        gxe.ExpectColumnValuesToBeBetween(column="compartment_count", max_value=MAX_COMPARTMENTS),
        "{source}: vehicle {vehicle_id} has {compartment_count} compartments, and the limit "
        f"is {MAX_COMPARTMENTS}. Put identical trucks in count, not in the list.",
        about="compartments",
    ),
    Rule(
        "every compartment holds a litre or more",
        Effect.BLOCKS,
        gxe.ExpectColumnValuesToBeBetween(column="smallest_compartment", min_value=1),
        "{source}: vehicle {vehicle_id} has compartments {compartments}. Each must hold a "
        "litre or more; leave out those that are not used.",
        about="compartments",
    ),
    Rule(
        f"no compartment holds over {MAX_COMPARTMENT_LITRES:,} litres",
        Effect.BLOCKS,
        gxe.ExpectColumnValuesToBeBetween(
            column="largest_compartment", max_value=MAX_COMPARTMENT_LITRES
        ),
        "{source}: vehicle {vehicle_id} has a compartment of {largest_compartment:litres}. "
        "Separate the compartments with |, as in 9000|6000.",
        about="compartments",
    ),
    Rule(
        "compartments hold whole litres",
        Effect.WARNS,
        gxe.ExpectColumnValuesToBeNull(column="fractional_compartments"),
        "{source}: vehicle {vehicle_id} has compartments of {fractional_compartments} litres, "
        "which are rounded down. Give whole litres.",
        where=lambda row: row["smallest_compartment"] >= 1,
    ),
    Rule(
        "max_shift_minutes is in minutes",
        Effect.WARNS,
        gxe.ExpectColumnValuesToBeBetween(column="max_shift_minutes", min_value=25),
        "{source}: vehicle {vehicle_id} may work for only {max_shift_minutes} minutes. If "
        "hours are meant, head the column max_shift_hours.",
        where=lambda row: row["max_shift_minutes"] >= 1,
    ),
    *map(_given_for_all_or_none, COSTS),
    Rule(
        "depot_id is given when there are several depots",
        Effect.BLOCKS,
        gxe.ExpectColumnValuesToNotBeNull(column="depot_id"),
        "{source}: vehicle {vehicle_id} has no depot_id, and {depots_file} lists "
        "{depot_count} depots. Say which one it starts from.",
        where=lambda row: row["depot_count"] > 1,
    ),
    Rule(
        "depots are known",
        Effect.BLOCKS,
        gxe.ExpectColumnValuesToBeInSet(column="depot_id", value_set={"$PARAMETER": "depots"}),
        "{source}: vehicle {vehicle_id} starts from depot {depot_id}, which is not in "
        "{depots_file}.",
        where=lambda row: row["depot_count"] > 0,
    ),
    Rule(
        "loading_depots are known",
        Effect.BLOCKS,
        gxe.ExpectColumnValuesToBeNull(column="unknown_depots"),
        "{source}: vehicle {vehicle_id} has {unknown_depots} in loading_depots, which is not "
        "in {depots_file}. {depot_remedy}",
        where=lambda row: row["depot_count"] > 0,
        about="loading_depots",
    ),
    Rule(
        "compartment_products has an entry for each compartment",
        Effect.BLOCKS,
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
    Rule(
        "availability does not end before it starts",
        Effect.BLOCKS,
        gxe.ExpectColumnValuesToBeBetween(column="days_available", min_value=1),
        "{source}: vehicle {vehicle_id} has available_until {available_until}, before "
        "available_from {available_from}. Correct the dates.",
    ),
)
