"""Tells a query that only reads from any other statement, by DuckDB's own parse of it."""

import json
import re
from collections.abc import Iterator

from duckdb import DuckDBPyConnection

from connectors.sql_text import literal
from models.errors import InputRefused

_EXPLAIN = re.compile(r"\s*explain\s+(analy[sz]e\s+)?", re.IGNORECASE)
# Some table functions write files, or run a statement given as text, so these are let in by name.
_READING_FUNCTION = re.compile(
    r"(read|parquet|duckdb|pragma)_\w+|range|generate_series|unnest|glob|json_each|json_tree"
    r"|repeat|repeat_row|histogram|histogram_values|sniff_csv|query_table|pg_timezone_names"
)


def refuse_unless_read_only(database: DuckDBPyConnection, sql: str) -> None:
    """Raises DuckDB's error for text that is not SQL."""
    statements = database.extract_statements(sql)
    if len(statements) != 1:
        raise InputRefused(f"Give one query at a time; this text has {len(statements)} statements.")
    explained = _EXPLAIN.match(sql)
    query = sql[explained.end() :] if explained else sql
    # Only a SELECT that has no writing statement inside it can be serialised.
    ((text,),) = database.execute(f"select json_serialize_sql({literal(query)})").fetchall()
    tree = json.loads(text)
    if tree["error"]:
        hint = " A PIVOT must list its values with IN (...)." if "pivot" in sql.lower() else ""
        raise InputRefused(
            "`fuelroute sql` is read-only: it runs SELECT, DESCRIBE, SHOW, SUMMARIZE and EXPLAIN."
            f"{hint} To save a result, add --format csv and redirect the output."
        )
    for name in _table_functions(tree):
        if not _READING_FUNCTION.fullmatch(name.lower()):
            raise InputRefused(
                f"`fuelroute sql` is read-only, and does not run the table function {name}. "
                "Open analytics.duckdb in a DuckDB client for that."
            )


def _table_functions(node: object) -> Iterator[str]:
    if isinstance(node, dict):
        if node.get("type") == "TABLE_FUNCTION":
            yield node["function"]["function_name"]
        node = list(node.values())
    if isinstance(node, list):
        for child in node:
            yield from _table_functions(child)
