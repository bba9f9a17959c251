"""The columns of the analyst's views. Each view's query is sql/views/<name>.sql."""

from data_contracts.columns import RUN_ID, Column, Table
from data_contracts.outputs import (
    CONTRACT_RESULTS,
    DAYS,
    DELIVERY_DATE,
    ROUTES,
    RUN,
    TANK_FORECASTS,
)


def _view(name: str, one_row_is: str, *columns: Column) -> Table:
    return Table(name, one_row_is, columns)


def _from(table: Table, *names: str) -> tuple[Column, ...]:
    return tuple(map(table.column, names))


def _compared(name: str, what: str) -> tuple[Column, Column]:
    kind = DAYS.with_columns(*_COST_SPLIT).column(name).kind
    return (
        Column(f"real_{name}", kind, f"{what} in the real plan; null if there is none."),
        Column(f"scenario_{name}", kind, f"{what} in the scenario."),
    )


_RUN_NUMBER = Column("run_number", "integer", "The run's place among all of its day's, from 1.")
_IS_CURRENT = Column(
    "is_current", "boolean", "Whether this is the standing plan of its day and scenario."
)
_IS_LATEST = Column(
    "is_latest", "boolean", "Whether this is the last run of its day and scenario, of any outcome."
)
_FILL_RATE = Column("fill_rate", "number", "Litres loaded over capacity, from 0 to 1.")
_COST_PER_1000_LITRES = Column("cost_per_1000_litres", "number", "Cost for 1,000 litres delivered.")
_LITRES_REQUIRED = Column(
    "litres_required", "integer", "Litres delivered or missed, without skipped optional orders."
)
_COST_SPLIT = (
    Column("freight_cost", "number", "Fixed, trip, km and hourly costs: total_cost less premium."),
    Column("price_premium", "number", "Paid over the day's lowest prices; null without prices."),
    *_from(DAYS, "product_cost"),
)
_TRIPS = Column("trips", "integer", "Trips made.")
_LITRES = Column("litres", "integer", "Litres delivered.")
_CAPACITY = Column("capacity_litres", "integer", "Capacity, counted once for each trip.")

RUN_FOLDERS = _view(
    "run_folders",
    "a run's folder",
    DELIVERY_DATE,
    RUN_ID,
    _RUN_NUMBER,
    Column("is_real", "boolean", "False for a scenario's run, and for a reconciliation."),
    Column("outcome", "text", "As in runs, or reconciled."),
    _IS_CURRENT,
    _IS_LATEST,
    Column("folder", "text", "Where the run is kept, within the workspace."),
)

RUNS = _view("runs", RUN.one_row_is, *RUN.columns, _RUN_NUMBER, _IS_CURRENT, _IS_LATEST)

DAILY_KPIS = _view(
    "daily_kpis",
    "a planned day",
    DELIVERY_DATE,
    *_from(DAYS, "status", "vehicles_used"),
    _TRIPS,
    *_from(DAYS, "litres_ordered", "litres_delivered", "distance_km", "total_cost"),
    _COST_PER_1000_LITRES,
    Column("litres_per_km", "number", "Litres delivered for each km driven."),
    _FILL_RATE,
    Column("service_rate", "number", "Litres delivered over those plus litres missed, 0 to 1."),
    _LITRES_REQUIRED,
    *_COST_SPLIT,
    Column("freight_per_1000_litres", "number", "Freight for 1,000 litres delivered."),
)

TRUCK_UTILISATION = _view(
    "truck_utilisation",
    "a truck on a day when it is used",
    DELIVERY_DATE,
    *_from(ROUTES, "vehicle_id", "vehicle_number"),
    _TRIPS,
    Column("working_hours", "number", "From each shift's first start to its last return."),
    *_from(ROUTES, "distance_km"),
    Column("total_cost", "number", "The truck's freight and price premium."),
    _LITRES,
    _CAPACITY,
    _FILL_RATE,
    *_COST_SPLIT,
    Column("shifts_worked", "integer", "The shifts in which it makes a trip."),
)

COMPARTMENT_UTILISATION = _view(
    "compartment_utilisation",
    "a truck's compartment on a day when the truck is used",
    DELIVERY_DATE,
    *_from(ROUTES, "vehicle_id", "vehicle_number"),
    Column("compartment_number", "integer", "From 1, as listed for the vehicle."),
    _TRIPS,
    Column("empty_trips", "integer", "Trips on which the compartment left empty."),
    _LITRES,
    _CAPACITY,
    _FILL_RATE,
)

COST_TO_SERVE = _view(
    "cost_to_serve",
    "a station on a day when it is served",
    DELIVERY_DATE,
    Column("station_id", "text", "The station."),
    Column("visits", "integer", "Visits made."),
    _LITRES,
    Column(
        "total_cost",
        "number",
        "The station's share, by litres, of its trip's running cost and of its truck's fixed "
        "and shift costs. The shares sum to the day's total_cost.",
    ),
    _COST_PER_1000_LITRES,
    Column(
        "cost_by_standalone",
        "number",
        "The same costs, shared by each stop's standalone_cost, so that a small far drop bears "
        "its km. These shares also sum to the day's total_cost.",
    ),
    Column(
        "price_premium",
        "number",
        "The part of either cost that is the trip's price_premium, shared by litres. The rest is "
        "freight. Null without prices.",
    ),
)

WEEKLY_DEMAND = _view(
    "weekly_demand",
    "a product in a week, over the planned days, without optional orders that were skipped",
    Column("week_start", "date", "The week's Monday."),
    Column("product", "text", "The product."),
    Column("stations", "integer", "Stations that ordered it."),
    Column("litres_ordered", "integer", "Equals litres_required. A carried order counts once."),
    *_from(DAYS, "litres_delivered"),
    Column("litres_unserved", "integer", "Litres left out."),
    _LITRES_REQUIRED,
)

CONTRACT_FAILURES = _view(
    "contract_failures",
    "an expectation that a run failed, refused runs included",
    DELIVERY_DATE,
    RUN_ID,
    *_from(RUN, "scenario", "outcome", "finished_at_utc"),
    _IS_LATEST,
    *_from(CONTRACT_RESULTS, "contract", "expectation", "severity", "failing_rows", "detail"),
)

SCENARIO_COMPARISON = _view(
    "scenario_comparison",
    "a day planned in a scenario, beside its real plan",
    Column("scenario", "text", "The scenario's name."),
    DELIVERY_DATE,
    *_compared("total_cost", "Cost"),
    Column("saving", "number", "Real cost less the scenario's; negative if it costs more."),
    *_compared("vehicles_used", "Trucks used"),
    *_compared("distance_km", "Km driven"),
    *_compared("litres_delivered", "Litres delivered"),
    *_compared("freight_cost", "Cost less the premium"),
    *_compared("price_premium", "Price premium"),
    *_compared("product_cost", "Product cost"),
)

DAYS_OF_COVER = _view(
    "days_of_cover",
    "a tank on a planned day",
    DELIVERY_DATE,
    *_from(TANK_FORECASTS, "station_id", "product", "tank_id", "reason", "opening_litres"),
    *_from(TANK_FORECASTS, "litres_delivered"),
    Column("days_before", "number", "From the day's start until it would be empty; null past 90."),
    Column("days_after", "number", "The same, with the day's deliveries."),
)

FORECAST_ERRORS = _view(
    "forecast_errors",
    "a station's product on a planned day whose sales a later plan knew",
    DELIVERY_DATE,
    *_from(TANK_FORECASTS, "station_id", "product", "forecast_litres"),
    Column("sold_litres", "number", "The sales."),
    Column("error_litres", "number", "The forecast less the sales."),
    Column("error_share", "number", "That over the sales; null if there were none."),
)

ANALYSES = (
    DAILY_KPIS,
    TRUCK_UTILISATION,
    COMPARTMENT_UTILISATION,
    COST_TO_SERVE,
    WEEKLY_DEMAND,
    CONTRACT_FAILURES,
    SCENARIO_COMPARISON,
    DAYS_OF_COVER,
    FORECAST_ERRORS,
)
