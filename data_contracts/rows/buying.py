"""Prices and allocations: the row in force for each terminal and product, and doubts about it."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from statistics import median

from data_contracts.contract import Row
from data_contracts.rows.product_lists import KnownProducts
from data_contracts.rows.sources import grouped, source_of
from data_contracts.rows.spellings import Spellings, folded
from models.day import ANY_PRODUCT
from models.wording import some_of

STALE_AFTER_DAYS = 7
# Neighbouring terminals differ by a few per cent. A US gallon for an imperial one is 20%.
OUTLIER_RATIO = 1.15
_ALL_PRODUCTS = (ANY_PRODUCT, "all", "all products", "total", "*")


@dataclass(frozen=True)
class Market:
    """The day's `depots`, the IDs of those where a truck may load, and the products ordered."""

    depots: Sequence[Row]
    usable: Collection[str]
    products: KnownProducts
    ordered: Collection[str]

    def spelt(self, rows: Iterable[Row]) -> list[Row]:
        """Suppliers know a terminal by its name, so one that no other has will do for its ID."""
        ids = grouped(self.depots, "depot_id")
        named = grouped(self.depots, "name").items()
        terminals = Spellings(
            ids, ((name, own[0]["depot_id"]) for name, own in named if not own[1:])
        )
        return [
            row
            | {
                "depot_id": depot_id if depot_id in ids else depot_id and terminals.of(depot_id),
                "product": row["product"] and self.products.spellings.of(row["product"]),
            }
            for row in rows
            for depot_id in [row["depot_id"]]
        ]

    def is_listed(self, depot_id: str | None) -> bool:
        return any(depot["depot_id"] == depot_id for depot in self.depots)

    def suppliers_of(self, product: str) -> list[str]:
        supplying = (d for d in self.depots if not d["products"] or product in d["products"])
        return [depot["depot_id"] for depot in supplying if depot["depot_id"] in self.usable]


def loading_depot_ids(vehicles: Sequence[Row], depots: Sequence[Row]) -> set[str]:
    """A truck's home is not among them if it loads only elsewhere."""
    working = (vehicle for vehicle in vehicles if vehicle["is_needed"])
    named = {name for v in working for name in v["loading_depots"] or [v["depot_id"]]}
    return {name for name in grouped(depots, "depot_id") if name in named or None in named}


def price_rows(prices: Sequence[Row], market: Market, day: date) -> list[Row]:
    rows = _in_force(market.spelt(prices), "price_per_litre", cautious=max)
    for row in rows:
        product, depot_id = row["product"], row["depot_id"]
        is_ordered = product is None or product in market.ordered
        age_days = row["valid_from"] and (day - _first_day(row)).days
        row["is_listed"] = market.is_listed(depot_id)
        # A price where no truck loads matters only if it is valid, as it may be the day's lowest.
        matters = depot_id is None or depot_id in market.usable or _is_offer(row)
        row |= {
            "is_needed": is_ordered and matters,
            "is_ours": product is not None and product in market.products.spellings,
            "stale_days": age_days if (age_days or 0) > STALE_AFTER_DAYS else None,
            "usual_price": None,
        }
    for offers in grouped(filter(_is_offer, rows), "product").values():
        _mark_outliers(offers)
    return rows


def offer_rows(prices: Sequence[Row], market: Market) -> list[Row]:
    """One row for each ordered product, with the terminals that supply it and have no price."""
    quoted = {(row["depot_id"], row["product"]) for row in prices}
    strays = [row for row in prices if row["depot_id"] and not row["is_listed"]]
    others = grouped((row for row in prices if row["product"] not in market.ordered), "product")
    rows = []
    for product in market.ordered if prices else ():
        suppliers = market.suppliers_of(product)
        lacking = [name for name in suppliers if (name, product) not in quoted]
        priced = [
            row for row in prices if row["product"] == product and row["depot_id"] in suppliers
        ]
        rows.append(
            {
                "product": product,
                "source": source_of(priced) or prices[-1]["source_file"],
                "priced_depots": some_of(list(grouped(priced, "depot_id"))),
                "unpriced_depots": some_of(lacking) if priced and lacking else None,
                "unpriced_product": product if lacking and not priced else None,
                "other_products": f" The prices name {some_of(list(others))}." * bool(others),
                "stray_depots": some_of(list(grouped(strays, "depot_id"))) or None,
                "stray_rows": source_of(strays),
            }
        )
    return rows


def allocation_rows(allocations: Sequence[Row], market: Market) -> list[Row]:
    """A row that cannot be placed is needed, since it may be meant for any terminal or product."""
    known = market.products.spellings
    spelt = [
        row | {"product": None} if _means_all(row["product"], known) else row
        for row in market.spelt(allocations)
    ]
    rows = _in_force(spelt, "litres", cautious=min)
    for row in rows:
        product, depot_id = row["product"], row["depot_id"]
        row |= market.products.unknown_columns([product] if product else [])
        may_be_ordered = product is None or product in market.ordered or product not in known
        row["is_needed"] = may_be_ordered and (
            depot_id in market.usable or not market.is_listed(depot_id)
        )
        row["is_usable"] = depot_id in market.usable
        row["what"] = product or "all products"
    return rows


def _means_all(product: str | None, known: Spellings) -> bool:
    return product is not None and folded(product) in _ALL_PRODUCTS and product not in known


def _in_force(rows: Sequence[Row], figure: str, cautious: Callable[..., Row]) -> list[Row]:
    """The latest of each terminal and product, with the `rivals` that differ from it on its day.

    Of two that begin together, the `cautious` one counts. Faulty rows stay, to be named.
    """
    undated = [row for row in rows if row["fault"] and not row["valid_from"]]
    keyed = (
        row | {"key": (row["depot_id"], folded(row["product"] or ""))}
        for row in rows
        if row["valid_from"] or not row["fault"]
    )
    chosen = [row | {"rivals": None} for row in undated]
    for own in grouped(keyed, "key").values():
        last_day = max(map(_first_day, own))
        latest = [row for row in own if _first_day(row) == last_day]
        unread = [row for row in latest if row["fault"] or row[figure] is None]
        chosen += (row | {"rivals": None} for row in unread)
        if sound := [row for row in latest if not row["fault"] and row[figure] is not None]:
            last = max(row["valid_from"] or datetime.min for row in sound)
            together = (row for row in sound if row["valid_from"] in (last, None))
            winner = cautious(together, key=lambda row: row[figure])
            rivals = [row for row in sound if row[figure] != winner[figure]]
            chosen.append(winner | {"rivals": source_of(rivals) or None})
    return chosen


def _first_day(row: Row) -> date:
    """From noon, a row is the next day's, since most of the day's trucks have loaded by then."""
    start = row["valid_from"] or date.min
    return (start + timedelta(hours=12)).date() if isinstance(start, datetime) else start


def _is_offer(row: Row) -> bool:
    return bool(row["is_listed"] and not row["fault"] and (row["price_per_litre"] or 0) > 0)


def _mark_outliers(offers: Sequence[Row]) -> None:
    """Of only two that are far apart, either may be wrong, so both are named."""
    prices = [row["price_per_litre"] for row in offers]
    for place, row in enumerate(offers):
        usual = median(prices) if len(prices) != 2 else prices[1 - place]
        if max(prices[place] / usual, usual / prices[place]) > OUTLIER_RATIO:
            row["usual_price"] = usual
