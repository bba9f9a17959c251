"""What is expected of depots, stations and products."""

import great_expectations.expectations as gxe

from data_contracts import inputs
from data_contracts.contract import Contract, blocking_rule, warning_rule
from data_contracts.suites.cells import contract_for, known_products, unique

# The reader has already checked their syntax.
_OPENING_HOURS = (
    blocking_rule(
        "opening_hours do not follow the sun",
        gxe.ExpectColumnValuesToNotMatchRegex(
            column="opening_hours", regex=r'(?i)^(?:[^"]|"[^"]*")*\b(?:sunrise|sunset|dawn|dusk)\b'
        ),
        "{source}: opening_hours is {opening_hours}. Times of sunrise and sunset are not worked "
        "out. Give times of day in their place.",
    ),
    warning_rule(
        "opening_hours leave no doubt",
        gxe.ExpectColumnValuesToBeNull(column="hours_doubts"),
        "{source}: opening_hours is {opening_hours}. {hours_doubts}",
    ),
    warning_rule(
        "hours are given in one way",
        gxe.ExpectColumnValuesToBeNull(column="opening_hours"),
        "{source}: there are opening_hours as well as opens or closes, so only the times within "
        "both are used. Keep one of them.",
        where=lambda site: site["opens"] != site["closes"],
    ),
)


DEPOTS = contract_for(
    inputs.DEPOTS,
    unique("depot_id"),
    *_OPENING_HOURS,
    *known_products("products"),
    warning_rule(
        "each depot is some truck's home, or loads one",
        gxe.ExpectColumnValuesToBeNull(column="idle_depots"),
        "{idle_rows}: no truck can load at {idle_depots}. A truck loads only at its own depot, "
        "unless it has loading_depots in {vehicles_file}. List its terminals there, or remove "
        "the depots that are not used.",
    ),
)

STATIONS = contract_for(
    inputs.STATIONS,
    unique("station_id"),
    blocking_rule(
        "no station shares its ID with a depot",
        gxe.ExpectColumnValuesToBeNull(column="depot_of_same_id"),
        "{source}: station {station_id} has the same ID as a depot ({depot_of_same_id}). "
        "Rename one, since distances are looked up by ID.",
    ),
    *_OPENING_HOURS,
    warning_rule(
        "allowed_classes are classes of the fleet",
        gxe.ExpectColumnValuesToBeNull(column="unknown_classes"),
        "{source}: station {station_id} allows {unknown_classes}, but no vehicle has that "
        "vehicle_class. {class_remedy}",
    ),
)

PRODUCTS = contract_for(
    inputs.PRODUCTS,
    blocking_rule(
        "each name and alias means one product",
        gxe.ExpectColumnValuesToBeNull(column="shared_name"),
        "{namesakes}: {shared_name} is the name or alias of more than one product, whatever "
        "its case. Keep it on one row.",
    ),
    known_products("not_with")[0],
)

DENSITIES = Contract(
    "densities",
    blocking_rule(
        "products have a density when a truck has a payload limit",
        gxe.ExpectColumnValuesToNotBeNull(column="density_kg_per_litre"),
        "{source}: vehicle {vehicle_id} has a max_payload_kg, but {product} has no density. "
        "Give its density_kg_per_litre in {products_file}.",
    ),
)
