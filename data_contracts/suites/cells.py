"""Rules that several tables share."""

from collections.abc import Iterator
from functools import partial

import great_expectations.expectations as gxe

from data_contracts.columns import Column, InputTable
from data_contracts.contract import Contract, Effect, Row, Rule, blocking_rule, warning_rule


def contract_for(table: InputTable, *rules: Rule, effect: Effect = Effect.BLOCKS) -> Contract:
    """What the table's declaration implies, each with this `effect`, and then its own `rules`."""
    return Contract(table.name, *_declared_rules(table, effect), *rules)


def _declared_rules(table: InputTable, effect: Effect) -> Iterator[Rule]:
    # The reader leaves an unreadable cell blank, and says why in the row's `fault`.
    yield effect.rule(
        "cells have their column's type",
        gxe.ExpectColumnValuesToBeNull(column="fault"),
        "{source}: {fault}",
    )
    for column in table.missing_from(()):
        yield effect.rule(
            f"{column.name} is filled in",
            gxe.ExpectColumnValuesToNotBeNull(column=column.name),
            f"{{source}}: {column.name} is blank. Fill it in, or delete the row.",
            where=partial(_is_left_blank, column),
        )
    for name, (least, most, hint, _) in table.ranges.items():
        yield effect.rule(
            f"{name} is in range",
            gxe.ExpectColumnValuesToBeBetween(column=name, min_value=least, max_value=most),
            f"{{source}}: {table.subject} has {name} {{{name}}}. "
            f"Give a number from {least:,} to {most:,}{hint}.",
        )
    for name, other in table.refers_to.items():
        yield effect.rule(
            f"{other} are known",
            gxe.ExpectColumnValuesToBeInSet(column=name, value_set={"$PARAMETER": other}),
            f"{{source}}: {name} {{{name}}} is not in the {other} table.",
        )


def _is_left_blank(column: Column, row: Row) -> bool:
    return not row["fault"] and (column.or_else is None or row[column.or_else] is None)


def unique(column: str) -> Rule:
    return blocking_rule(
        f"{column} is unique",
        gxe.ExpectColumnValuesToBeUnique(column=column),
        f"{{namesakes}}: {column} {{{column}}} is listed more than once. "
        "Keep one row, or give each its own ID.",
    )


def known_products(column: str) -> tuple[Rule, ...]:
    return (
        blocking_rule(
            f"{column} names known products",
            gxe.ExpectColumnValuesToBeNull(column="unlisted_products"),
            f"{{source}}: {column} has {{unlisted_products}}, which is not a name or alias in "
            "{products_file}. {product_remedy}",
            about=column,
        ),
        warning_rule(
            f"{column} names products that are ordered, if there is no table of them",
            gxe.ExpectColumnValuesToBeNull(column="unordered_products"),
            f"{{source}}: {column} has {{unordered_products}}, which none of the day's orders "
            "names. {product_remedy}",
        ),
    )
