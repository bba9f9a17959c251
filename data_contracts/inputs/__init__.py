"""The tables that users supply. Everything that handles them goes by INPUT_TABLES."""

from data_contracts.inputs.buying import ALLOCATIONS, PRICES
from data_contracts.inputs.fleet import SHIFTS, VEHICLES
from data_contracts.inputs.orders import DATE_COLUMNS, LOCKS, ORDERS, PRODUCTS
from data_contracts.inputs.provenance import FILTERED_BY, PROVENANCE, split_filtered
from data_contracts.inputs.records import DELIVERIES, LOADINGS, RECORD_TABLES
from data_contracts.inputs.sites import DEPOTS, DISTANCES, DURATIONS, STATIONS
from data_contracts.inputs.tanks import READINGS, SALES, TANKS

__all__ = [
    "ALLOCATIONS",
    "BASIC_TABLES",
    "BY_NAME",
    "DATE_COLUMNS",
    "DAY_TABLES",
    "DELIVERIES",
    "DEPOTS",
    "DISTANCES",
    "DURATIONS",
    "FILTERED_BY",
    "INPUT_TABLES",
    "LOADINGS",
    "LOCKS",
    "ORDERS",
    "PRICES",
    "PRODUCTS",
    "PROVENANCE",
    "READINGS",
    "RECORD_TABLES",
    "SALES",
    "SHIFTS",
    "STATIONS",
    "TANKS",
    "VEHICLES",
    "split_filtered",
]

# Those that a new workspace has a template for.
BASIC_TABLES = (DEPOTS, STATIONS, VEHICLES, PRODUCTS, ORDERS)
INPUT_TABLES = (
    *BASIC_TABLES,
    DISTANCES,
    DURATIONS,
    LOCKS,
    TANKS,
    READINGS,
    SALES,
    *RECORD_TABLES,
    PRICES,
    ALLOCATIONS,
    SHIFTS,
)

BY_NAME = {table.name: table for table in INPUT_TABLES}
# Those whose rows are part of each day's inputs.
DAY_TABLES = tuple(t for t in INPUT_TABLES if t.scope not in ("recent", "pairs"))
