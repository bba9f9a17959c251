"""The tanks that are kept filled, with their readings and sales."""

from typing import Any

from data_contracts.columns import Column
from data_contracts.inputs.common import PRODUCT_HEADERS, STATION_HEADERS, TANK_LITRES, input_table
from models.tanks.tank import READING_DAYS, SALES_DAYS

_TANK = {
    "station_id": STATION_HEADERS,
    "product": PRODUCT_HEADERS,
    "tank_id": "tank tank_no tank_number tank_code",
}
_TANK_ID = Column("tank_id", "text", "Tells apart a station's tanks of one product.")

TANKS = input_table(
    "tanks",
    "a tank that fuelroute keeps filled",
    Column("station_id", "text", "The station.", required=True),
    Column("product", "text", "The product.", required=True),
    Column("capacity_litres", "volume", "The safe fill.", required=True),
    Column("safety_litres", "volume", "The stock to stay above. Default a tenth of the capacity."),
    _TANK_ID,
    other_headers={
        **_TANK,
        "capacity_litres": "capacity_liters capacity tank_capacity safe_fill safe_fill_level",
        "safety_litres": "safety_liters safety_stock safety_level minimum_stock min_stock",
    },
    subject="{name}",
    ranges={"capacity_litres": TANK_LITRES._replace(least=1)},
    refers_to={"station_id": "stations", "product": "products"},
)

_TANK_KEYS = (
    Column(
        "station_id",
        "text",
        "The station. A tank_id that only one station has will do instead.",
        required=True,
        or_else="tank_id",
    ),
    Column("product", "text", "The product. Needed unless the tank_id or the station tells it."),
)
_OF_TANKS: dict[str, Any] = {
    "scope": "recent",
    "in_folder": True,
    "may_be_wide": True,
    "needs": TANKS,
    "series_by": ("station_id", "product", "tank_id"),
    "if_unreadable": "No tank is forecast from that file.",
    "subject": "{name}",
}

READINGS = input_table(
    "readings",
    "a tank's stock at one moment",
    Column("read_at", "timestamp", "The local date and time, in one column or two.", required=True),
    *_TANK_KEYS,
    Column("litres", "volume", "The stock.", required=True, or_else="level_percent"),
    _TANK_ID,
    Column(
        "level_percent", "number", "In place of litres: the stock, in per cent of the capacity."
    ),
    other_headers={
        **_TANK,
        "read_at": (
            "timestamp datetime date_time reading_time reading_date read_time read_date date time "
            "day uhrzeit heure ora hora เวลา"
        ),
        "litres": "liters volume stock level inventory quantity",
        "level_percent": (
            "percent percentage pct percent_full full_percent fill_percent volume_percent "
            "stock_percent inventory_percent"
        ),
    },
    days_used=READING_DAYS,
    max_rows=20_000_000,
    ranges=dict.fromkeys(("litres", "level_percent"), TANK_LITRES),
    **_OF_TANKS,
)

SALES = input_table(
    "sales",
    "a station's sales of a product on a day",
    Column("sales_date", "date", "The day.", required=True),
    *_TANK_KEYS,
    Column("litres", "volume", "The volume sold.", required=True),
    Column("tank_id", "text", "The tank sold from. The sales of a product's tanks are added up."),
    other_headers={
        **_TANK,
        "sales_date": "date day sale_date business_date",
        "litres": "liters volume sales sold quantity qty litres_sold volume_sold",
    },
    days_used=SALES_DAYS,
    ranges={"litres": TANK_LITRES},
    **_OF_TANKS,
)
