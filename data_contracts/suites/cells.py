"""Rules that several tables share."""

from functools import partial

import great_expectations.expectations as gxe

from data_contracts.columns import Column, Table
from data_contracts.contract import Effect, Row, Rule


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
            where=partial(_is_left_blank, column),
        )
        for column in table.columns
        if column.required
    )
    return (readable, *filled)


def _is_left_blank(column: Column, row: Row) -> bool:
    return not row["fault"] and (column.or_else is None or row[column.or_else] is None)


def unique(column: str) -> Rule:
    return Rule(
        f"{column} is unique",
        Effect.BLOCKS,
        gxe.ExpectColumnValuesToBeUnique(column=column),
        f"{{namesakes}}: {column} {{{column}}} is listed more than once. "
        "Keep one row, or give each its own ID.",
    )


def known_products(column: str) -> tuple[Rule, ...]:
    return (
        Rule(
            f"{column} names known products",
            Effect.BLOCKS,
            gxe.ExpectColumnValuesToBeNull(column="unlisted_products"),
            f"{{source}}: {column} has {{unlisted_products}}, which is not a name or alias in "
            "{products_file}. {product_remedy}",
            about=column,
        ),
        Rule(
            f"{column} names products that are ordered, if there is no table of them",
            Effect.WARNS,
            gxe.ExpectColumnValuesToBeNull(column="unordered_products"),
            f"{{source}}: {column} has {{unordered_products}}, which none of the day's orders "
            "names. {product_remedy}",
        ),
    )


def known(column: str, table: str, effect: Effect = Effect.BLOCKS) -> Rule:
    return Rule(
        f"{table} are known",
        effect,
        gxe.ExpectColumnValuesToBeInSet(column=column, value_set={"$PARAMETER": table}),
        f"{{source}}: {column} {{{column}}} is not in the {table} table.",
    )


def in_range(
    column: str,
    subject: str,
    least: float,
    most: float,
    hint: str = "",
    effect: Effect = Effect.BLOCKS,
) -> Rule:
    """`subject` names the row in the message, as in "vehicle {vehicle_id}"."""
    return Rule(
        f"{column} is in range",
        effect,
        gxe.ExpectColumnValuesToBeBetween(column=column, min_value=least, max_value=most),
        f"{{source}}: {subject} has {column} {{{column}}}. "
        f"Give a number from {least:,} to {most:,}{hint}.",
    )
