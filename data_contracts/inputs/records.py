"""What was really delivered and loaded."""

from typing import Any

from data_contracts.columns import Column, Visit
from data_contracts.inputs.common import (
    DATE_HEADERS,
    PRODUCT_HEADERS,
    SITE_HEADERS,
    TANK_LITRES,
    VEHICLE_HEADERS,
    input_table,
)

_PLANNED_FOR = Column("delivery_date", "date", "The day of the plan.", required=True)
_TRUCK = (
    Column("vehicle_id", "text", "The vehicle, or one of its trucks as in Rigid #2."),
    Column("vehicle_number", "integer", "Which of its trucks."),
)
_ARRIVED_AT = Column("arrived_at", "timestamp", "When the truck arrived. A clock time will do.")
_LEFT_AT = Column("left_at", "timestamp", "When it left.")
_OF_VISITS = {
    "product": PRODUCT_HEADERS,
    "vehicle_id": f"{VEHICLE_HEADERS} | truck_number tanker_no trailer trailer_no",
    "arrived_at": "arrived arrives arrival arrival_time arrival_date arrive_time time_in gate_in",
    "left_at": (
        "left leaves departed departed_at departure departure_time departure_date depart_time "
        "time_out gate_out | end end_time finish finish_time finished completed completed_at"
    ),
}
# Tanks and compartments hold the gross volume. The net one is corrected for temperature.
_GROSS = "gross gross_volume gross_quantity gross_qty gross_litres gross_liters"
_ANY_VOLUME = "liters quantity qty volume vol net net_volume net_quantity net_qty net_litres"
_ANY_START = "start start_time started time timestamp"
_OF_RECORDS: dict[str, Any] = {
    "scope": "recent",
    "in_folder": True,
    "may_be_wide": True,
    "days_used": 7,
    "max_rows": 20_000_000,
    "if_unreadable": "Nothing in that file is counted.",
    "ranges": {"litres": TANK_LITRES},
}

DELIVERIES = input_table(
    "deliveries",
    "what a station really got of a product",
    _PLANNED_FOR,
    Column("station_id", "text", "The station.", required=True),
    Column("product", "text", "The product.", required=True),
    Column("litres", "volume", "The volume delivered. 0 is a failed stop.", required=True),
    *_TRUCK,
    Column("order_id", "text", "The order, or else the ticket. Tells two drops apart."),
    _ARRIVED_AT,
    Column("unloaded_at", "timestamp", "The start of unloading."),
    _LEFT_AT,
    other_headers={
        **_OF_VISITS,
        "delivery_date": f"{DATE_HEADERS} ticket_date",
        "station_id": f"{SITE_HEADERS} | customer",
        "litres": (
            "delivered delivered_litres delivered_liters litres_delivered delivered_quantity "
            "delivered_qty delivered_volume quantity_delivered qty_delivered volume_delivered "
            f"actual actual_litres actual_quantity actual_qty actual_volume {_GROSS} | "
            f"{_ANY_VOLUME}"
        ),
        "order_id": (
            "order order_no order_number order_ref | ticket ticket_id ticket_no ticket_number "
            "delivery_ticket delivery_note docket"
        ),
        "unloaded_at": (
            "unloaded unloads unload_start unload_time unloading_start discharge_start "
            f"delivered_at delivery_time | {_ANY_START}"
        ),
    },
    subject="the delivery to {station_id}",
    visit=Visit("station_id", "order_id", "unloaded_at"),
    **_OF_RECORDS,
)

LOADINGS = input_table(
    "loadings",
    "a line of a bill of lading",
    _PLANNED_FOR,
    Column("depot_id", "text", "The depot.", required=True),
    Column("product", "text", "The product.", required=True),
    Column("litres", "volume", "The volume loaded.", required=True),
    *_TRUCK,
    Column("document_id", "text", "The bill of lading's number."),
    _ARRIVED_AT,
    Column("loaded_at", "timestamp", "The start of loading."),
    _LEFT_AT,
    other_headers={
        **_OF_VISITS,
        "delivery_date": f"{DATE_HEADERS} | load_date loading_date bol_date lift_date",
        "depot_id": (
            "depot depot_code depot_no terminal terminal_id terminal_code terminal_no | "
            "rack supply_point origin site site_id"
        ),
        "litres": (
            "loaded loaded_litres loaded_liters litres_loaded loaded_quantity loaded_qty "
            f"loaded_volume quantity_loaded qty_loaded volume_loaded lifted {_GROSS} | "
            f"{_ANY_VOLUME}"
        ),
        "document_id": (
            "bol bol_id bol_no bol_number bill_of_lading document document_no document_number | "
            "ticket ticket_id ticket_no ticket_number manifest manifest_no"
        ),
        "loaded_at": f"load_start load_time loading_start loading_started | {_ANY_START}",
    },
    subject="the loading at {depot_id}",
    visit=Visit("depot_id", "document_id", "loaded_at", reference_is_unique=True),
    **_OF_RECORDS,
)

RECORD_TABLES = (DELIVERIES, LOADINGS)
