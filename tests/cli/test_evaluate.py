import json

import openpyxl
import pytest

from tests.cli.commands import (
    MONDAY,
    fuelroute,
    plan,
    published,
    published_days,
    road_workspace,
    search,
    trips,
    write_orders,
)

TUESDAY = "2026-01-06"
HEADER = "delivery_date,vehicle_id,vehicle_number,trip_number,station_id\n"
TWO_TRUCKS = ("T,1,1,S10", "T,2,1,S30", "T,2,1,S20")


def trips_file(root, rows, days=(MONDAY,)):
    path = root / "trips.csv"
    path.write_text(HEADER + "".join(f"{day},{row}\n" for day in days for row in rows))
    return path


def evaluated(root, path, *flags):
    result = fuelroute(root, "evaluate", path, "--format", "json", *flags)
    return result, json.loads(result.stdout)


def test_sound_trips_are_costed_beside_the_plan_and_nothing_is_published(tmp_path):
    path = trips_file(road_workspace(tmp_path), TWO_TRUCKS)
    result, days = evaluated(tmp_path, path)
    day = {"delivery_date": MONDAY, "total_cost": 280, "distance_km": 80, "violations": []}
    assert (result.exit_code, days) == (0, [day | {"planned_total_cost": None}])
    assert published_days(tmp_path) == []

    plan(tmp_path)
    said = fuelroute(tmp_path, "evaluate", path).stdout
    assert "As published: cost 160.00, which is 120.00 (42.9%) less." in said
    assert "S30 > S20" in said and "4,000/5,000" in said


def test_every_broken_rule_is_listed(tmp_path):
    road_workspace(tmp_path, stations="station_id,closes\nS10,\nS20,\nS30,06:45\n")
    write_orders(tmp_path, MONDAY, ["S10,diesel,900", "S20,a,900", "S30,b,900", "S77,a,5"])
    path = trips_file(tmp_path, ["T,1,1,S10", "T,1,1,S20", "T,1,1,S30"])
    result, (day,) = evaluated(tmp_path, path)
    found = [(v["rule"], v["route_id"], v["station_id"], v["excess"]) for v in day["violations"]]
    assert found == [
        ("compartments", "T-1-1", None, 900),
        ("time_window", "T-1-1", "S30", 51),
        ("invalid_order", None, "S77", None),
    ]
    assert result.exit_code == 3
    said = fuelroute(tmp_path, "evaluate", path).stdout
    assert said.index("T #1 trip 1 starts unloading at S30, 51 minutes too late") < said.index(
        "Hours"
    )
    assert said.endswith("3 rules broken, as listed at the top.\n") and "T-1-1" not in said


def test_many_dates_have_a_line_each_and_a_total(tmp_path):
    plan(road_workspace(tmp_path, days=[MONDAY, TUESDAY]))
    path = trips_file(tmp_path, TWO_TRUCKS, [TUESDAY, MONDAY, "2026-01-07"])
    result = fuelroute(tmp_path, "evaluate", path)
    lines = [" ".join(line.split()) for line in result.stdout.splitlines()]
    assert f"{MONDAY} 80.0 280.00 160.00 120.00 0" in lines
    assert f"{TUESDAY} 80.0 280.00 0" in lines
    assert "Total 160.0 560.00 160.00 120.00 1" in lines
    assert f"fuelroute backfill --from {TUESDAY} --to {TUESDAY}" in result.stdout
    _, days = evaluated(tmp_path, path)
    assert (days[2]["total_cost"], days[2]["violations"][0]["rule"]) == (None, "refused")
    result, days = evaluated(tmp_path, path, "--date", TUESDAY)
    assert (result.exit_code, [day["delivery_date"] for day in days]) == (0, [TUESDAY])


@pytest.mark.parametrize(
    ("text", "flags", "said"),
    [
        (f"{HEADER},T,1,1,S10\n", (), "trips.csv, row 2: delivery_date is blank"),
        (f"{HEADER}{MONDAY},T,1,first,S10\n", (), "trips.csv, row 2: trip_number"),
        (f"{HEADER}{MONDAY},T,1,1,S10\n", ("--date", TUESDAY), f"no stops on {TUESDAY}"),
        (HEADER, (), "trips.csv has no stops"),
        ("station_id\nS10\n", (), "no column for delivery_date or vehicle_id"),
    ],
)
def test_a_bad_file_is_explained(tmp_path, text, flags, said):
    (road_workspace(tmp_path) / "trips.csv").write_text(text)
    result = fuelroute(tmp_path, "evaluate", tmp_path / "trips.csv", *flags)
    assert result.exit_code == 3
    assert said in " ".join(result.output.split())


@pytest.mark.parametrize("units", ["metric", "us", "imperial"])
def test_a_plans_own_workbook_has_its_cost_and_breaks_no_rule(tmp_path, units):
    road_workspace(
        tmp_path,
        f'display_units = "{units}"\nsplit_large_orders = true',
        depots="depot_id\nD\nS30\n",
        stations="station_id,name,unloading_litres_per_minute\nS10,Ash,500\nS20,Elm,\n",
        vehicles="vehicle_id,compartments,cost_per_km,cost_per_hour,count,max_trips,depot_id,"
        "loading_depots\n007,5000|5000,1,20,2,2,D,D|S30\n",
    )
    write_orders(tmp_path, MONDAY, ["S10,diesel,23457", "S20,petrol,1500"])
    assert search(tmp_path).exit_code == 0
    result, (day,) = evaluated(tmp_path, tmp_path / "reports" / MONDAY / "dispatch.xlsx")
    assert (day["violations"], result.stderr) == ([], "")
    assert day["total_cost"] == pytest.approx(day["planned_total_cost"], abs=0.01)


def test_an_edited_workbook_is_evaluated_and_then_published_as_locks(tmp_path):
    plan(road_workspace(tmp_path))
    book = openpyxl.load_workbook(tmp_path / "reports" / MONDAY / "dispatch.xlsx")
    for truck, _, stop, station, *_ in book["Stops"].iter_rows(min_row=2):
        edits = {"S10": ("T #2", 1), "S20": ("T", 2), "S30": ("T", 1.5)}
        truck.value, stop.value = edits[station.value]
    edited = tmp_path / "inputs" / "locks" / "monday.xlsx"
    edited.parent.mkdir()
    book.save(edited)
    assert evaluated(tmp_path, edited)[1][0]["total_cost"] == 280
    assert "warning" not in search(tmp_path).output
    assert trips(tmp_path) == {"T-1-1": ["S30", "S20"], "T-2-1": ["S10"]}
    assert published(tmp_path)[0]["total_cost"] == 280


def test_a_workbook_keeps_its_shifts_when_it_is_handed_back(tmp_path):
    shifts = "vehicle_id,shift_start,shift_end,shift_cost\nT,06:00,12:00,0\nT,13:00,20:00,25\n"
    locks = f"delivery_date,vehicle_id,station_id,shift_number\n{MONDAY},T,S30,2\n"
    search(road_workspace(tmp_path, shifts=shifts, locks=locks))
    routes = published(tmp_path, "routes")
    assert [(route["shift_number"], route["total_cost"]) for route in routes] == [(2, 185)]
    book = tmp_path / "inputs" / "locks.xlsx"
    (tmp_path / "inputs" / "locks.csv").unlink()
    book.write_bytes((tmp_path / "reports" / MONDAY / "dispatch.xlsx").read_bytes())
    result, (day,) = evaluated(tmp_path, book)
    assert (day["total_cost"], "warning" in result.output) == (185, False)
    assert "No sheet differs" in search(tmp_path, "--at", "13:30").output
