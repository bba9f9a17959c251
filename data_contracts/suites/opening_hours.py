"""What is expected of a site's hours. The reader has already checked their syntax."""

import great_expectations.expectations as gxe

from data_contracts.contract import Effect, Rule
from models.opening_hours.doubts import NO_HOLIDAYS

OPENING_HOURS = (
    Rule(
        "opening_hours do not follow the sun",
        Effect.BLOCKS,
        gxe.ExpectColumnValuesToNotMatchRegex(
            column="opening_hours", regex=r'(?i)^(?:[^"]|"[^"]*")*\b(?:sunrise|sunset|dawn|dusk)\b'
        ),
        "{source}: opening_hours is {opening_hours}. Times of sunrise and sunset are not worked "
        "out. Give times of day in their place.",
    ),
    Rule(
        "opening_hours leave no doubt",
        Effect.WARNS,
        gxe.ExpectColumnValuesToBeNull(column="hours_doubts"),
        "{source}: opening_hours is {opening_hours}. {hours_doubts}",
    ),
    Rule(
        "opening_hours name no holidays",
        Effect.WARNS,
        gxe.ExpectColumnValuesToBeNull(column="holiday_rows"),
        f"{{holiday_rows}}: {NO_HOLIDAYS}",
    ),
    Rule(
        "hours are given in one way",
        Effect.WARNS,
        gxe.ExpectColumnValuesToBeNull(column="opening_hours"),
        "{source}: there are opening_hours as well as opens or closes, so only the times within "
        "both are used. Keep one of them.",
        where=lambda site: site["opens"] != site["closes"],
    ),
)
