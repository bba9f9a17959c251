"""The products, a day's orders, and the stops that are chosen by hand."""

from data_contracts.columns import Column, Window
from data_contracts.inputs.common import (
    DATE_HEADERS,
    PRODUCT_HEADERS,
    STATION_HEADERS,
    VEHICLE_HEADERS,
    WINDOW_HEADERS,
    input_table,
)
from models.day import Lock, Order
from models.ranges import DENSITY, RANGES

PRODUCTS = input_table(
    "products",
    "a product",
    Column("product", "text", "The product's name.", required=True),
    Column("density_kg_per_litre", "number", "Needed when a truck has a payload limit."),
    Column("aliases", "text_list", "Other names that orders use for the product."),
    Column("not_with", "text_list", "Products that may not share a trip with this one."),
    Column("un_number", "text", "Printed on the sheets, as in UN 1202.", is_only_shown=True),
    other_headers={
        "product": "product_name product_id product_code fuel fuel_type grade name",
        "density_kg_per_litre": "density",
        "aliases": "alias other_names",
        "not_with": "incompatible_with incompatible_products incompatible",
        "un_number": "un_no un_nr un_code un_id | un",
    },
    subject="{product}",
    ranges={"density_kg_per_litre": DENSITY},
)

ORDERS = input_table(
    "orders",
    "an order line",
    Column("delivery_date", "date", "The day of delivery.", required=True),
    Column("station_id", "text", "The station that orders.", required=True),
    Column("product", "text", "The product ordered.", required=True),
    Column("litres", "volume", "The volume ordered.", required=True),
    Column("order_id", "text", "Tells a second order from a repeat of the first."),
    Column("earliest", "clock", "The earliest start of unloading."),
    Column("latest", "clock", "The latest start of unloading."),
    Column("priority", "integer", "Higher goes first on a short day. Default 0."),
    Column("earliest_on", "date", "The date of earliest, which may also be written in its cell."),
    Column("latest_on", "date", "The date of latest, which may also be written in its cell."),
    Column("max_litres", "volume", "Any amount from litres, which may then be 0, up to this."),
    Column(
        "skip_cost", "number", "If all its lines have one, a station is left out for their sum."
    ),
    other_headers={
        "delivery_date": DATE_HEADERS,
        "station_id": f"{STATION_HEADERS} id code",
        "product": PRODUCT_HEADERS,
        "litres": (
            "liters quantity qty volume vol demand order_quantity "
            "ordered_quantity quantity_ordered order_qty order_volume "
            "ordered_litres ordered_liters"
        ),
        "order_id": "order_no order_number order_ref",
        "earliest": "earliest_time window_start",
        "latest": "latest_time window_end",
        "max_litres": "max_liters max_quantity max_qty max_volume",
    },
    scope="day",
    in_folder=True,
    may_be_wide=True,
    subject="station {station_id}",
    ranges=RANGES[Order],
    window=Window("earliest", "latest", f"{WINDOW_HEADERS} slot"),
)

LOCKS = input_table(
    "locks",
    "a stop that is pinned to a vehicle or fixed on a trip",
    Column("delivery_date", "date", "The day of delivery.", required=True),
    Column(
        "vehicle_id", "text", "The vehicle, or one of its trucks as in Rigid #2.", required=True
    ),
    Column("station_id", "text", "The station.", required=True),
    Column("vehicle_number", "integer", "Which of its trucks. Default: any, or 1 for a trip."),
    Column("trip_number", "integer", "Makes that trip exactly the stops that name it."),
    Column("stop_number", "number", "Orders a trip's stops. Default: the order of the rows."),
    Column("depot_id", "text", "Where the trip loads, if its rows agree and the truck may."),
    Column("litres", "volume", "What the stop takes, if the order and the trip allow it."),
    Column("shift_number", "integer", "Which of the truck's shifts that day. Default: any."),
    other_headers={
        "delivery_date": DATE_HEADERS,
        "vehicle_id": VEHICLE_HEADERS,
        "station_id": STATION_HEADERS,
        "trip_number": "trip trip_no",
        "stop_number": "stop stop_no sequence",
        "depot_id": "depot terminal",
        "litres": "liters quantity volume",
        "shift_number": "shift_no",
    },
    scope="day",
    in_folder=True,
    subject="the stop at {station_id}",
    ranges=RANGES[Lock],
    refers_to={"vehicle_id": "vehicles", "station_id": "stations", "depot_id": "depots"},
)

DATE_COLUMNS = {"earliest": "earliest_on", "latest": "latest_on"}
