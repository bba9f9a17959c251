"""Which rows of a roster a day gets, and keeps."""

from datetime import timedelta

from connectors.publishing.reading import decision_on
from connectors.publishing.stored_day import stored_day
from connectors.warehouse.day_inputs import read_day_inputs
from connectors.warehouse.pull import pull
from tests.connectors.workspaces import plan_day, pulled, write
from tests.days import MONDAY

HEADER = "vehicle_id,delivery_date,shift_start,shift_end\n"


def test_a_run_keeps_the_rows_near_its_day_and_each_trucks_last(workspace):
    rows = [f"T #1,{MONDAY + timedelta(days)},06:00,14:00" for days in range(-900, 100)]
    rows += [f"T #2,{MONDAY + timedelta(days)},06:00,14:00" for days in (-90, -80)]
    write(workspace, "shifts/all.csv", HEADER + "\n".join([*rows, "T #3,,06:00,14:00"]))
    plan_day(workspace)
    kept = stored_day(workspace, MONDAY, decision_on(workspace, MONDAY)).inputs.shifts
    days = [day and (day - MONDAY).days for day in kept["delivery_date"].to_pylist()]
    assert days == [*range(-1, 14), 99, -80, None]


def test_a_file_that_is_no_roster_is_passed_over_with_a_warning(workspace):
    write(workspace, "shifts.csv", "attendant,pump\nAnn,4\n")
    (notice,) = pulled(workspace).notices
    assert notice.severity == "warning"
    assert notice.message.endswith("That file is not a roster, so it gives no truck a shift.")


def test_a_scenario_leaves_out_the_shifts_of_trucks_that_it_lacks(workspace):
    write(workspace, "shifts.csv", HEADER + "".join(f"{n},,6,14\n" for n in ("T #1", "T #3", "U")))
    fleet = workspace.root / "smaller.csv"
    fleet.write_text("vehicle_id,compartments,count\nT,5000,2\n")
    load = pull(workspace, MONDAY, MONDAY, vehicles_file=fleet)
    assert read_day_inputs(workspace, load, MONDAY).shifts["vehicle_id"].to_pylist() == ["T #1"]
