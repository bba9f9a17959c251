"""The columns that several of a run's tables share."""

from data_contracts.columns import DELIVERY_DATE, RUN_ID, Column, Table

STATION_ID = Column("station_id", "text", "The station.")
ORDER_ID = Column("order_id", "text", "The order line's own number, if it has one.")
BUYING = (
    Column("product_cost", "number", "The loads at their terminals' prices; null without prices."),
    Column(
        "price_premium",
        "number",
        "What that exceeds each product's lowest price of the day by. It is part of total_cost.",
    ),
)


def run_table(name: str, one_row_is: str, *columns: Column) -> Table:
    return Table(name, one_row_is, (DELIVERY_DATE, RUN_ID, *columns))
