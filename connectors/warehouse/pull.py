"""The first step of a run: orders and master data go into the warehouse in one transaction."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from connectors.files.finding import files_of
from connectors.publishing.repair import repair
from connectors.warehouse.load import StoredMatrix, WarehouseLoad
from connectors.warehouse.loading import write_load
from connectors.warehouse.record_rows import has_records
from connectors.warehouse.sources import Source, SourceReader
from connectors.workspace import Workspace
from data_contracts.inputs import (
    DISTANCES,
    DURATIONS,
    INPUT_TABLES,
    ORDERS,
    RECORD_TABLES,
    VEHICLES,
)
from models.errors import InputRefused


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
    file of orders, readings or sales is left to the days that it bears on. With no dates, as when
    `last_date` is before `first_date`, the order database is not asked.
    """
    repair(workspace)
    reader = SourceReader(workspace)
    strict = [t for t in INPUT_TABLES if t is not ORDERS and not t.if_unreadable]
    refusals: list[str] = []
    for table in strict:
        try:
            if table is VEHICLES and vehicles_file:
                paths = [Path(vehicles_file).absolute()]
            else:
                paths = files_of(workspace.inputs, table)
            refusals += (text for source in reader.read(table, paths) for text in source.refusals)
        except InputRefused as refusal:
            refusals += refusal.messages
    if refusals:
        raise InputRefused(*refusals)
    for table in INPUT_TABLES:
        if table not in strict and (not table.needs or reader.sources[table.needs]):
            reader.read(table, files_of(workspace.inputs, table))
    if workspace.settings.order_database.is_configured and first_date <= last_date:
        reader.read_database(database_url, first_date, last_date)
    sources = [source for own in reader.sources.values() for source in own]
    load_id = write_load(workspace, first_date, last_date, sources)
    load = WarehouseLoad(
        load_id,
        first_date,
        last_date,
        distances=_stored_matrix(reader.sources[DISTANCES]),
        durations=_stored_matrix(reader.sources[DURATIONS]),
        has_other_fleet=vehicles_file is not None,
    )
    if any(map(reader.has_ever_read, RECORD_TABLES)):
        load = replace(load, has_records=has_records(workspace, load))
    return load


def _stored_matrix(sources: Sequence[Source]) -> StoredMatrix | None:
    return next((StoredMatrix(s.source_file, s.stored_as) for s in sources if s.stored_as), None)
