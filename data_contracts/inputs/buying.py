"""The terminals' prices and allocations."""

from typing import Any

from data_contracts.columns import Column
from data_contracts.inputs.common import (
    PRODUCT_HEADERS,
    input_table,
)
from models.day import Allocation
from models.ranges import PRICE, RANGES

_TERMINAL = Column("depot_id", "text", "The terminal's ID, or its name.", required=True)
_OF_TERMINALS = {
    "depot_id": (
        "depot depot_code depot_no terminal terminal_id terminal_code terminal_no | depot_name "
        "terminal_name rack supply_point loading_point location"
    ),
    "product": PRODUCT_HEADERS,
    "valid_from": (
        "effective effective_from effective_date effective_time effective_at effective_date_time "
        "valid_from_date valid_date start_date from_date price_date gültig_ab | date time day from"
    ),
}
_IN_FORCE: dict[str, Any] = {"scope": "in_force", "in_folder": True, "may_be_wide": True}

PRICES = input_table(
    "prices",
    "a terminal's price for a product",
    _TERMINAL,
    Column("product", "text", "The product.", required=True),
    Column("price_per_litre", "number", "In the money of the trucks' costs.", required=True),
    Column(
        "valid_from",
        "timestamp",
        "When it begins; from noon, it is the next day's. Default: a date in the file's name.",
    ),
    other_headers={
        **_OF_TERMINALS,
        "price_per_litre": (
            "price unit_price rack_price new_price preis prix precio | net_price cost rate"
        ),
    },
    if_unreadable="That file is not a list of terminals' prices, so it is not used.",
    subject="{product} at {depot_id}",
    ranges={"price_per_litre": PRICE},
    **_IN_FORCE,
)

ALLOCATIONS = input_table(
    "allocations",
    "the most that may be lifted at a terminal in a day",
    _TERMINAL,
    Column("litres", "volume", "The limit, for each day afresh.", required=True),
    Column("product", "text", "The product that it is for. Default: all together."),
    Column("valid_from", "date", "The first day. Default: a date in the file's name."),
    other_headers={
        **_OF_TERMINALS,
        "litres": (
            "allocation daily_allocation allocated limit daily_limit quota max_litres "
            "litres_per_day | liters quantity qty volume"
        ),
    },
    if_unreadable="That file is not a list of allocations, so it limits nothing.",
    subject="the allocation at {depot_id}",
    ranges=RANGES[Allocation],
    refers_to={"depot_id": "depots"},
    **_IN_FORCE,
)
