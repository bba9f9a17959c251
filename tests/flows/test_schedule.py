from datetime import UTC, date, datetime, timedelta

import pytest

from connectors.workspace import Workspace
from flows import schedule
from flows.daily import plan_day
from flows.schedule import day_after, is_too_late
from flows.wording import headline
from models.options import SolveOptions
from models.steps import Runner, using
from tests.cli.commands import road_workspace, write_orders
from tests.days import MONDAY

FJA = SolveOptions(method="fja")


@pytest.mark.parametrize(
    ("scheduled_utc", "zone", "delivery"),
    [
        ("2026-01-04T16:59:59", "Asia/Bangkok", "2026-01-05"),
        ("2026-01-04T17:00:00", "Asia/Bangkok", "2026-01-06"),
        ("2026-01-05T03:00:00", "America/Chicago", "2026-01-05"),
        # 23:30 before Rome's 23-hour day: 24 hours on would skip that day.
        ("2026-03-28T22:30:00", "Europe/Rome", "2026-03-29"),
        ("2026-03-29T22:00:00", "Europe/Rome", "2026-03-31"),
        # 00:30 of Rome's 25-hour day: 24 hours on would be the same day.
        ("2026-10-24T22:30:00", "Europe/Rome", "2026-10-26"),
        ("2026-10-25T22:30:00", "Europe/Rome", "2026-10-26"),
    ],
)
def test_a_run_plans_the_day_after_its_local_date(scheduled_utc, zone, delivery):
    scheduled = datetime.fromisoformat(scheduled_utc).replace(tzinfo=UTC)
    assert day_after(scheduled, zone) == date.fromisoformat(delivery)


@pytest.mark.parametrize(
    ("now", "is_over"), [("2026-01-05T22:59:59Z", False), ("2026-01-05T23:00:00Z", True)]
)
def test_a_run_is_too_late_once_its_day_ends_on_the_local_clock(now, is_over):
    scheduled = datetime(2026, 1, 4, 15, tzinfo=UTC)
    assert is_too_late(scheduled, datetime.fromisoformat(now), "Europe/Rome") == is_over


def test_late_orders_are_waited_for(tmp_path, monkeypatch):
    class OrdersArriveOnceMissed(Runner):
        def announce(self, message):
            assert "no orders for 2026-01-05 yet" in message
            write_orders(tmp_path, MONDAY)

    monkeypatch.setattr(schedule, "POLL_SECONDS", 0)
    workspace = Workspace.open(road_workspace(tmp_path, days=()))
    due = datetime.now(UTC) + timedelta(minutes=5)
    with using(OrdersArriveOnceMissed()):
        assert plan_day(workspace, MONDAY, FJA, due).plan.total_cost == 160


def test_orders_that_never_come_refuse_the_day(tmp_path):
    workspace = Workspace.open(road_workspace(tmp_path, 'timezone = "Europe/Rome"', days=()))
    outcome = plan_day(workspace, MONDAY, FJA, datetime(2026, 1, 4, 17, tzinfo=UTC))
    assert outcome.status == "refused"
    assert "due by 2026-01-04 18:00 CET" in outcome.faults[0]
    assert outcome.page.is_file()


@pytest.mark.parametrize(
    ("settings", "tables"),
    [
        ("holidays = [2026-01-05]", {}),
        ("", {"shifts": "vehicle_id,shift_start,shift_end,available_days\nT,06:00,18:00,Tu-Sa\n"}),
    ],
)
def test_a_day_off_needs_no_orders(tmp_path, settings, tables):
    workspace = Workspace.open(road_workspace(tmp_path, settings, days=(), **tables))
    outcome = plan_day(workspace, MONDAY, FJA, datetime(2026, 1, 4, 17, tzinfo=UTC))
    assert (outcome.status, outcome.faults) == ("no orders", ())
    assert "day off" in headline(outcome)
