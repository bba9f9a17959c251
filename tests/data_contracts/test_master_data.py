from datetime import time, timedelta

import pytest

from models.day import Depot, Station, Vehicle
from tests.data_contracts.day_inputs import line, stations_with, truck, verdict_on
from tests.days import MONDAY

DAY = timedelta(1)
TWO_DEPOTS = [{"depot_id": "D"}, {"depot_id": "E"}]
DENSITIES = [
    {"product": "diesel", "density_kg_per_litre": 0.84},
    {"product": "petrol", "density_kg_per_litre": 0.74},
]


def test_every_optional_column_reaches_the_day():
    vehicle = {
        "vehicle_id": "T",
        "compartments": (5000, 6000),
        "fixed_cost": 1,
        "cost_per_km": 2,
        "trip_cost": 3,
        "count": 4,
        "depot_id": "E",
        "max_km": 500,
        "max_trips": 2,
        "shift_start": time(0),
        "shift_end": time(20),
        "max_payload_kg": 9000,
        "metered": False,
        "vehicle_class": "Rigid",
    }
    hours = {"opens": time(7), "closes": time(9), "service_minutes": 0}
    verdict = verdict_on(
        depots=[{"depot_id": "D"}, {"depot_id": "E", "loading_minutes": 0}],
        stations=stations_with(S10=hours | {"allowed_classes": ["RIGID"]}),
        vehicles=[vehicle],
        products=DENSITIES,
    )
    (idle_depot,) = verdict.warnings
    assert verdict.refusals == () and "no truck can load at D." in idle_depot
    assert verdict.valid.vehicles == (Vehicle(**vehicle),)
    assert verdict.valid.depots == (Depot("E", 0),)
    assert verdict.valid.stations[0] == Station("S10", **hours, allowed_classes=("Rigid",))
    assert verdict.valid.density_kg_per_litre == {"diesel": 0.84, "petrol": 0.74}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"vehicle_id": None}, "vehicle_id is blank"),
        ({"compartments": None}, "compartments is blank"),
        ({"compartments": []}, "compartments is blank"),
        ({"compartments": None, "fault": "compartments is odd."}, "compartments is odd"),
        ({"compartments": [5000, 0]}, "compartments 5000|0"),
        ({"compartments": [90006000]}, "90006000 litres"),
        ({"compartments": [500] * 21}, "21 compartments"),
        ({"fixed_cost": -1}, "fixed_cost -1"),
        ({"cost_per_km": -0.5}, "cost_per_km -0.5"),
        ({"trip_cost": -1}, "trip_cost -1"),
        ({"count": -1}, "count -1"),
        ({"max_trips": 0}, "max_trips 0"),
        ({"max_km": 0}, "max_km 0"),
        ({"max_payload_kg": -5}, "max_payload_kg -5"),
        ({"depot_id": "d"}, "Did you mean D?"),
        ({"available_from": MONDAY + DAY, "available_until": MONDAY}, "before available_from"),
    ],
)
def test_one_fault_in_a_vehicle_gives_one_refusal_even_on_a_partial_day(changes, words):
    verdict = verdict_on(vehicles=[truck(**changes)], allow_partial=True)
    (refusal,) = verdict.refusals
    assert refusal.startswith("vehicles.csv, row 2: ")
    assert words in refusal
    assert not verdict.warnings


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"depots": []}, "depots table has no rows"),
        ({"stations": []}, "stations table has no rows"),
        ({"vehicles": []}, "vehicles table has no rows"),
        ({"depots": [{"depot_id": None}]}, "depots.csv, row 2: depot_id is blank"),
        ({"depots": [{"depot_id": "D"}] * 2}, "depots.csv, rows 2, 3: depot_id D"),
        ({"depots": [{"depot_id": "D", "loading_minutes": -1}]}, "loading_minutes -1"),
        ({"depots": [{"depot_id": "S20"}]}, "row 3: station S20 has the same ID as a depot"),
        ({"depots": TWO_DEPOTS}, "vehicles.csv, row 2: vehicle T has no depot_id"),
        ({"vehicles": [truck(), truck()]}, "vehicles.csv, rows 2, 3: vehicle_id T"),
        ({"stations": [*stations_with(), {"station_id": "S10"}]}, "stations.csv, rows 2, 5"),
        ({"stations": stations_with(S30={"service_minutes": 3000})}, "service_minutes 3000"),
        ({"products": [*DENSITIES, {"product": "DIESEL"}]}, "products.csv, rows 2, 4: diesel"),
        ({"products": [*DENSITIES, {"product": "hvo", "aliases": ["petrol"]}]}, "rows 3, 4"),
    ],
)
def test_one_fault_in_a_table_gives_one_refusal(tables, words):
    verdict = verdict_on(**tables)
    (refusal,) = verdict.refusals
    assert words in refusal
    assert not verdict.warnings


@pytest.mark.parametrize(
    ("petrol", "words"),
    [
        ({}, "petrol has no density"),
        ({"density_kg_per_litre": 740}, "0.84"),
        ({"fault": "density_kg_per_litre is odd."}, "is odd"),
    ],
)
def test_a_payload_limit_needs_a_sound_density_for_each_product_ordered(petrol, words):
    products = [DENSITIES[0], {"product": "petrol"} | petrol, {"product": "hvo"}]
    (refusal,) = verdict_on(vehicles=[truck(max_payload_kg=8000)], products=products).refusals
    assert words in refusal


def test_faults_in_rows_that_the_day_does_not_need_only_warn():
    verdict = verdict_on(
        orders=[line()],
        depots=[{"depot_id": "D"}, {"depot_id": "E", "loading_minutes": -1}],
        stations=[*stations_with(S20={"fault": "opens is odd."}), {"station_id": "S30"}],
        vehicles=[truck(depot_id="D"), truck(vehicle_id="sold", count=0, max_payload_kg=-1)],
        products=[{"product": "diesel"}, {"product": "hvo", "density_kg_per_litre": 780}],
    )
    assert not verdict.refusals
    # The sold truck has two faults: its payload, and no depot_id.
    assert len(verdict.warnings) == 6
    assert [site.site_id for site in verdict.sites] == ["D", "S10"]


def test_availability_includes_both_ends():
    fleet = [
        truck(vehicle_id="sold", available_until=MONDAY - DAY),
        truck(vehicle_id="hired", available_from=MONDAY, available_until=MONDAY),
        truck(vehicle_id="ordered", available_from=MONDAY + DAY, max_payload_kg=100),
    ]
    verdict = verdict_on(vehicles=fleet)
    assert [vehicle.vehicle_id for vehicle in verdict.valid.vehicles] == ["hired"]
    assert not verdict.refusals


def test_doubtful_master_data_warns():
    verdict = verdict_on(
        stations=stations_with(S10={"allowed_classes": ["rigid", "atric"]}),
        vehicles=[
            truck(vehicle_class="rigid", compartments=[5000.9, 8.2 * 1000], cost_per_km=1),
            truck(vehicle_id="A", vehicle_class="artic"),
        ],
    )
    assert not verdict.refusals
    unknown_class, fraction, unpriced = verdict.warnings
    assert "allows atric" in unknown_class
    assert "Did you mean artic?" in unknown_class
    assert "5000.9 litres" in fraction
    assert "vehicle A has no cost_per_km" in unpriced
    assert verdict.valid.vehicles[0].compartments == (5000, 8200)


@pytest.mark.parametrize("cost", ["fixed_cost", "cost_per_km", "trip_cost"])
def test_a_cost_that_only_some_trucks_have_is_pointed_out(cost):
    fleet = [
        truck(vehicle_id=name, **{cost: value})
        for name, value in zip("ABC", (9, None, 0), strict=True)
    ]
    (warning,) = verdict_on(vehicles=fleet).warnings
    assert f"row 3: vehicle B has no {cost}" in warning
    assert not verdict_on(vehicles=fleet[1:]).warnings
