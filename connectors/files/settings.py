"""The keys of fuelroute.toml that settle what a file cannot say about itself."""

import codecs
from datetime import date, datetime
from typing import Literal

from pydantic import Field, field_validator

from connectors.settings_section import Section

TableName = Literal[
    "depots", "stations", "vehicles", "products", "orders", "distances", "durations"
]


class FileSettings(Section):
    date_format: str | None = None
    decimal_separator: Literal[".", ","] | None = None
    encoding: str | None = None
    columns: dict[TableName, dict[str, str]] = Field(default_factory=dict)
    sheets: dict[TableName, str] = Field(default_factory=dict)

    @field_validator("date_format")
    @classmethod
    def _gives_a_whole_date(cls, date_format: str | None) -> str | None:
        if date_format is None:
            return None
        sample = date(2026, 11, 23)
        try:
            if datetime.strptime(sample.strftime(date_format), date_format).date() == sample:
                return date_format
        except Exception:  # strptime lets the errors of `re` through.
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
