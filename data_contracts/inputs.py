"""The tables that users supply. Everything that handles them goes by INPUT_TABLES, at the end."""

from dataclasses import replace
from typing import Any

import pyarrow as pa

from data_contracts.columns import Column, InputTable, Visit, Window
from models.day import Allocation, Depot, Lock, Order, Station, Vehicle
from models.ranges import DENSITY, PRICE, RANGES, Range
from models.tanks.tank import READING_DAYS, SALES_DAYS


def _input(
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


PROVENANCE = (
    Column("source_file", "text", "The file, relative to inputs/, or the order database."),
    Column("source_row", "integer", "The row as a spreadsheet numbers it, from 1."),
    Column("fault", "text", "Why a cell of the row could not be read; null for a sound row."),
)
FILTERED_BY = Column("filtered_by", "text", "The cell for which [filters] leaves the row out.")


def split_filtered(rows: pa.Table) -> tuple[pa.Table, pa.Table]:
    """The rows that are kept, without FILTERED_BY, and those that are left out."""
    causes = rows[FILTERED_BY.name]
    kept = rows.filter(causes.is_null()) if causes.null_count < len(rows) else rows
    return kept.drop_columns(FILTERED_BY.name), rows.filter(causes.is_valid())


_COORDINATES = {"latitude": "lat", "longitude": "lng lon long"}
_SITE = (
    "station station_code station_no station_number site site_id "
    "site_code customer_id customer_code customer_no ship_to"
)
_STATION = f"{_SITE} customer"
_VEHICLE = "vehicle vehicle_code vehicle_no truck truck_id truck_no tanker tanker_id"
_PRODUCT = "product_name product_id product_code fuel fuel_type grade material"
_TANK = {
    "station_id": _STATION,
    "product": _PRODUCT,
    "tank_id": "tank tank_no tank_number tank_code",
}
_DATE = "date delivery_day deliver_on day"
_HOURS = {
    "opens": "open opens_at open_time opening opening_time",
    "closes": "close closes_at close_time closing closing_time",
    "opening_hours": "opening_times weekly_hours business_hours",
}
_PAIR_HEADERS = {
    "from_id": "from from_site origin origin_id source",
    "to_id": "to to_site destination destination_id target",
}
_WINDOW = "window time_window delivery_window delivery_hours delivery_time time_slot delivery_slot"

_LATITUDE = Column("latitude", "number", "Degrees north (WGS 84).")
_LONGITUDE = Column("longitude", "number", "Degrees east (WGS 84).")
_OPENING_HOURS = Column(
    "opening_hours", "text", "Hours by weekday, as in Mo-Fr 06:00-18:00; Sa 08:00-12:00."
)

DEPOTS = _input(
    "depots",
    "a depot",
    Column("depot_id", "text", "The depot's ID.", required=True),
    Column("name", "text", "The name shown in reports."),
    _LATITUDE,
    _LONGITUDE,
    Column("loading_minutes", "number", "Loading time before each trip. Default 30."),
    Column("opens", "clock", "The earliest start of loading."),
    Column("closes", "clock", "The latest start of loading."),
    _OPENING_HOURS,
    Column("products", "text_list", "The products that it supplies. Default all."),
    Column("loading_bays", "integer", "How many of our trucks can load at once. Default any."),
    other_headers={
        "depot_id": "depot depot_code depot_no terminal terminal_id site_id id code",
        "name": "depot_name terminal_name",
        **_COORDINATES,
        "loading_minutes": "loading_time load_time load_minutes",
        **_HOURS,
        "products": "products_supplied available_products fuels grades",
        "loading_bays": "bays bay_count number_of_bays loading_lanes loading_racks",
    },
    is_required=True,
    subject="depot {depot_id}",
    ranges=RANGES[Depot],
    window=Window("opens", "closes", "hours open_hours loading_hours loading_window"),
)

STATIONS = _input(
    "stations",
    "a station",
    Column("station_id", "text", "The station's ID.", required=True),
    Column("name", "text", "The name shown in reports."),
    _LATITUDE,
    _LONGITUDE,
    Column("address", "text", "Located by the geocoder when there are no coordinates."),
    Column("opens", "clock", "The earliest start of unloading."),
    Column("closes", "clock", "The latest start of unloading."),
    Column("service_minutes", "number", "Unloading time at each visit. Default 30."),
    Column("allowed_classes", "text_list", "The vehicle classes admitted. Default all."),
    Column("unloading_litres_per_minute", "number", "Adds litres over this to service_minutes."),
    _OPENING_HOURS,
    Column("customer", "text", "Whose station it is, for the views."),
    other_headers={
        "station_id": f"{_SITE} id code",
        "name": "station_name site_name customer_name",
        **_COORDINATES,
        "address": "street_address full_address",
        **_HOURS,
        "service_minutes": "service_time unloading_minutes unloading_time",
        "allowed_classes": "allowed_class vehicle_classes allowed_vehicles",
        "unloading_litres_per_minute": "unloading_rate discharge_rate pump_rate flow_rate",
    },
    is_required=True,
    subject="station {station_id}",
    ranges=RANGES[Station],
    window=Window("opens", "closes", f"{_WINDOW} hours open_hours"),
)

VEHICLES = _input(
    "vehicles",
    "a truck, or several identical ones",
    Column("vehicle_id", "text", "The vehicle's ID.", required=True),
    Column("compartments", "volume_list", "Litres of each compartment.", required=True),
    Column("fixed_cost", "number", "Paid once a day if the truck is used. Default 0."),
    Column("cost_per_km", "number", "Paid for each km driven. Default 0."),
    Column("trip_cost", "number", "Paid for each trip. Default 0."),
    Column("count", "integer", "How many such trucks there are. Default 1."),
    Column("depot_id", "text", "The home depot. Needed when there are several."),
    Column("max_km", "number", "The longest trip allowed."),
    Column("max_trips", "integer", "The most trips in a shift. Default 1."),
    Column("shift_start", "clock", "The earliest start of the duty. Default 06:00."),
    Column("shift_end", "clock", "The latest return to the home depot."),
    Column("max_payload_kg", "number", "The heaviest load allowed."),
    Column("metered", "boolean", "Whether a compartment can be shared out. Default yes."),
    Column("vehicle_class", "text", "Matched against a station's allowed_classes."),
    Column("available_from", "date", "The first day on which the truck can be used."),
    Column("available_until", "date", "The last day on which the truck can be used."),
    Column("driver_rules", "text", "Drivers' hours: eu, us or none. Default: the setting."),
    Column("max_shift_minutes", "number", "The longest duty, whenever in the shift it starts."),
    Column("cost_per_hour", "number", "Paid for the whole duty, waits and breaks too. Default 0."),
    Column("available_days", "text", "The weekdays on which it works, as in Mo-Fr. Default all."),
    Column("loading_depots", "text_list", "The depots where it may load. Default its home."),
    Column(
        "compartment_products",
        "text_list",
        "What each compartment may hold: any, or products joined by +. Default any.",
    ),
    other_headers={
        "vehicle_id": f"{_VEHICLE} id code",
        "compartments": "compartment compartment_sizes compartment_capacities",
        "fixed_cost": "daily_cost cost_per_day",
        "cost_per_km": "cost_km km_cost",
        "trip_cost": "cost_per_trip",
        "count": "quantity qty number_of_trucks number_of_vehicles",
        "depot_id": "depot depot_code home_depot terminal",
        "max_km": "max_distance max_distance_km max_trip_km",
        "max_trips": "maximum_trips",
        "shift_start": "start_time",
        "shift_end": "end_time",
        "max_payload_kg": "payload_kg",
        "metered": "is_metered has_meter",
        "vehicle_class": "class truck_class",
        "available_until": "available_to",
        "driver_rules": "drivers_hours_rules hours_rules driving_rules hos_rules",
        "max_shift_minutes": "max_shift max_shift_length max_duty max_duty_time max_working_time",
        "cost_per_hour": "hourly_cost hourly_rate driver_cost_per_hour",
        "available_days": "working_days work_days operating_days weekdays",
        "loading_depots": "loading_depot loading_terminals loading_terminal loads_at",
        "compartment_products": "compartment_product compartment_grades compartment_fuels",
    },
    is_required=True,
    subject="vehicle {vehicle_id}",
    ranges=RANGES[Vehicle],
    window=Window("shift_start", "shift_end", "shift shift_hours hours working_hours"),
)

PRODUCTS = _input(
    "products",
    "a product",
    Column("product", "text", "The product's name.", required=True),
    Column("density_kg_per_litre", "number", "Needed when a truck has a payload limit."),
    Column("aliases", "text_list", "Other names that orders use for the product."),
    Column("not_with", "text_list", "Products that may not share a trip with this one."),
    other_headers={
        "product": "product_name product_id product_code fuel fuel_type grade name",
        "density_kg_per_litre": "density",
        "aliases": "alias other_names",
        "not_with": "incompatible_with incompatible_products incompatible",
    },
    subject="{product}",
    ranges={"density_kg_per_litre": DENSITY},
)

ORDERS = _input(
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
        "delivery_date": _DATE,
        "station_id": f"{_STATION} id code",
        "product": _PRODUCT,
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
    window=Window("earliest", "latest", f"{_WINDOW} slot"),
)

LOCKS = _input(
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
    other_headers={
        "delivery_date": _DATE,
        "vehicle_id": _VEHICLE,
        "station_id": _STATION,
        "trip_number": "trip trip_no",
        "stop_number": "stop stop_no sequence",
        "depot_id": "depot terminal",
        "litres": "liters quantity volume",
    },
    scope="day",
    in_folder=True,
    subject="the stop at {station_id}",
    ranges=RANGES[Lock],
    refers_to={"vehicle_id": "vehicles", "station_id": "stations", "depot_id": "depots"},
)

_TANK_LITRES = Range(0, 10_000_000)
_TANK_ID = Column("tank_id", "text", "Tells apart a station's tanks of one product.")

TANKS = _input(
    "tanks",
    "a tank that fuelroute keeps filled",
    Column("station_id", "text", "The station.", required=True),
    Column("product", "text", "The product.", required=True),
    Column("capacity_litres", "volume", "The safe fill.", required=True),
    Column("safety_litres", "volume", "The stock to stay above. Default a tenth of the capacity."),
    _TANK_ID,
    other_headers={
        **_TANK,
        "capacity_litres": "capacity_liters capacity tank_capacity safe_fill safe_fill_level",
        "safety_litres": "safety_liters safety_stock safety_level minimum_stock min_stock",
    },
    subject="{name}",
    ranges={"capacity_litres": _TANK_LITRES._replace(least=1)},
    refers_to={"station_id": "stations", "product": "products"},
)

_TANK_KEYS = (
    Column(
        "station_id",
        "text",
        "The station. A tank_id that only one station has will do instead.",
        required=True,
        or_else="tank_id",
    ),
    Column("product", "text", "The product. Needed unless the tank_id or the station tells it."),
)
_OF_TANKS: dict[str, Any] = {
    "scope": "recent",
    "in_folder": True,
    "may_be_wide": True,
    "needs": TANKS,
    "series_by": ("station_id", "product", "tank_id"),
    "if_unreadable": "No tank is forecast from that file.",
    "subject": "{name}",
}

READINGS = _input(
    "readings",
    "a tank's stock at one moment",
    Column("read_at", "timestamp", "The local date and time, in one column or two.", required=True),
    *_TANK_KEYS,
    Column("litres", "volume", "The stock.", required=True, or_else="level_percent"),
    _TANK_ID,
    Column(
        "level_percent", "number", "In place of litres: the stock, in per cent of the capacity."
    ),
    other_headers={
        **_TANK,
        "read_at": (
            "timestamp datetime date_time reading_time reading_date read_time read_date date time "
            "day uhrzeit heure ora hora เวลา"
        ),
        "litres": "liters volume stock level inventory quantity",
        "level_percent": (
            "percent percentage pct percent_full full_percent fill_percent volume_percent "
            "stock_percent inventory_percent"
        ),
    },
    days_used=READING_DAYS,
    max_rows=20_000_000,
    ranges=dict.fromkeys(("litres", "level_percent"), _TANK_LITRES),
    **_OF_TANKS,
)

SALES = _input(
    "sales",
    "a station's sales of a product on a day",
    Column("sales_date", "date", "The day.", required=True),
    *_TANK_KEYS,
    Column("litres", "volume", "The volume sold.", required=True),
    Column("tank_id", "text", "The tank sold from. The sales of a product's tanks are added up."),
    other_headers={
        **_TANK,
        "sales_date": "date day sale_date business_date",
        "litres": "liters volume sales sold quantity qty litres_sold volume_sold",
    },
    days_used=SALES_DAYS,
    ranges={"litres": _TANK_LITRES},
    **_OF_TANKS,
)

_PLANNED_FOR = Column("delivery_date", "date", "The day of the plan.", required=True)
_TRUCK = (
    Column("vehicle_id", "text", "The vehicle, or one of its trucks as in Rigid #2."),
    Column("vehicle_number", "integer", "Which of its trucks."),
)
_ARRIVED_AT = Column("arrived_at", "timestamp", "When the truck arrived. A clock time will do.")
_LEFT_AT = Column("left_at", "timestamp", "When it left.")
_OF_VISITS = {
    "product": _PRODUCT,
    "vehicle_id": f"{_VEHICLE} | truck_number tanker_no trailer trailer_no",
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
    "ranges": {"litres": _TANK_LITRES},
}

DELIVERIES = _input(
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
        "delivery_date": f"{_DATE} ticket_date",
        "station_id": f"{_SITE} | customer",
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

LOADINGS = _input(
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
        "delivery_date": f"{_DATE} | load_date loading_date bol_date lift_date",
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

_TERMINAL = Column("depot_id", "text", "The terminal's ID, or its name.", required=True)
_OF_TERMINALS = {
    "depot_id": (
        "depot depot_code depot_no terminal terminal_id terminal_code terminal_no | depot_name "
        "terminal_name rack supply_point loading_point location"
    ),
    "product": _PRODUCT,
    "valid_from": (
        "effective effective_from effective_date effective_time effective_at effective_date_time "
        "valid_from_date valid_date start_date from_date price_date gültig_ab | date time day from"
    ),
}
_IN_FORCE: dict[str, Any] = {"scope": "in_force", "in_folder": True, "may_be_wide": True}

PRICES = _input(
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

ALLOCATIONS = _input(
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

DATE_COLUMNS = {"earliest": "earliest_on", "latest": "latest_on"}

_PAIR = (
    Column("from_id", "text", "The depot or station left.", required=True),
    Column("to_id", "text", "The depot or station reached.", required=True),
)

DISTANCES = _input(
    "distances",
    "a pair of sites, in the long form",
    *_PAIR,
    Column("km", "number", "The distance by road.", required=True),
    other_headers={**_PAIR_HEADERS, "km": "distance dist mileage value"},
    scope="pairs",
)

DURATIONS = _input(
    "durations",
    "a pair of sites, in the long form",
    *_PAIR,
    Column("minutes", "number", "The driving time.", required=True),
    other_headers={**_PAIR_HEADERS, "minutes": "duration time travel_time driving_time value"},
    scope="pairs",
)

# Those that a new workspace has a template for.
BASIC_TABLES = (DEPOTS, STATIONS, VEHICLES, PRODUCTS, ORDERS)
INPUT_TABLES = (
    *BASIC_TABLES,
    DISTANCES,
    DURATIONS,
    LOCKS,
    TANKS,
    READINGS,
    SALES,
    *RECORD_TABLES,
    PRICES,
    ALLOCATIONS,
)

BY_NAME = {table.name: table for table in INPUT_TABLES}
# Those whose rows are part of each day's inputs.
DAY_TABLES = tuple(t for t in INPUT_TABLES if t.scope in ("master", "day", "in_force"))
