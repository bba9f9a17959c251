"""Reads the .sql files, which lie at the root of a checkout and inside this package in a wheel."""

from functools import cache
from pathlib import Path
from string import Template

_PACKAGED = Path(__file__).parent / "sql_files"
SQL_FOLDER = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[1] / "sql"


@cache
def sql_text(name: str) -> str:
    """The text of sql/<name>.sql."""
    return (SQL_FOLDER / f"{name}.sql").read_text(encoding="utf-8")


def filled_sql(name: str, /, **fragments: str) -> str:
    """Puts our own SQL fragments in their $placeholders, leaving the rest as bound parameters."""
    return Template(sql_text(name)).safe_substitute(fragments)


def literal(text: str) -> str:
    """Text as an SQL string, for the statements that take no bound parameters."""
    return "'" + text.replace("'", "''") + "'"
