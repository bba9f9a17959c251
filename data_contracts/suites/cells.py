"""Rules that several tables share."""

import great_expectations.expectations as gxe

from data_contracts.columns import Table
from data_contracts.contract import Effect, Rule


def readable_and_filled(table: Table, effect: Effect = Effect.BLOCKS) -> tuple[Rule, ...]:
    """The reader leaves an unreadable cell blank, and says why in the row's `fault`."""
    readable = Rule(
        "cells have their column's type",
        effect,
        gxe.ExpectColumnValuesToBeNull(column="fault"),
        "{source}: {fault}",
    )
    filled = (
        Rule(
            f"{column.name} is filled in",
            effect,
            gxe.ExpectColumnValuesToNotBeNull(column=column.name),
            f"{{source}}: {column.name} is blank. Fill it in, or delete the row.",
            where=lambda row: not row["fault"],
        )
        for column in table.columns
        if column.required
    )
    return (readable, *filled)


def unique(column: str) -> Rule:
    return Rule(
        f"{column} is unique",
        Effect.BLOCKS,
        gxe.ExpectColumnValuesToBeUnique(column=column),
        f"{{namesakes}}: {column} {{{column}}} is listed more than once. "
        "Keep one row, or give each its own ID.",
    )


def in_range(column: str, subject: str, least: float, most: float, hint: str = "") -> Rule:
    """`subject` names the row in the message, as in "vehicle {vehicle_id}"."""
    return Rule(
        f"{column} is in range",
        Effect.BLOCKS,
        gxe.ExpectColumnValuesToBeBetween(column=column, min_value=least, max_value=most),
        f"{{source}}: {subject} has {column} {{{column}}}. "
        f"Give a number from {least:,} to {most:,}{hint}.",
    )
