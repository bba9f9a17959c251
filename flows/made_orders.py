"""Order lines that a run makes itself, as rows beside those that it read."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime

import pyarrow as pa

from data_contracts.contract import Row
from data_contracts.inputs import DATE_COLUMNS
from data_contracts.records import DayInputs
from models.day import Order


def order_row(line: Order, day: date, source_file: str, source_row: int) -> Row:
    place = {"delivery_date": day, "source_file": source_file, "source_row": source_row}
    return place | dict(_cells(line))


def with_order_rows(inputs: DayInputs, rows: Sequence[Row]) -> DayInputs:
    if not rows:
        return inputs
    orders = pa.concat_tables([inputs.orders, pa.Table.from_pylist(rows, inputs.orders.schema)])
    litres = inputs.source_litres + sum(row["litres"] for row in rows)
    return replace(inputs.with_tables(orders=orders), source_litres=litres)


def _cells(line: Order) -> Iterator[tuple[str, object]]:
    for name, value in vars(line).items():
        if isinstance(value, datetime):
            yield from ((name, value.time()), (DATE_COLUMNS[name], value.date()))
        else:
            yield name, value
