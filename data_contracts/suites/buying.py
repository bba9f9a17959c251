"""What is expected of the prices and allocations that are in force."""

import great_expectations.expectations as gxe

from data_contracts import inputs
from data_contracts.contract import Contract, blocking_rule, warning_rule
from data_contracts.suites.cells import contract_for, known_products

PRICES = contract_for(
    inputs.PRICES,
    warning_rule(
        "a terminal has one price a day for a product",
        gxe.ExpectColumnValuesToBeNull(column="rivals"),
        "{source}: {product} at {depot_id} is bought at {price_per_litre:.6g} a litre, but has "
        "another price for the same day in {rivals}. The later counts, or else the higher. Delete "
        "the one that is wrong.",
    ),
    warning_rule(
        "prices are recent",
        gxe.ExpectColumnValuesToBeNull(column="stale_days"),
        "{source}: the price of {product} at {depot_id} is {stale_days} days old, and may be "
        "stale. Add the latest list to inputs/prices/, or leave out valid_from if it is fixed.",
    ),
    warning_rule(
        "no price is far from the others",
        gxe.ExpectColumnValuesToBeNull(column="usual_price"),
        "{source}: the price of {product} at {depot_id} is {price_per_litre:.6g} a litre, far from "
        "{usual_price:.6g} elsewhere. Check it, and that its header names its unit, as in "
        "Price (cents/gal).",
    ),
)

OFFERS = Contract(
    "offers",
    blocking_rule(
        "a product has a price at all its terminals, or at none",
        gxe.ExpectColumnValuesToBeNull(column="unpriced_depots"),
        "{source}: {product} has a price at {priced_depots}, but none is in force at "
        "{unpriced_depots}, where trucks may load it too. Add that price, or list only the "
        "products that can be had there in the depots table.",
    ),
    warning_rule(
        "every ordered product has a price",
        gxe.ExpectColumnValuesToBeNull(column="unpriced_product"),
        "{source}: {product} has no price at any terminal where it can be loaded, so its cost is "
        "not counted.{other_products} Add its prices, or the supplier's name for it to its "
        "aliases in the products table.",
    ),
    warning_rule(
        "priced terminals are known",
        gxe.ExpectColumnValuesToBeNull(column="stray_depots"),
        "{stray_rows}: the depots table has no ID or name {stray_depots}, so those prices are not "
        "used. Correct it, if it is one of your terminals.",
    ),
)

ALLOCATIONS = contract_for(
    inputs.ALLOCATIONS,
    *known_products("product"),
    warning_rule(
        "a terminal has one allocation a day for a product",
        gxe.ExpectColumnValuesToBeNull(column="rivals"),
        "{source}: {depot_id} allows {litres:,.0f litres} of {what}, but has another allocation "
        "for the same day in {rivals}. The lower counts. Delete the wrong one, or add them up.",
    ),
)
