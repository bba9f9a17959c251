"""The columns of the tables that users supply."""

from dataclasses import replace

import pyarrow as pa

from data_contracts.columns import Column, Table
from data_contracts.synonyms import SYNONYMS


def _input(name: str, one_row_is: str, *columns: Column) -> Table:
    synonyms = {column: tuple(words.split()) for column, words in SYNONYMS[name].items()}
    named = (replace(column, synonyms=synonyms.get(column.name, ())) for column in columns)
    return Table(name, one_row_is, tuple(named))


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
)

PRODUCTS = _input(
    "products",
    "a product",
    Column("product", "text", "The product's name.", required=True),
    Column("density_kg_per_litre", "number", "Needed when a truck has a payload limit."),
    Column("aliases", "text_list", "Other names that orders use for the product."),
    Column("not_with", "text_list", "Products that may not share a trip with this one."),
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
    Column("litres", "volume", "The stop's part of a split order. Otherwise it is not used."),
)

_TANK_ID = Column("tank_id", "text", "Tells apart a station's tanks of one product.")

TANKS = _input(
    "tanks",
    "a tank that fuelroute keeps filled",
    Column("station_id", "text", "The station.", required=True),
    Column("product", "text", "The product.", required=True),
    Column("capacity_litres", "volume", "The safe fill.", required=True),
    Column("safety_litres", "volume", "The stock to stay above. Default a tenth of the capacity."),
    _TANK_ID,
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
)

SALES = _input(
    "sales",
    "a station's sales of a product on a day",
    Column("sales_date", "date", "The day.", required=True),
    *_TANK_KEYS,
    Column("litres", "volume", "The volume sold.", required=True),
    Column("tank_id", "text", "The tank sold from. The sales of a product's tanks are added up."),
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
)

DURATIONS = _input(
    "durations",
    "a pair of sites, in the long form",
    *_PAIR,
    Column("minutes", "number", "The driving time.", required=True),
)

MASTER_TABLES = (DEPOTS, STATIONS, VEHICLES, PRODUCTS)
# Each of these four may be a folder of any number of files.
DATED_TABLES = (ORDERS, LOCKS)
MEASURED_TABLES = (READINGS, SALES)
INPUT_TABLES = (*MASTER_TABLES, ORDERS, DISTANCES, DURATIONS, LOCKS, TANKS, *MEASURED_TABLES)
