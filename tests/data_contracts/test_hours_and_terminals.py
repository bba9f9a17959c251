from datetime import date, datetime, time

import pytest

from tests.data_contracts.day_inputs import line, stations_with, truck, verdict_on
from tests.days import MONDAY

SUNDAY, TUESDAY, WEDNESDAY = (date(2026, 1, day) for day in (4, 6, 7))
PRODUCTS = [{"product": "diesel", "aliases": ["ULSD"]}, {"product": "petrol"}, {"product": "V+"}]
DEPOTS = [{"depot_id": "Yard", "products": ["V+"]}, {"depot_id": "West"}, {"depot_id": "East"}]


def windowed(earliest, latest):
    ends = {}
    for name, (day, hour) in {"earliest": earliest, "latest": latest}.items():
        ends |= {f"{name}_on": day, name: None if hour is None else time(hour)}
    return [line(**ends), line("S20")]


@pytest.mark.parametrize(
    ("earliest", "latest", "window"),
    [
        ((MONDAY, 19), (TUESDAY, 2), (datetime(2026, 1, 5, 19), datetime(2026, 1, 6, 2))),
        ((MONDAY, 19), (None, 2), (datetime(2026, 1, 5, 19), time(2))),
        ((MONDAY, 8), (MONDAY, 0), (datetime(2026, 1, 5, 8), datetime(2026, 1, 6))),
        ((SUNDAY, None), (None, None), (datetime(2026, 1, 4), None)),
    ],
)
def test_dated_windows_reach_the_day(earliest, latest, window):
    verdict = verdict_on(orders=windowed(earliest, latest))
    assert (verdict.refusals, verdict.valid.orders[0].earliest, verdict.valid.orders[0].latest) == (
        (),
        *window,
    )


@pytest.mark.parametrize(
    ("earliest", "latest", "cause"),
    [
        ((MONDAY, 22), (MONDAY, 6), "from 2026-01-05 22:00 until 2026-01-05 06:00, which ends"),
        ((SUNDAY, 8), (None, 12), "from 2026-01-04 08:00 until 12:00, which no truck"),
        ((SUNDAY, 22), (MONDAY, 0), "from 2026-01-04 22:00 until 2026-01-05 00:00, which no truck"),
        ((WEDNESDAY, 0), (None, None), "from 2026-01-07 00:00, which no truck"),
    ],
)
def test_an_impossible_dated_window_is_a_fault_of_its_line(earliest, latest, cause):
    (refusal,) = verdict_on(orders=windowed(earliest, latest)).refusals
    assert refusal.startswith(f"orders/day.csv, row 2: station S10 has a window {cause}")
    partial = verdict_on(orders=windowed(earliest, latest), allow_partial=True)
    assert [(u.station_id, u.reason) for u in partial.set_aside] == [("S10", "invalid_order")]


@pytest.mark.parametrize(
    ("hours", "assumption"),
    [
        ("Mo-Fr 06:00-18:00; PH off", "no day is taken for a holiday"),
        ("Mo-Fr 06:00-18:00; Sa unknown", "count as closed"),
        ('"ring before sunset"', "A comment is not read"),
        ("Mo-Fr 06:00+", "open end"),
        ("Tu-Sa 07:00-11:30; 14:00-17:30", "14:00-17:30 replaces Tu-Sa 07:00-11:30"),
    ],
)
def test_hours_that_leave_a_doubt_say_what_is_assumed(hours, assumption):
    verdict = verdict_on(stations=stations_with(S20={"opening_hours": hours}))
    (warning,) = verdict.warnings
    assert warning.startswith("stations.csv, row 3: opening_hours") and assumption in warning
    assert verdict.refusals == ()


@pytest.mark.parametrize("hours", ["24/7; Su off", "Mo-Fr 06:00-18:00; Su off", "Mo-Sa; Su off"])
def test_plain_hours_get_no_warning(hours):
    assert verdict_on(stations=stations_with(S20={"opening_hours": hours})).warnings == ()


def test_hours_that_name_only_closed_days_are_never_open():
    verdict = verdict_on(stations=stations_with(S10={"opening_hours": "Sa off; Su off"}))
    assert "Put 24/7; before it" in verdict.warnings[0]
    assert verdict.refusals[0].endswith("(time_window)")


def test_hours_that_follow_the_sun_are_refused():
    (refusal,) = verdict_on(depots=[{"depot_id": "D", "opening_hours": "06:00-sunset"}]).refusals
    assert refusal.startswith("depots.csv, row 2: opening_hours is 06:00-sunset. Times of sunrise")


def test_sites_with_holidays_share_a_warning_and_both_kinds_of_hours_get_one():
    hours = {"opening_hours": "24/7; PH off"}
    stations = stations_with(S10=hours, S30=hours | {"opens": time(8)})
    holidays, both = verdict_on(stations=stations).warnings
    assert holidays.startswith("stations.csv, rows 2") and "4: opening_hours has PH" in holidays
    assert both.startswith("stations.csv, row 4: there are opening_hours as well as opens")


def test_the_day_has_the_yards_and_terminals_of_the_trucks_that_work_on_it():
    vehicles = [
        truck(depot_id="Yard", loading_depots=["West"], available_days="Sa-Mo"),
        truck(vehicle_id="U", depot_id="East", available_days="Tu-Fr"),
    ]
    verdict = verdict_on(depots=DEPOTS, vehicles=vehicles, products=PRODUCTS)
    assert [site.site_id for site in verdict.sites if site.kind == "depot"] == ["Yard", "West"]
    assert ([v.vehicle_id for v in verdict.valid.vehicles], verdict.refusals) == (["T"], ())


def test_terminals_at_which_no_truck_can_load_are_named():
    depots = [{"depot_id": name} for name in ("Yard", "West", "East")]
    (warning,) = verdict_on(depots=depots, vehicles=[truck(depot_id="Yard")]).warnings
    assert warning.startswith("depots.csv, rows 3, 4: no truck can load at West, East.")
    assert "loading_depots in vehicles.csv" in warning
    off_today = truck(vehicle_id="U", depot_id="East", available_days="Su")
    vehicles = [truck(depot_id="Yard", loading_depots=["West"]), off_today]
    assert verdict_on(depots=depots, vehicles=vehicles).warnings == ()


def test_an_unknown_terminal_is_the_only_fault_that_it_causes():
    vehicles = [truck(depot_id="Yard", loading_depots=["Wesst"])]
    assert verdict_on(depots=DEPOTS, vehicles=vehicles, products=PRODUCTS).refusals == (
        "vehicles.csv, row 2: vehicle T has Wesst in loading_depots, which is not in depots.csv. "
        "Did you mean West?",
    )


def test_listed_products_take_the_spelling_of_the_products_table():
    verdict = verdict_on(
        products=[PRODUCTS[0], PRODUCTS[1] | {"not_with": ["ulsd"]}, PRODUCTS[2]],
        depots=[{"depot_id": "D", "products": ["Ulsd", "PETROL"]}],
        vehicles=[
            truck(compartments=[5000] * 3, compartment_products=["ULSD + Petrol", "All", "v+"])
        ],
    )
    assert verdict.refusals + verdict.warnings == ()
    assert verdict.valid.not_with == {"petrol": ("diesel",)}
    assert verdict.valid.depots[0].products == ("diesel", "petrol")
    assert verdict.valid.vehicles[0].compartment_products == ("diesel+petrol", "any", "V+")


@pytest.mark.parametrize(
    "changes",
    [
        {"products": [PRODUCTS[0], PRODUCTS[1] | {"not_with": ["deisel"]}]},
        {"depots": [{"depot_id": "D", "products": ["deisel", "petrol"]}]},
        {"vehicles": [truck(compartment_products=["petrol+deisel", "petrol"])]},
    ],
)
def test_a_misspelt_product_is_refused(changes):
    (refusal,) = verdict_on(**{"products": PRODUCTS} | changes).refusals
    assert (
        "has deisel, which is not a name or alias in products.csv. Did you mean diesel?" in refusal
    )


def test_without_a_products_table_a_product_that_nobody_orders_is_pointed_out():
    verdict = verdict_on(vehicles=[truck(compartment_products=["Any", "Diesel+kerosene"])])
    assert verdict.valid.vehicles[0].compartment_products == ("any", "diesel+kerosene")
    assert "has kerosene, which none of the day's orders names" in verdict.warnings[0]


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"vehicles": [truck(compartment_products=["any"])]}, "an entry for each of the 2"),
        ({"vehicles": [truck(max_shift_minutes=0)]}, "has max_shift_minutes 0"),
        ({"vehicles": [truck(cost_per_hour=-1)]}, "has cost_per_hour -1"),
        ({"stations": stations_with(S10={"unloading_litres_per_minute": 0})}, "per_minute 0"),
    ],
)
def test_a_bad_value_is_refused(changes, fault):
    (refusal,) = verdict_on(**changes).refusals
    assert ".csv, row 2: " in refusal and fault in refusal


def test_a_shift_in_hours_and_a_truck_with_no_hourly_cost_are_pointed_out():
    vehicles = [truck(cost_per_hour=30, max_shift_minutes=10), truck(vehicle_id="U")]
    in_hours, free = verdict_on(vehicles=vehicles).warnings
    assert "max_shift_hours" in in_hours and "U has no cost_per_hour" in free


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"depots": [{"depot_id": "D", "products": ["petrol"]}]}, "(supply)"),
        ({"vehicles": [truck(compartment_products=["petrol", "petrol"])]}, "(compartments)"),
        ({"products": [PRODUCTS[0] | {"not_with": ["petrol"]}, PRODUCTS[1]]}, "not_with keeps"),
    ],
)
def test_an_order_that_cannot_be_loaded_is_refused_with_its_rule(changes, reason):
    orders = [line(), line(product="petrol")]
    (refusal,) = verdict_on(**{"products": PRODUCTS, "orders": orders} | changes).refusals
    assert reason in refusal
