"""Other headers that input files commonly use, by table and column. Case and spacing are free."""

from collections.abc import Mapping
from typing import NamedTuple

_COORDINATES = {"latitude": "lat", "longitude": "lng lon long"}
_STATION = (
    "station station_code station_no station_number site site_id "
    "site_code customer customer_id customer_code customer_no ship_to"
)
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
_PAIR = {
    "from_id": "from from_site origin origin_id source",
    "to_id": "to to_site destination destination_id target",
}

SYNONYMS = {
    "depots": {
        "depot_id": "depot depot_code depot_no terminal terminal_id site_id id code",
        "name": "depot_name terminal_name",
        **_COORDINATES,
        "loading_minutes": "loading_time load_time load_minutes",
        **_HOURS,
        "products": "products_supplied available_products fuels grades",
    },
    "stations": {
        "station_id": f"{_STATION} id code",
        "name": "station_name site_name customer_name",
        **_COORDINATES,
        "address": "street_address full_address",
        **_HOURS,
        "service_minutes": "service_time unloading_minutes unloading_time",
        "allowed_classes": "allowed_class vehicle_classes allowed_vehicles",
        "unloading_litres_per_minute": "unloading_rate discharge_rate pump_rate flow_rate",
    },
    "vehicles": {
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
    "products": {
        "product": "product_name product_id product_code fuel fuel_type grade name",
        "density_kg_per_litre": "density",
        "aliases": "alias other_names",
        "not_with": "incompatible_with incompatible_products incompatible",
    },
    "orders": {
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
    "locks": {
        "delivery_date": _DATE,
        "vehicle_id": _VEHICLE,
        "station_id": _STATION,
        "trip_number": "trip trip_no",
        "stop_number": "stop stop_no sequence",
        "depot_id": "depot terminal",
        "litres": "liters quantity volume",
    },
    "tanks": {
        **_TANK,
        "capacity_litres": "capacity_liters capacity tank_capacity safe_fill safe_fill_level",
        "safety_litres": "safety_liters safety_stock safety_level minimum_stock min_stock",
    },
    "readings": {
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
    "sales": {
        **_TANK,
        "sales_date": "date day sale_date business_date",
        "litres": "liters volume sales sold quantity qty litres_sold volume_sold",
    },
    "distances": {
        **_PAIR,
        "km": "distance dist mileage value",
    },
    "durations": {
        **_PAIR,
        "minutes": "duration time travel_time driving_time value",
    },
}


class Window(NamedTuple):
    """Two times that a file may give in one cell, as 14:00-18:00, under one of `headers`."""

    start: str
    end: str
    headers: str

    def mapped_header(self, mapped: Mapping[str, str]) -> str | None:
        """The user's own header, if [columns] gives the same one for both times."""
        return mapped.get(self.start) if mapped.get(self.start) == mapped.get(self.end) else None


_WINDOW = "window time_window delivery_window delivery_hours delivery_time time_slot delivery_slot"

WINDOWS = {
    "depots": Window("opens", "closes", "hours open_hours loading_hours loading_window"),
    "stations": Window("opens", "closes", f"{_WINDOW} hours open_hours"),
    "vehicles": Window("shift_start", "shift_end", "shift shift_hours hours working_hours"),
    "orders": Window("earliest", "latest", f"{_WINDOW} slot"),
}
