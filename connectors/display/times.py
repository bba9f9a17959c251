"""Times as people read them."""

from datetime import date, datetime, timedelta

from models.wording import to_minute


def minutes_between(start: datetime, end: datetime) -> int:
    """As between the times that are shown."""
    return (to_minute(end) - to_minute(start)) // timedelta(minutes=1)


def clock(moment: datetime, delivery_date: date) -> str:
    """Reads "01:20+1" on the day after the delivery date."""
    moment = to_minute(moment)
    days = (moment.date() - delivery_date).days
    return f"{moment:%H:%M}{f'{days:+}' if days else ''}"
