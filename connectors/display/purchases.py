"""What is bought at each terminal, as every table of it is laid out."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from connectors.display.units import Unit, figure
from models.dispatch.purchases import Purchase
from models.plan import Assessment, Plan

ALL_PRODUCTS = "All products"


class PurchaseLine(NamedTuple):
    """In the reader's unit of volume. With no `product`, it is the sum of its depot's lines."""

    depot_id: str
    product: str | None
    amount: int
    price: float | None
    product_cost: float | None
    price_premium: float | None
    allocation: int | None

    @property
    def percent_used(self) -> int | None:
        """Rounded down, so that only one that is used up reads 100."""
        if self.allocation is None:
            return None
        return math.floor(100 * self.amount / self.allocation) if self.allocation else 100

    @property
    def use(self) -> str:
        """Reads "75% of 12,000"."""
        return "" if self.allocation is None else f"{self.percent_used}% of {self.allocation:,}"


def purchase_lines(purchases: Sequence[Purchase], volume: Unit) -> Iterator[PurchaseLine]:
    """A depot's sum follows its products, if it has a limit on them all."""

    def whole(litres: int | None) -> int | None:
        return None if litres is None else round(litres / volume.size)

    for depot_id, group in groupby(purchases, attrgetter("depot_id")):
        own = list(group)
        lines = [
            PurchaseLine(
                depot_id,
                each.product,
                round(volume.amount(each.litres)),
                each.price_per_litre and each.price_per_litre * volume.size,
                each.product_cost,
                each.price_premium,
                whole(each.allocation_litres),
            )
            for each in own
        ]
        yield from lines
        if (limit := whole(own[0].depot_allocation_litres)) is not None:
            amount = sum(line.amount for line in lines)
            yield PurchaseLine(depot_id, None, amount, None, None, None, limit)


def cost_split(costed: Sequence[Plan | Assessment]) -> Iterator[str]:
    """A sentence on what the cost is made of, if there are prices."""
    if any(each.price_premium is not None for each in costed):
        premium = sum(each.price_premium or 0 for each in costed)
        freight = sum(each.total_cost for each in costed) - premium
        fuel = sum(each.product_cost or 0 for each in costed)
        yield (
            f"That is freight {figure(freight, 2)} and a premium of {figure(premium, 2)} over the "
            f"lowest prices. The fuel itself costs {figure(fuel, 2)}."
        )
