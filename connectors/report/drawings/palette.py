"""How products and trucks look. Each colour comes with a pattern or a shape."""

import math
import zlib
from collections.abc import Collection
from typing import NamedTuple

_FILLS = ("#7fb8e6", "#f0a3b8", "#8fd1a9", "#c3aee8", "#f3c74f", "#f2a272", "#7fd4d6", "#c2c8a0")
# Strokes on a tile of 8 by 8.
_PATTERNS = (
    "M0 4h8",
    "M0 0l8 8M0 8l8-8",
    "M2 2h.5M6 6h.5",
    "M4 0v8",
    "M-1 5l6-6M3 9l6-6",
    "M0 4h8M4 0v8",
    "M-1 3l6 6M3-1l6 6",
    "M0 5.5l4-3 4 3",
)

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
    slot_count = len(_FILLS) * math.ceil(len(products) / len(_FILLS))
    slots: dict[str, int] = {}
    for product in sorted(products):
        slot = zlib.crc32(product.casefold().encode()) % len(_FILLS)
        while slot in slots.values():
            slot = (slot + 1) % slot_count
        slots[product] = slot
    return {product: _look(slot) for product, slot in slots.items()}


def _look(slot: int) -> ProductLook:
    lap, colour = divmod(slot, len(_FILLS))
    return ProductLook(f"p{slot}", _FILLS[colour], _PATTERNS[(colour + lap) % len(_PATTERNS)])


def truck_classes(index: int) -> str:
    """Eight trucks in a row differ by more than colour: four shapes, filled and then hollow."""
    is_hollow = index // len(TRUCK_SHAPES) % 2
    return f"c{index % len(TRUCK_COLOURS)}" + " hollow" * is_hollow
