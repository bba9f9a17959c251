"""Reads a column as the kind of value that it is declared to hold. Volumes have their own way."""

from connectors.files.values.cells import Cells, Parsed
from connectors.files.values.clocks import read_clocks
from connectors.files.values.dates import read_dates
from connectors.files.values.numbers import read_integers, read_numbers
from connectors.files.values.texts import read_booleans, read_text_lists, read_texts
from connectors.files.values.units import quantity_of
from data_contracts.columns import Column

_READERS = {
    "text_list": read_text_lists,
    "integer": read_integers,
    "boolean": read_booleans,
    "date": read_dates,
    "clock": read_clocks,
}


def read_column(cells: Cells, column: Column) -> Parsed:
    if column.kind == "text":
        return read_texts(cells, column)
    if column.kind == "number":
        return read_numbers([cells], quantity_of(column))[0]
    return _READERS[column.kind](cells)
