"""A query as DuckDB's parser sees it."""

import json
from collections.abc import Iterator
from typing import Any

from duckdb import DuckDBPyConnection

from connectors.sql_text import literal

Node = dict[str, Any]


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
