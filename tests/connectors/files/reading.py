"""Short ways to write a file in memory and read it back."""

import io
from datetime import date

import openpyxl
import pytest

from connectors.files.matrices import read_matrix
from connectors.files.settings import FileSettings
from connectors.files.snapshot import Snapshot
from connectors.files.tables import read_table
from data_contracts.inputs import BY_NAME, ORDERS
from models.errors import InputRefused

DAY = date(2026, 1, 5)
HEADER = "delivery_date,station_id,product,litres\n"
CLEAN = HEADER + (
    "2026-01-05,S10,diesel,4000\n2026-01-05,S20,petrol,1500\n2026-01-05,S30,petrol,2500\n"
)
LINES = [(DAY, "S10", "diesel", 4000), (DAY, "S20", "petrol", 1500), (DAY, "S30", "petrol", 2500)]


def snapshot(content):
    return Snapshot("day.csv", content.encode() if isinstance(content, str) else content)


def read(content, table=ORDERS, products=(), **settings):
    return read_table(snapshot(content), table, FileSettings(**settings), products)


def matrix(content, name="distances", **settings):
    return read_matrix(snapshot(content), BY_NAME[name], FileSettings(**settings))


def values(result, *names):
    """The rows as tuples, or as plain values for one column."""
    columns = [result.rows[name].to_pylist() for name in names]
    return columns[0] if len(names) == 1 else list(zip(*columns, strict=True))


def lines(content, **options):
    """The order lines of a file that must have no fault."""
    result = read(content, **options)
    assert not any(values(result, "fault"))
    return values(result, "delivery_date", "station_id", "product", "litres")


def refusal(content, *arguments, reader=read, **options):
    with pytest.raises(InputRefused) as caught:
        reader(content, *arguments, **options)
    assert str(caught.value).startswith("day.csv")
    return str(caught.value)


def one_column(table, name, cells, separator=";", header=None):
    """A file that is sound but for, perhaps, the given cells."""
    fillers = {"date": "2026-01-05", "text": "X", "volume": "1", "volume_list": "1"}
    others = [each for each in table.columns if each.required and each.name != name]
    rows = [[*(each.name for each in others), header or name]]
    rows += [[*(fillers[each.kind] for each in others), cell] for cell in cells]
    quoted = (['"' + cell.replace('"', '""') + '"' for cell in row] for row in rows)
    return "\n".join(map(separator.join, quoted))


def parsed(table, name, cells, separator=";", header=None, **settings):
    result = read(one_column(table, name, cells, separator, header), table, **settings)
    assert not any(values(result, "fault"))
    return values(result, name)


def fault(table, name, cell, **settings):
    [(value, sentence)] = values(
        read(one_column(table, name, [cell]), table, **settings), name, "fault"
    )
    assert value is None
    return sentence


def workbook(*rows, edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, sheet_rows in (sheets or {"Sheet1": rows}).items():
        sheet = book.create_sheet(name)
        for row in sheet_rows:
            sheet.append(list(row))
    if edit:
        edit(book.worksheets[-1])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
