"""Pulls orders with the user's own query."""

import os
from collections.abc import Collection
from datetime import date

import pyarrow as pa
import pyarrow.csv
import sqlalchemy

from connectors.files.settings import FileSettings
from connectors.files.snapshot import Snapshot
from connectors.files.tables import TableRead, read_table
from connectors.order_database_settings import OrderDatabaseSettings
from data_contracts.inputs import ORDERS

SOURCE_NAME = "the order database"


def read_orders(
    settings: OrderDatabaseSettings,
    secret: str | None,
    first_date: date,
    last_date: date,
    file_settings: FileSettings,
    products: Collection[str] = (),
) -> TableRead:
    """`secret` is the value of `secret_block`, if that is set; `secret_env` is read here."""
    url = settings.url or secret or os.environ[settings.secret_env or ""]
    dates = {"first_date": first_date, "last_date": last_date}
    with sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool).connect() as connection:
        rows = connection.execute(sqlalchemy.text(settings.query or ""), dates).mappings().all()
    text = pa.BufferOutputStream()
    pyarrow.csv.write_csv(pa.Table.from_pylist([dict(row) for row in rows]), text)
    snapshot = Snapshot(SOURCE_NAME, text.getvalue().to_pybytes())
    return read_table(snapshot, ORDERS, file_settings, products)
