from datetime import date

import pytest

from connectors.holidays import holidays_around
from connectors.settings import read_settings
from models.errors import InputRefused


def holidays_with(tmp_path, value):
    path = tmp_path / "fuelroute.toml"
    path.write_text(f"holidays = {value}")
    return holidays_around(date(2025, 12, 30), read_settings(path).holidays)


@pytest.mark.parametrize(
    ("value", "holiday", "working_day"),
    [
        ('"DE"', "2025-10-03", "2026-01-06"),
        ('"de-by"', "2026-01-06", "2025-12-24"),
        ('"US-TX"', "2026-03-02", "2026-05-01"),
        ('"SE"', "2026-01-06", "2026-01-11"),
        ("2026-01-05", "2026-01-05", "2026-01-01"),
        ('["DE", "2025-12-24", 2025-12-31]', "2025-12-24", "2025-12-30"),
    ],
)
def test_the_setting_takes_codes_and_dates(tmp_path, value, holiday, working_day):
    dates = set(map(str, holidays_with(tmp_path, value)))
    assert holiday in dates and working_day not in dates


@pytest.mark.parametrize(
    ("value", "said"),
    [
        ('"TX"', 'no holidays are known for the country TX. Give a code such as "DE" or "US-TX"'),
        ('"DE-Bavaria"', "DE has no region 'Bavaria'. .* one of BB, BE, BW, BY"),
        *(
            (value, "is neither a country's code nor a date. Give")
            for value in ('"Germany"', '["24.12.2026"]', '""', "true", "2026-01-05T10:00:00")
        ),
    ],
)
def test_anything_else_is_refused_with_the_remedy(tmp_path, value, said):
    with pytest.raises(InputRefused, match=f"fuelroute.toml: holidays: .*{said}"):
        holidays_with(tmp_path, value)
