"""The trucks, and who drives them when."""

from data_contracts.columns import Column, Window
from data_contracts.inputs.common import DATE_HEADERS, VEHICLE_HEADERS, input_table
from models.day import Shift, Vehicle
from models.ranges import RANGES

_DUTY_HEADERS = {
    "driver_rules": "drivers_hours_rules hours_rules driving_rules hos_rules",
    "max_shift_minutes": "max_shift max_shift_length max_duty max_duty_time max_working_time",
    "cost_per_hour": "hourly_cost hourly_rate driver_cost_per_hour",
}
_DAYS_HEADERS = "working_days work_days operating_days weekdays"
_HOURS_HEADERS = "shift shift_hours hours working_hours"

VEHICLES = input_table(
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
    Column("available_days", "text", "Its working days, as in Mo-Fr; PH off. Default all."),
    Column("loading_depots", "text_list", "The depots where it may load. Default its home."),
    Column(
        "compartment_products",
        "text_list",
        "What each compartment may hold: any, or products joined by +. Default any.",
    ),
    other_headers={
        "vehicle_id": f"{VEHICLE_HEADERS} id code",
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
        **_DUTY_HEADERS,
        "available_days": _DAYS_HEADERS,
        "loading_depots": "loading_depot loading_terminals loading_terminal loads_at",
        "compartment_products": "compartment_product compartment_grades compartment_fuels",
    },
    is_required=True,
    subject="vehicle {vehicle_id}",
    ranges=RANGES[Vehicle],
    window=Window("shift_start", "shift_end", _HOURS_HEADERS),
)

SHIFTS = input_table(
    "shifts",
    "a driver's turn on a truck",
    Column(
        "vehicle_id", "text", "The vehicle, or one of its trucks as in Rigid #2.", required=True
    ),
    Column("shift_start", "clock", "The earliest start.", required=True, or_else="day_off"),
    Column("shift_end", "clock", "The latest return home.", required=True, or_else="day_off"),
    Column("vehicle_number", "integer", "Which of its trucks. Default each."),
    Column("driver_id", "text", "The driver's name or number."),
    Column("shift_cost", "number", "Paid if the shift is worked. Default 0."),
    Column("available_days", "text", "The weekdays on which it starts. Default the vehicle's."),
    Column("delivery_date", "date", "Its one day, on which the truck's undated rows do not hold."),
    Column("driver_rules", "text", "Drivers' hours: eu, us or none. Default the vehicle's."),
    Column("max_shift_minutes", "number", "The longest duty. Default the vehicle's."),
    Column("cost_per_hour", "number", "Paid for the whole duty. Default the vehicle's."),
    Column("day_off", "boolean", "Yes for a row that gives no shift, as off in its hours does."),
    other_headers={
        "vehicle_id": f"{VEHICLE_HEADERS} | truck_number tanker_no registration",
        "shift_start": "start starts start_time begin begins from time_from sign_on",
        "shift_end": "end ends end_time finish finishes finish_time to until time_to sign_off",
        "driver_id": "driver driver_code driver_no driver_number | driver_name employee name",
        "shift_cost": "cost_per_shift shift_pay | cost",
        "available_days": f"{_DAYS_HEADERS} days weekday day_of_week",
        "delivery_date": f"{DATE_HEADERS} shift_date work_date",
        **_DUTY_HEADERS,
    },
    scope="roster",
    in_folder=True,
    if_unreadable="That file is not a roster, so it gives no truck a shift.",
    subject="the shift of {vehicle_id}",
    ranges=RANGES[Shift],
    refers_to={"vehicle_id": "vehicles"},
    window=Window("shift_start", "shift_end", f"{_HOURS_HEADERS} time times shift_time"),
)
