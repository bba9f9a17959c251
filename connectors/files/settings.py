"""The keys of fuelroute.toml that settle what a file cannot say about itself."""

import codecs
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import BeforeValidator, Field, field_validator

from connectors.settings_section import Section
from models.units import Gallon, UnitSystem
from models.wording import did_you_mean

if TYPE_CHECKING:
    from data_contracts.columns import InputTable


def _as_cells(kept: object) -> tuple[str, ...]:
    if not isinstance(kept, list | tuple) or not kept:
        raise ValueError('list the cells of the rows to keep, as in Status = ["Open"]')
    return tuple(map(str, kept))


_KeptCells = Annotated[tuple[str, ...], BeforeValidator(_as_cells)]


class FileSettings(Section):
    timezone: str = "UTC"
    date_format: str | None = None
    decimal_separator: Literal[".", ","] | None = None
    encoding: str | None = None
    ignore_columns: tuple[str, ...] = ()
    columns: dict[str, dict[str, str]] = Field(default_factory=dict)
    sheets: dict[str, str] = Field(default_factory=dict)
    gallon: Gallon | None = None
    filters: dict[str, dict[str, _KeptCells]] = Field(default_factory=dict)
    display_units: UnitSystem = "metric"

    @field_validator("date_format")
    @classmethod
    def _gives_a_whole_date(cls, date_format: str | None) -> str | None:
        if date_format is None:
            return None
        sample = date(2026, 11, 23)
        try:
            if datetime.strptime(sample.strftime(date_format), date_format).date() == sample:
                return date_format
        except (ValueError, re.error):
            pass
        raise ValueError('it must give a day, a month and a year, as "%d/%m/%Y" does')

    @field_validator("encoding")
    @classmethod
    def _is_a_text_encoding(cls, encoding: str | None) -> str | None:
        if encoding is None:
            return None
        name = encoding.lower().replace("windows-874", "cp874")
        try:
            "a".encode(name)
        except (LookupError, ValueError):
            raise ValueError(
                f'"{encoding}" is not a known encoding; use a name such as "cp1252" or "cp874"'
            ) from None
        return codecs.lookup(name).name

    @field_validator("sheets", "filters")
    @classmethod
    def _names_tables(cls, by_table: dict[str, object]) -> dict[str, object]:
        if by_table:
            _refuse_unknown(by_table, list(_input_tables()), "an input table")
        return by_table

    @field_validator("columns")
    @classmethod
    def _names_columns(cls, columns: dict[str, dict[str, str]]) -> dict[str, dict[str, str]]:
        for table, headers in columns.items():
            declared = _input_tables()
            _refuse_unknown([table], list(declared), "an input table")
            _refuse_unknown(headers, declared[table].column_names, f"a column of {table}")
            window = declared[table].window
            shares_window = bool(window and window.mapped_header(headers))
            if len(set(headers.values())) + shares_window < len(headers):
                raise ValueError(f"two columns of {table} have the same header; give each its own")
        return columns


def _input_tables() -> "dict[str, InputTable]":
    from data_contracts.inputs import BY_NAME  # Brings in Arrow, which --help can do without.

    return BY_NAME


def _refuse_unknown(names: Iterable[str], known: Sequence[str], what: str) -> None:
    for name in names:
        if name not in known:
            hint = did_you_mean(name, known) or f"Use one of {', '.join(known)}"
            raise ValueError(f"{name} is not {what}. {hint}")
