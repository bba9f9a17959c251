"""How products and trucks look. Each colour comes with a pattern or a shape."""

import zlib
from collections.abc import Collection
from typing import NamedTuple

_FILLS = ("#8bbdec", "#f4a6ae", "#c3c7cc", "#c4aeea", "#f7d26b", "#8fd1a0", "#f0a468")
# Strokes on a tile of 8 by 8.
_PATTERNS = (
    "M-1 5l6-6M3 9l6-6",
    "M0 4h8M4 0v8",
    "M2 0v8M6 0v8",
    "M0 2h8M0 6h8",
    "M1.7 1.7h.6v.6h-.6zM5.7 5.7h.6v.6h-.6z",
    "M0 5.5l4-3 4 3",
    "M0 0l8 8M0 8l8-8",
    "M-1 3l6 6M3-1l6 6",
)
# The two counts have no common factor, so no pair of a fill and a pattern repeats before this.
LOOK_COUNT = len(_FILLS) * len(_PATTERNS)
# The last fill resembles two others, so it is used only when the rest are taken.
_FIRST_LOOKS = len(_FILLS) - 1

TRUCK_COLOURS = (
    "#1f66b3",
    "#b8560a",
    "#1b7f5c",
    "#7a4bb3",
    "#0b7c93",
    "#b03a7e",
    "#6b7310",
    "#4a5a70",
    "#8a5a2b",
)
TRUCK_SHAPES = (
    "M-10 0a10 10 0 0 0 20 0a10 10 0 0 0-20 0",
    "M-9-9h18v18h-18z",
    "M0-12.5L12.5 0 0 12.5-12.5 0z",
    "M-9.5-9h19V5L0 11.5-9.5 5z",
)


class ProductLook(NamedTuple):
    css_class: str
    fill: str
    pattern: str


def product_looks(products: Collection[str]) -> dict[str, ProductLook]:
    """A look follows from the product's name, so it stays the same from day to day.

    The exception is a product whose look is taken, which gets the next free one.
    """
    slot_count = max(len(products), _FIRST_LOOKS)
    slots: dict[str, int] = {}
    for product in sorted(products):
        slot = zlib.crc32(product.casefold().encode()) % _FIRST_LOOKS
        while slot in slots.values():
            slot = (slot + 1) % slot_count
        slots[product] = slot
    return {
        product: ProductLook(f"p{n}", _FILLS[n % len(_FILLS)], _PATTERNS[n % len(_PATTERNS)])
        for product, n in slots.items()
    }


def truck_classes(index: int) -> str:
    """Eight trucks in a row differ by more than colour: four shapes, filled and then hollow."""
    is_hollow = index // len(TRUCK_SHAPES) % 2
    return f"c{index % len(TRUCK_COLOURS)}" + " hollow" * is_hollow
