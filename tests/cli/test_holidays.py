"""The holidays setting, through the command line. Tuesday 6 January is a holiday in Bavaria."""

from datetime import date

from connectors.workspace import Workspace
from flows.operations import load_published
from tests.cli.commands import MONDAY, fuelroute, published, road_workspace
from tests.cli.test_tanks import tank_workspace, tanks, write_sales

TUESDAY = "2026-01-06"
BAVARIA = 'holidays = "DE-BY"\n'


def test_a_backfill_closes_a_station_on_the_holiday_alone_and_a_run_keeps_its_dates(tmp_path):
    stations = "station_id,opening_hours\nS10,Mo-Sa 06:00-20:00; PH off\nS20,\nS30,\n"
    road_workspace(tmp_path, BAVARIA, days=(MONDAY, TUESDAY), stations=stations)
    span = "--from", MONDAY, "--to", TUESDAY, "--direct", "--iterations", 20, "--allow-partial"
    assert fuelroute(tmp_path, "backfill", *span).exit_code == 4
    (line,) = published(tmp_path, "unserved", TUESDAY)
    assert (line["station_id"], line["reason"]) == ("S10", "time_window")
    assert f"{TUESDAY} is a holiday, which changes the hours of S10." in line["detail"]
    assert published(tmp_path, "unserved") == []
    (tmp_path / "fuelroute.toml").write_text("")
    assert (
        date(2026, 1, 6) in load_published(Workspace.open(tmp_path), date(2026, 1, 6)).day.holidays
    )


def test_a_tank_is_filled_before_its_shift_s_holiday_which_sells_as_last_year_s_did(tmp_path):
    shifts = "vehicle_id,shift_start,shift_end,available_days\nT,06:00,18:00,Mon-Fri; PH off\n"
    # Without the holiday, 3,500 litres would last until Tuesday's delivery.
    tank_workspace(tmp_path, {"S10,diesel": 3500}, shifts=shifts)
    holidays = f"holidays = [2025-05-01, 2025-05-29, 2025-10-03, 2026-01-01, {TUESDAY}]"
    (tmp_path / "fuelroute.toml").write_text(holidays)
    days_before = [249, 221, 94]
    write_sales(tmp_path, "past", ["S10,diesel"], set(range(1, 270)) - {4, *days_before})
    write_sales(tmp_path, "holidays", ["S10,diesel"], days_before, litres=800)
    span = "--from", MONDAY, "--to", TUESDAY, "--direct", "--iterations", 20
    assert "warning" not in fuelroute(tmp_path, "backfill", *span).output
    eve, holiday = (tanks(tmp_path, day)["S10,diesel"] for day in (MONDAY, TUESDAY))
    assert (eve["reason"], eve["forecast_litres"], eve["alert"]) == ("due", 1600, None)
    assert (holiday["reason"], holiday["forecast_litres"]) == ("no_service", 800)
