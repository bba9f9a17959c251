"""A query as DuckDB's parser sees it, which tells one that only reads from any other statement."""

import json
import re
from collections.abc import Iterator
from typing import Any

from duckdb import DuckDBPyConnection

from connectors.sql_text import literal
from models.errors import InputRefused

Node = dict[str, Any]
_EXPLAIN = re.compile(r"\s*explain\s+(analy[sz]e\s+)?", re.IGNORECASE)
_READING_QUERIES = {"SELECT_NODE", "SET_OPERATION_NODE", "RECURSIVE_CTE_NODE", "CTE_NODE"}
# Some table functions write files, or run a statement given as text, so these are let in by name.
_READING_FUNCTION = re.compile(
    r"(read|parquet|duckdb|pragma)_\w+|range|generate_series|unnest|glob|json_each|json_tree"
    r"|repeat|repeat_row|histogram|histogram_values|sniff_csv|pg_timezone_names"
)


def parsed(database: DuckDBPyConnection, sql: str) -> Node:
    """Its `error` is true for any statement but a SELECT."""
    ((text,),) = database.execute(f"select json_serialize_sql({literal(sql)})").fetchall()
    return json.loads(text)


def sql_of(database: DuckDBPyConnection, tree: Node) -> str:
    ((sql,),) = database.execute(
        f"select json_deserialize_sql({literal(json.dumps(tree))})"
    ).fetchall()
    return sql


def nodes(tree: object) -> Iterator[Node]:
    if isinstance(tree, dict):
        yield tree
        tree = list(tree.values())
    if isinstance(tree, list):
        for branch in tree:
            yield from nodes(branch)


def parsed_if_read_only(database: DuckDBPyConnection, sql: str) -> Node:
    """Raises InputRefused for any other statement, and DuckDB's error for text that is not SQL."""
    statements = database.extract_statements(sql)
    if len(statements) != 1:
        raise InputRefused(f"Give one query at a time; this text has {len(statements)} statements.")
    explained = _EXPLAIN.match(sql)
    query = sql[explained.end() :] if explained else sql
    tree = parsed(database, query)
    # Only a SELECT is serialised, but its WITH clause can still hold a COPY or an INSERT.
    query_kinds = {node["type"] for node in nodes(tree) if "cte_map" in node}
    if tree["error"] or query_kinds - _READING_QUERIES:
        hint = " A PIVOT must list its values with IN (...)." if "pivot" in sql.lower() else ""
        raise InputRefused(
            "`fuelroute sql` is read-only: it runs SELECT, DESCRIBE, SHOW, SUMMARIZE and EXPLAIN."
            f"{hint} To save a result, redirect `fuelroute sql --format csv`."
        )
    calls = (node["function"] for node in nodes(tree) if node.get("type") == "TABLE_FUNCTION")
    for name in (call["function_name"] for call in calls):
        if not _READING_FUNCTION.fullmatch(name.lower()):
            raise InputRefused(
                f"`fuelroute sql` is read-only, and does not run the table function {name}. "
                "Open analytics.duckdb in a DuckDB client for that."
            )
    return tree
