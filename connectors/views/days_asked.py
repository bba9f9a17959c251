"""The days that a query's answer can depend on, so that the rest of history is never opened.

DuckDB would apply the same conditions itself, but only after listing and opening every file.
Whatever is not recognised here makes the query read all days, which is slower and as right.
"""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from datetime import date

import duckdb

from connectors.sql_text import literal
from connectors.views.catalogue import VIEWS, View
from connectors.views.syntax import Node, nodes, parsed, sql_of

_DAY = "delivery_date"
# Rows that agree in either are of one day.
_KEYS = (_DAY, "run_id")
_PLAIN = ("CONSTANT", "CAST", "TYPE", "COMPARISON", "BETWEEN", "OPERATOR", "CONJUNCTION")
_VIEWS = {view.name: view for view in VIEWS}


def days_asked(
    database: duckdb.DuckDBPyConnection, query: Node, known: Sequence[date]
) -> set[date] | None:
    """None unless every view that is named, master data aside, is held to some of the days."""
    parts = list(nodes(query))
    if any(
        cte["key"].lower() in _VIEWS for n in parts if "cte_map" in n for cte in n["cte_map"]["map"]
    ):
        return None
    free = {id(n) for n in parts if (view := _view_of(n)) and not _is_undated(view)}
    days: set[date] = set()
    for select in (n for n in parts if n.get("type") == "SELECT_NODE" and not n["sample"]):
        tables = _joined_by_day(select["from_table"])
        conditions = [c for c in _conjuncts(select["where_clause"]) if _is_on_the_day(c, tables)]
        if tables and (passing := _passing(database, conditions, known)) is not None:
            days |= passing
            free -= {id(table) for table in tables.values()}
    return None if free else days


def _is_undated(view: View) -> bool:
    return view.is_master_data or view.is_copied


def _view_of(node: Node) -> View | None:
    return _VIEWS.get(node["table_name"].lower()) if node.get("type") == "BASE_TABLE" else None


def _joined_by_day(source: Node) -> dict[str, Node]:
    """By alias, daily views of a FROM clause whose parts of any one row are all of one day."""
    if source["type"] != "JOIN":
        view = _view_of(source)
        if view and view.is_daily and not (source["sample"] or source["column_name_alias"]):
            return {(source["alias"] or view.name).lower(): source}
        return {}
    if source["join_type"] not in ("INNER", "LEFT") or source["ref_type"] != "REGULAR":
        return {}
    if source["sample"] or source["alias"] or source["right"]["type"] == "JOIN":
        return {}
    left, right = _joined_by_day(source["left"]), _joined_by_day(source["right"])
    return left | right if not left or _is_keyed(source, left, right) else left


def _is_keyed(join: Node, left: dict[str, Node], right: dict[str, Node]) -> bool:
    columns = {name for t in left.values() if (v := _view_of(t)) for name in v.table.column_names}
    equal = [
        {_column(each["left"]), _column(each["right"])}
        for each in _conjuncts(join["condition"])
        if each["type"] == "COMPARE_EQUAL"
    ]
    return any(
        key in map(str.lower, join["using_columns"])
        or any({(a, key), (b, key)} in equal for a in left for b in right)
        for key in _KEYS
        if key in columns
    )


def _conjuncts(condition: Node | None) -> Iterator[Node]:
    if condition and condition["type"] == "CONJUNCTION_AND":
        for child in condition["children"]:
            yield from _conjuncts(child)
    elif condition:
        yield condition


def _column(expression: Node) -> tuple[str, ...]:
    return tuple(name.lower() for name in expression.get("column_names", ()))


def _is_on_the_day(condition: Node, tables: dict[str, Node]) -> bool:
    """Whether it depends on nothing but one of these tables' dates."""
    parts = [node for node in nodes(condition) if "class" in node]
    columns = {_column(part) for part in parts} - {(), ("current_date",)}
    is_plain = all(p["class"] in _PLAIN or _column(p) or p.get("is_operator") for p in parts)
    return is_plain and columns in ({(_DAY,)}, *({(alias, _DAY)} for alias in tables))


def _passing(
    database: duckdb.DuckDBPyConnection, conditions: Sequence[Node], known: Sequence[date]
) -> set[date] | None:
    """The days that meet every condition. None if no condition can be relied on."""
    listed = literal(" ".join([*map(str, known), "none"]))
    days = f"select try_cast(unnest(string_split({listed}, ' ')) as date) as {_DAY}"
    answers = []
    for condition in deepcopy(conditions):
        for column in filter(_column, nodes(condition)):
            del column["column_names"][:-1]
        query = parsed(database, "from known_days")
        query["statements"][0]["node"]["where_clause"] = condition
        try:
            rows = database.execute(f"with known_days as ({days}) {sql_of(database, query)}")
            passing = {day for (day,) in rows.fetchall()}
        except duckdb.Error:
            continue  # The query itself will say what is wrong.
        # One that null meets would also be met where a left join misses a day that we left out.
        if None not in passing:
            answers.append(passing)
    return set.intersection(*answers) if answers else None
