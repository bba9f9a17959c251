"""A file that may hold a day's orders stops that day. Any other is a warning."""

import os
from datetime import date, datetime, timedelta

import pytest

from connectors.warehouse.day_inputs import read_day_inputs
from connectors.warehouse.file_dates import Habit, possible_days
from connectors.warehouse.pull import pull
from models.errors import InputRefused
from tests.connectors.workspaces import TUESDAY, litres_of, pulled, write, write_orders
from tests.days import MONDAY

NOT_ORDERS = "no,such\nheaders,here\n"
ONE_DAY_A_FILE = Habit(0, 0)


@pytest.mark.parametrize(
    ("name", "text", "age_days", "habit", "may_hold_monday"),
    [
        ("2026-01-05.csv", "", 400, ONE_DAY_A_FILE, True),
        ("2026-01-04.csv", "", 0, ONE_DAY_A_FILE, False),
        ("2026-01-04.csv", "", 0, Habit(0, 1), True),
        ("2026-01-04.csv", "", 0, Habit(), True),
        ("2025-01-05.csv", "", 0, Habit(), False),
        ("2025-01-05.csv", "x,05/01/2026", 400, Habit(), True),
        ("2025-01-05.csv", "\0".join("2026-01-05"), 400, Habit(), True),
        ("export_20260105_0930.xlsx", "", 0, ONE_DAY_A_FILE, True),
        ("01-05-2026.csv", "", 0, ONE_DAY_A_FILE, True),
        ("2026-01-01 to 2026-01-07.csv", "", 0, ONE_DAY_A_FILE, True),
        ("2026-01.csv", "", 0, ONE_DAY_A_FILE, True),
        ("2025-03.csv", "", 0, Habit(), False),
        ("archive 2024.xlsx", "", 0, Habit(), False),
        ("batch 2047.csv", "", 0, Habit(), True),
        ("2026-99-99.csv", "", 0, Habit(), True),
        ("orders.xlsx", "", 30, Habit(), True),
        ("orders.xlsx", "", 365, Habit(), False),
    ],
)
def test_the_clues_to_a_files_days(tmp_path, name, text, age_days, habit, may_hold_monday):
    path = tmp_path / name
    path.write_text(text)
    changed = (datetime(2026, 1, 5) - timedelta(age_days)).timestamp()
    os.utime(path, (changed, changed))
    assert possible_days(path, name, [MONDAY], habit) == ({MONDAY} if may_hold_monday else set())


def test_the_habit_is_learnt_from_readable_files():
    assert Habit.of({"2026-01-04.csv": [MONDAY, TUESDAY], "other.csv": [date.min]}) == Habit(0, 2)
    assert Habit.of({"other.csv": [MONDAY]}) == Habit()


def test_last_years_file_warns_on_every_run_until_it_is_moved(workspace):
    broken = write(workspace, "orders/2025-03-04.csv", NOT_ORDERS)
    for _ in range(2):
        inputs = pulled(workspace)
        (notice,) = inputs.notices
        assert (notice.severity, litres_of(inputs)) == ("warning", [4000, 1000])
        assert "2025-03-04.csv" in notice.message and "move it out" in notice.message
    broken.unlink()
    assert pulled(workspace).notices == ()


def test_a_file_for_one_day_stops_only_that_day(workspace):
    write(workspace, f"orders/{TUESDAY} late.csv", NOT_ORDERS)
    write(workspace, "orders/2026-01-07.csv", NOT_ORDERS)
    load = pull(workspace, MONDAY, date(2026, 1, 7))
    for day, blocking in ((MONDAY, 0), (TUESDAY, 1)):
        severities = [notice.severity for notice in read_day_inputs(workspace, load, day).notices]
        assert (len(severities), severities.count("blocking")) == (2, blocking)
    with pytest.raises(InputRefused, match=r"2026-01-07\.csv"):
        read_day_inputs(workspace, load, date(2026, 1, 7))


def test_a_file_that_held_the_day_and_broke_is_not_replaced_by_its_last_load(workspace):
    path = write_orders(workspace, "sheet.csv", "2027-06-01,A,diesel,5")
    pulled(workspace)
    path.write_text(NOT_ORDERS)
    os.utime(path, (0, 0))
    notices = pulled(workspace, date(2027, 6, 1)).notices
    assert notices[0].severity == "blocking"


def test_a_row_with_no_readable_date_goes_with_its_files_days(workspace):
    write_orders(workspace, f"{MONDAY}.csv", f"{MONDAY},A,diesel,4000", "soon,B,petrol,1000")
    monday, tuesday = pulled(workspace), pulled(workspace, TUESDAY)
    assert monday.orders["delivery_date"].to_pylist() == [MONDAY, None]
    assert monday.source_litres == 5000
    assert litres_of(tuesday) == [2000]
    (notice,) = tuesday.notices
    assert notice.severity == "warning" and f"{MONDAY}.csv, row 3" in notice.message


def test_a_file_with_no_readable_date_counts_as_unreadable(workspace):
    write_orders(workspace, "more.csv", ",B,petrol,1000", ",A,petrol,500")
    (notice,) = pulled(workspace).notices
    assert notice.severity == "blocking" and "more.csv" in notice.message
