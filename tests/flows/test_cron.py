from datetime import UTC, datetime

import pytest

from connectors.settings import Settings
from flows.orchestration.cron import next_start
from tests.cli.commands import fuelroute, road_workspace

SATURDAY = datetime(2026, 1, 3, tzinfo=UTC)


@pytest.mark.parametrize(
    ("cron", "start"),
    [
        ("0 16 * * MON-SUN", "2026-01-03 16:00 CET"),
        ("0 16 * * 1-5", "2026-01-05 16:00 CET"),
        # With both a day and a weekday, either is enough.
        ("0 16 */1 * 1-5", "2026-01-03 16:00 CET"),
        ("0 16 * * L5", "2026-01-30 16:00 CET"),
        ("0 16 * APR FRI", "2026-04-03 16:00 CEST"),
    ],
)
def test_the_next_start_is_the_schedulers_own(cron, start):
    settings = Settings(timezone="Europe/Rome", schedule={"cron": cron})
    assert f"{next_start(settings, SATURDAY):%Y-%m-%d %H:%M %Z}" == start


@pytest.mark.parametrize(
    ("cron", "cause"),
    [
        ("0 16 * * 5L", "is not a schedule that Prefect can read"),
        ("0 25 * * *", "is not a schedule that Prefect can read"),
        ("0 16 30 2 *", "never comes due"),
        ("R(0-30) 16 * * *", "has a random field"),
    ],
)
def test_serve_refuses_a_schedule_before_it_starts_anything(tmp_path, cron, cause):
    result = fuelroute(road_workspace(tmp_path, f'[schedule]\ncron = "{cron}"'), "serve")
    assert (result.exit_code, result.stdout) == (3, "")
    assert f"fuelroute.toml: schedule.cron: '{cron}' {cause}." in " ".join(result.stderr.split())
