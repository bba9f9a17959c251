"""What is expected of depots, stations and products."""

import great_expectations.expectations as gxe

from data_contracts import inputs
from data_contracts.contract import Contract, Effect, Rule
from data_contracts.suites.cells import in_range, known_products, readable_and_filled, unique
from data_contracts.suites.opening_hours import OPENING_HOURS
from models.rules.hours import DAY_MINUTES

DEPOTS = Contract(
    "depots",
    (
        *readable_and_filled(inputs.DEPOTS),
        unique("depot_id"),
        in_range("loading_minutes", "depot {depot_id}", 0, DAY_MINUTES),
        *OPENING_HOURS,
        *known_products("products"),
        Rule(
            "each depot is some truck's home, or loads one",
            Effect.WARNS,
            gxe.ExpectColumnValuesToBeNull(column="idle_depots"),
            "{idle_rows}: no truck can load at {idle_depots}. A truck loads only at its own depot, "
            "unless it has loading_depots in {vehicles_file}. List its terminals there, or remove "
            "the depots that are not used.",
        ),
    ),
)

STATIONS = Contract(
    "stations",
    (
        *readable_and_filled(inputs.STATIONS),
        unique("station_id"),
        Rule(
            "no station shares its ID with a depot",
            Effect.BLOCKS,
            gxe.ExpectColumnValuesToBeNull(column="depot_of_same_id"),
            "{source}: station {station_id} has the same ID as a depot ({depot_of_same_id}). "
            "Rename one, since distances are looked up by ID.",
        ),
        in_range("service_minutes", "station {station_id}", 0, DAY_MINUTES),
        in_range(
            "unloading_litres_per_minute", "station {station_id}", 1, 100_000, ", or leave it blank"
        ),
        *OPENING_HOURS,
        Rule(
            "allowed_classes are classes of the fleet",
            Effect.WARNS,
            gxe.ExpectColumnValuesToBeNull(column="unknown_classes"),
            "{source}: station {station_id} allows {unknown_classes}, but no vehicle has that "
            "vehicle_class. {class_remedy}",
        ),
    ),
)

PRODUCTS = Contract(
    "products",
    (
        *readable_and_filled(inputs.PRODUCTS),
        Rule(
            "each name and alias means one product",
            Effect.BLOCKS,
            gxe.ExpectColumnValuesToBeNull(column="shared_name"),
            "{namesakes}: {shared_name} is the name or alias of more than one product, whatever "
            "its case. Keep it on one row.",
        ),
        in_range(
            "density_kg_per_litre", "{product}", 0.05, 2.5, " (840 kg per cubic metre is 0.84)"
        ),
        known_products("not_with")[0],
    ),
)

DENSITIES = Contract(
    "densities",
    (
        Rule(
            "products have a density when a truck has a payload limit",
            Effect.BLOCKS,
            gxe.ExpectColumnValuesToNotBeNull(column="density_kg_per_litre"),
            "{source}: vehicle {vehicle_id} has a max_payload_kg, but {product} has no density. "
            "Give its density_kg_per_litre in {products_file}.",
        ),
    ),
)
