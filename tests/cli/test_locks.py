import pytest

from tests.cli.commands import (
    MONDAY,
    csv_rows,
    fuelroute,
    plan,
    published_days,
    road_workspace,
    search,
    trips,
)

TUESDAY = "2026-01-06"
HEADER = "delivery_date,vehicle_id,vehicle_number,trip_number,station_id\n"


def test_a_backfill_keeps_each_days_own_locks(tmp_path):
    locks = f"{HEADER}{MONDAY},T,2,1,S30\n{MONDAY},T,2,1,S10\n"
    road_workspace(tmp_path, days=[MONDAY, TUESDAY], locks=locks)
    span = "--from", MONDAY, "--to", TUESDAY
    fuelroute(tmp_path, "backfill", *span, "--direct", "--iterations", 50, "--workers", 1)
    assert trips(tmp_path) == {"T-1-1": ["S20"], "T-2-1": ["S30", "S10"]}
    assert list(trips(tmp_path, TUESDAY)) == ["T-1-1"]
    assert csv_rows(tmp_path, "select station_id, source_row from locks") == ["S30,2", "S10,3"]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        (f"{MONDAY},X,,,S10", "vehicle_id X is not in the vehicles table"),
        (f"{MONDAY},T,,,S01", "station_id S01 is not in the stations table. Did you mean S10?"),
        (f"{MONDAY},T,3,,S10", "T number 3 is not among the day's trucks (fleet_exhausted)"),
        (f"{MONDAY},T,1,2,S10", "T #1 trip 2 is beyond max_trips"),
        (f"{MONDAY},T,1,0,S10", "the stop at S10 has trip_number 0"),
        (f"{MONDAY},T #2,1,1,S10", "the truck is T #2, but vehicle_number is 1"),
        ("soon,T,,,S10", 'delivery_date is "soon"'),
    ],
)
def test_check_and_plan_refuse_a_bad_lock_by_its_row(tmp_path, row, said):
    road_workspace(tmp_path, locks=f"{HEADER}{row}\n")
    for result in (fuelroute(tmp_path, "check", "--date", MONDAY), search(tmp_path)):
        assert result.exit_code == 3
        assert f"locks.csv, row 2: {said}" in result.stderr
    assert "T-1-2" not in (tmp_path / "reports" / MONDAY / "refused.html").read_text()
    assert published_days(tmp_path) == []


def test_a_lock_with_no_order_is_a_warning_on_the_report(tmp_path):
    stations = "station_id\nS10\nS20\nS30\nS40\n"
    road_workspace(tmp_path, stations=stations, locks=f"{HEADER}{MONDAY},T,,,S40\n")
    result = search(tmp_path)
    said = "locks.csv, row 2: the lock is passed over, as S40 has no order"
    assert result.exit_code == 0 and said in result.stdout
    assert said in (tmp_path / "reports" / MONDAY / "index.html").read_text()


def test_the_papers_method_refuses_locks_by_name(tmp_path):
    result = plan(road_workspace(tmp_path, locks=f"{HEADER}{MONDAY},T,2,1,S30\n"))
    assert result.exit_code == 3 and "locks" in result.stderr


def test_a_workbook_that_is_not_named_as_locks_is_pointed_out(tmp_path):
    (road_workspace(tmp_path) / "inputs" / "dispatch.xlsx").touch()
    assert "If it holds locks, put them in inputs/locks/" in plan(tmp_path).stdout
