"""The stations, depots and trucks that a load's master data lists."""

from connectors.warehouse.connection import open_warehouse
from connectors.warehouse.load import WarehouseLoad
from connectors.warehouse.stored_rows import day_sources, stored_rows
from connectors.workspace import Workspace
from data_contracts.columns import InputTable
from data_contracts.contract import Row
from data_contracts.inputs import DEPOTS, STATIONS, VEHICLES
from models.dispatch.reconciling.discrepancies import KnownNames


def read_known_names(workspace: Workspace, load: WarehouseLoad) -> KnownNames:
    """Those that [filters] leaves out of plans are known too."""
    with open_warehouse(workspace, read_only=True) as warehouse:
        sources = day_sources(warehouse, load, load.first_date)

        def named(table: InputTable, key: str) -> dict[str, Row]:
            ids = [source.source_id for source in sources if source.table_name == table.name]
            rows = stored_rows(warehouse, table, ids).to_pylist()
            return {row[key]: row for row in rows if row[key]}

        counts = {name: row["count"] for name, row in named(VEHICLES, "vehicle_id").items()}
        return KnownNames(
            set(named(STATIONS, "station_id")),
            set(named(DEPOTS, "depot_id")),
            {name: 1 if count is None else count for name, count in counts.items()},
        )
