"""The depots and stations, and the roads between them."""

from data_contracts.columns import Column, Window
from data_contracts.inputs.common import SITE_HEADERS, WINDOW_HEADERS, input_table
from models.day import Depot, Station
from models.ranges import RANGES

_COORDINATES = {"latitude": "lat", "longitude": "lng lon long"}
_HOURS = {
    "opens": "open opens_at open_time opening opening_time",
    "closes": "close closes_at close_time closing closing_time",
    "opening_hours": "opening_times weekly_hours business_hours",
}
_LATITUDE = Column("latitude", "number", "Degrees north (WGS 84).")
_LONGITUDE = Column("longitude", "number", "Degrees east (WGS 84).")
_OPENING_HOURS = Column(
    "opening_hours", "text", "Hours by weekday, as in Mo-Fr 06:00-18:00; Sa 08:00-12:00."
)

DEPOTS = input_table(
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

STATIONS = input_table(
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
    Column("phone", "text", "Printed on the driver's sheet.", is_only_shown=True),
    Column("notes", "text", "For the driver, as in: use the rear gate.", is_only_shown=True),
    other_headers={
        "station_id": f"{SITE_HEADERS} id code",
        "name": "station_name site_name customer_name",
        **_COORDINATES,
        "address": "street_address full_address",
        **_HOURS,
        "service_minutes": "service_time unloading_minutes unloading_time",
        "allowed_classes": "allowed_class vehicle_classes allowed_vehicles",
        "unloading_litres_per_minute": "unloading_rate discharge_rate pump_rate flow_rate",
        "phone": "phone_number phone_no telephone tel site_phone contact_phone | mobile",
        "notes": "note site_notes driver_notes delivery_notes delivery_instructions",
    },
    is_required=True,
    subject="station {station_id}",
    ranges=RANGES[Station],
    window=Window("opens", "closes", f"{WINDOW_HEADERS} hours open_hours"),
)


_PAIR_HEADERS = {
    "from_id": "from from_site origin origin_id source",
    "to_id": "to to_site destination destination_id target",
}
_PAIR = (
    Column("from_id", "text", "The depot or station left.", required=True),
    Column("to_id", "text", "The depot or station reached.", required=True),
)

DISTANCES = input_table(
    "distances",
    "a pair of sites, in the long form",
    *_PAIR,
    Column("km", "number", "The distance by road.", required=True),
    other_headers={**_PAIR_HEADERS, "km": "distance dist mileage value"},
    scope="pairs",
)

DURATIONS = input_table(
    "durations",
    "a pair of sites, in the long form",
    *_PAIR,
    Column("minutes", "number", "The driving time.", required=True),
    other_headers={**_PAIR_HEADERS, "minutes": "duration time travel_time driving_time value"},
    scope="pairs",
)
