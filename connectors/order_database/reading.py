"""Pulls orders with the user's own query. No secret leaves this module, even in an exception."""

import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from itertools import chain

import numpy as np
import pyarrow.compute as pc
from sqlalchemy import URL, Connection, NullPool, create_engine, make_url, text
from sqlalchemy.exc import ArgumentError, NoSuchModuleError, SQLAlchemyError

from connectors.files.grid import Grid, columns_of
from connectors.files.limits import Limits
from connectors.files.settings import FileSettings
from connectors.files.tables import TableRead, read_grid
from connectors.order_database.failures import database_failure
from connectors.settings import OrderDatabaseSettings
from data_contracts.inputs import ORDERS
from models.errors import InputRefused, OutsideFailure

SOURCE_NAME = "the order database"


def read_orders(
    settings: OrderDatabaseSettings,
    secret: str | None,
    first_date: date,
    last_date: date,
    file_settings: FileSettings,
    products: Collection[str] = (),
) -> TableRead:
    """The orders from `first_date` to `last_date`, read as a file's would be.

    `secret` is the value of `secret_block`, if that is set; `secret_env` is read here. Raises
    TransientFailure for what a retry may cure.
    """
    url = _url(settings, secret)
    dates = {"first_date": first_date, "last_date": last_date}
    outcome = _fetch(url, settings, dates, file_settings.timezone)
    if isinstance(outcome, OutsideFailure):
        raise outcome  # Raised here, it has no driver's exception behind it.
    read = read_grid(outcome, ORDERS, file_settings, products)
    # A query that reaches past the range may hold only part of those other days.
    day = pc.field("delivery_date")
    in_range = day.is_null() | ((day >= first_date) & (day <= last_date))
    return read.where(in_range)


def _url(settings: OrderDatabaseSettings, secret: str | None) -> URL:
    if settings.secret_env and secret is None:
        secret = os.environ.get(settings.secret_env)
    holder = settings.secret_env or settings.secret_block
    if holder and not secret:
        place = "environment variable" if settings.secret_env else "Prefect secret block"
        what = "password" if settings.url else "URL"
        raise InputRefused(
            f"The {place} {holder} is not set. Put the order database's {what} in it."
        )
    url = _parse_url(settings.url or (secret or "").strip())
    if url is None:
        raise InputRefused(
            f"The order database's URL in {'order_database.url' if settings.url else holder} is "
            "not valid. Write it as postgresql://user@host/database. Within a URL, write a "
            "password's @ as %40."
        )
    if settings.url and secret:
        url = url.set(password=secret.rstrip("\r\n"))
    is_postgres = url.drivername in ("postgres", "postgresql")
    return url.set(drivername="postgresql+psycopg") if is_postgres else url


def _parse_url(address: str) -> URL | None:
    try:
        url = make_url(address)
    except (ArgumentError, ValueError):
        return None
    # After a bare @ in a password, the rest of it would be taken for the host, and looked up.
    rest = address.partition("://")[2].partition(":")[2]
    return None if url.password and rest.count("@") > 1 else url


def _fetch(
    url: URL, settings: OrderDatabaseSettings, dates: Mapping[str, date], timezone: str
) -> Grid | OutsideFailure:
    is_connected = False
    try:
        with _read_only(url, settings.timeout_seconds, timezone) as connection:
            is_connected = True
            query = text((settings.query or "").strip().removesuffix(";"))
            result = connection.execute(query, dates, execution_options={"yield_per": 10_000})
            columns = columns_of(
                SOURCE_NAME, chain([list(result.keys())], result), Limits.of(ORDERS)
            )
        return Grid(SOURCE_NAME, columns, np.arange(len(columns[0])), implies_decimal_point=True)
    except (ImportError, NoSuchModuleError):
        return OutsideFailure(
            f"No driver is installed for the order database ({url.drivername}). Install it beside "
            "fuelroute; for PostgreSQL, install fuelroute[postgres]."
        )
    except (SQLAlchemyError, OSError, ValueError, TypeError) as error:
        return database_failure(error, url, is_connected)


@contextmanager
def _read_only(url: URL, timeout_seconds: int, timezone: str) -> Iterator[Connection]:
    """Never commits. PostgreSQL also refuses writes, and works in the workspace's time zone."""
    is_postgres = url.get_backend_name() == "postgresql"
    uses_libpq = url.get_driver_name().startswith("psycopg")
    options = {"connect_timeout": min(timeout_seconds, 15)} if uses_libpq else {}
    with create_engine(url, poolclass=NullPool, connect_args=options).connect() as connection:
        if is_postgres:
            connection.execute(text("set transaction read only"))
            for name, value in ("statement_timeout", f"{timeout_seconds}s"), ("timezone", timezone):
                setting = text("select set_config(:name, :value, true)")
                connection.execute(setting, {"name": name, "value": value})
        yield connection
