"""When a cron schedule next comes due, as Prefect's own scheduler reads it."""

import asyncio
import re
from datetime import datetime

from prefect.server.schemas.schedules import CronSchedule
from pydantic import ValidationError

from connectors.settings import CRON_REMEDY, SETTINGS_FILE, Settings
from models.errors import InputRefused

# Prefect lets R(0-30) through, then draws another time whenever it looks, and runs at them all.
_RANDOM_FIELD = re.compile(r"\bR\b", re.IGNORECASE)


def next_start(settings: Settings, after: datetime) -> datetime:
    """In the workspace's time zone. Other cron libraries read some schedules differently."""
    cron, cause = settings.schedule.cron, "has a random field"
    if not _RANDOM_FIELD.search(cron):
        try:
            schedule = CronSchedule(cron=cron, timezone=settings.timezone)
            (start,) = asyncio.run(schedule.get_dates(n=1, start=after))
            return start
        except ValidationError:
            cause = "is not a schedule that Prefect can read"
        except ValueError:
            cause = "never comes due"
    raise InputRefused(f"{SETTINGS_FILE}: schedule.cron: {cron!r} {cause}. {CRON_REMEDY}")
