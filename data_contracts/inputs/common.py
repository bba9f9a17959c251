"""How an input table is declared, and the headers that several of them share."""

from dataclasses import replace
from typing import Any

from data_contracts.columns import Column, InputTable
from models.ranges import Range


def input_table(
    name: str, one_row_is: str, *columns: Column, other_headers: dict[str, str], **traits: Any
) -> InputTable:
    """`other_headers` are those that files commonly use, by column. Case and spacing are free.

    Those after a | count only in a file that has none of those before it.
    """
    named = (_with_headers(column, other_headers.get(column.name, "")) for column in columns)
    return InputTable(name, one_row_is, tuple(named), **traits)


def _with_headers(column: Column, headers: str) -> Column:
    usual, _, last_resorts = (tuple(part.split()) for part in headers.partition("|"))
    return replace(column, synonyms=(*usual, *last_resorts), last_resorts=last_resorts)


SITE_HEADERS = (
    "station station_code station_no station_number site site_id "
    "site_code customer_id customer_code customer_no ship_to"
)
STATION_HEADERS = f"{SITE_HEADERS} customer"
VEHICLE_HEADERS = "vehicle vehicle_code vehicle_no truck truck_id truck_no tanker tanker_id"
PRODUCT_HEADERS = "product_name product_id product_code fuel fuel_type grade material"
DATE_HEADERS = "date delivery_day deliver_on day"
WINDOW_HEADERS = (
    "window time_window delivery_window delivery_hours delivery_time time_slot delivery_slot"
)

TANK_LITRES = Range(0, 10_000_000)
