"""The first step of a run: orders and master data go into the warehouse in one transaction."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from connectors.files.finding import find_files, find_table, misnamed_entries
from connectors.publishing.repair import repair
from connectors.warehouse.connection import open_warehouse
from connectors.warehouse.load import StoredMatrix, WarehouseLoad
from connectors.warehouse.loading import LoadWriter
from connectors.warehouse.sources import MATRICES, Source, SourceReader
from connectors.workspace import Workspace
from data_contracts.inputs import (
    DEPOTS,
    LOCKS,
    MASTER_TABLES,
    MEASURED_TABLES,
    ORDERS,
    STATIONS,
    TANKS,
    VEHICLES,
)
from models.errors import InputRefused

_REQUIRED = {table.name: table for table in (DEPOTS, STATIONS, VEHICLES)}


def pull(
    workspace: Workspace,
    first_date: date,
    last_date: date,
    *,
    database_url: str | None = None,
    vehicles_file: Path | None = None,
) -> WarehouseLoad:
    """Repairs what an interrupted run left, then takes a snapshot of the sources for the dates.

    Missing or unreadable master data refuses the pull, and so do unreadable locks. A fault in a
    file of orders, readings or sales is left to the days that it bears on.
    """
    repair(workspace)
    reader = SourceReader(workspace)
    master = _read_master_data(workspace, reader, vehicles_file)
    locks = [
        reader.read_file(LOCKS.name, path) for path in find_files(workspace.inputs, LOCKS.name)
    ]
    if refusals := [message for source in locks for message in source.refusals]:
        raise InputRefused(*refusals)
    products = reader.product_names(master.get("products"))
    stocked = {*products, *reader.product_names(master.get(TANKS.name))}
    measured = [
        reader.read_file(table.name, path, stocked)
        for table in (MEASURED_TABLES if TANKS.name in master else ())
        for path in find_files(workspace.inputs, table.name)
    ]
    paths = find_files(workspace.inputs, ORDERS.name)
    orders = [reader.read_file(ORDERS.name, path, products) for path in paths]
    if workspace.settings.order_database.is_configured:
        orders.append(reader.read_database(database_url, first_date, last_date, products))
    return WarehouseLoad(
        _write_load(
            workspace, first_date, last_date, [*master.values(), *locks, *measured], orders
        ),
        first_date,
        last_date,
        distances=_stored_matrix(master.get("distances")),
        durations=_stored_matrix(master.get("durations")),
        has_other_fleet=vehicles_file is not None,
    )


def _read_master_data(
    workspace: Workspace, reader: SourceReader, vehicles_file: Path | None
) -> dict[str, Source]:
    master = {}
    refusals: list[str] = []
    for name in (*(table.name for table in (*MASTER_TABLES, TANKS)), *MATRICES):
        try:
            if path := _path_of(workspace, name, vehicles_file):
                master[name] = reader.read_file(name, path)
                refusals += master[name].refusals
        except InputRefused as refusal:
            refusals += refusal.messages
    if refusals:
        raise InputRefused(*refusals)
    return master


def _path_of(workspace: Workspace, name: str, vehicles_file: Path | None) -> Path | None:
    if name == VEHICLES.name and vehicles_file is not None:
        return Path(vehicles_file).absolute()
    path = find_table(workspace.inputs, name)
    if path is None and name in _REQUIRED:
        needed = " and ".join(column.name for column in _REQUIRED[name].columns if column.required)
        raise InputRefused(f"inputs/ has no {name} file. Add {name}.csv, giving {needed}.")
    return path


def _write_load(
    workspace: Workspace,
    first_date: date,
    last_date: date,
    master: Sequence[Source],
    orders: Sequence[Source],
) -> int:
    with open_warehouse(workspace) as warehouse:
        warehouse.begin()
        writer = LoadWriter(warehouse, first_date, last_date)
        writer.add_sources([*master, *orders])
        writer.choose_sources(master, orders)
        writer.warn_every_day(misnamed_entries(workspace.inputs))
        warehouse.commit()
    return writer.load_id


def _stored_matrix(source: Source | None) -> StoredMatrix | None:
    if source is None or source.stored_as is None:
        return None
    return StoredMatrix(source.source_file, source.stored_as)
