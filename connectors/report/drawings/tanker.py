"""A tanker seen from the side, each compartment as long as its share of the capacity."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from textwrap import wrap

from connectors.report.drawings.labels import text_width_ems
from models.route import Load

TANK_LENGTH = 440
TANK_HEIGHT = 84
_FONT_SIZES = (14, 12, 10, 9)
_LINE_EMS = 1.15
_PLATE_PADDING = 6
_WALL = 4


@dataclass(frozen=True)
class Plate:
    """A product's whole name. It stands upright where the compartment is narrow."""

    lines: Sequence[str]
    font_size: int
    is_upright: bool

    @property
    def is_small(self) -> bool:
        """Too small to be read on paper."""
        return self.font_size < max(_FONT_SIZES)

    @property
    def length(self) -> int:
        return round(max(map(text_width_ems, self.lines)) * self.font_size + _PLATE_PADDING)

    @property
    def height(self) -> int:
        return round(len(self.lines) * self.font_size * _LINE_EMS + 2)

    def baseline(self, line: int) -> float:
        return round(self.font_size * (_LINE_EMS * (line - (len(self.lines) - 1) / 2) + 0.33), 1)

    def fits(self, width: float) -> bool:
        across, up = (self.height, self.length) if self.is_upright else (self.length, self.height)
        return across <= width - _WALL and up <= TANK_HEIGHT - _WALL


@dataclass(frozen=True)
class Compartment:
    """It has no `plate` if none fits. The table beside the drawing still names the product."""

    load: Load
    left: float
    width: float
    level: float
    plate: Plate | None

    @property
    def middle(self) -> float:
        return round(self.left + self.width / 2, 1)


def compartments_of(loads: Sequence[Load]) -> Iterator[Compartment]:
    length_per_litre = TANK_LENGTH / sum(load.capacity_litres for load in loads)
    left = 0.0
    for load in loads:
        width = load.capacity_litres * length_per_litre
        yield Compartment(
            load=load,
            left=round(left, 1),
            width=round(width, 1),
            level=round(TANK_HEIGHT * load.litres / load.capacity_litres, 1),
            plate=next((p for p in _plates(load.product or "empty") if p.fits(width)), None),
        )
        left += width


def _plates(name: str) -> Iterator[Plate]:
    """From the most readable to the least."""
    widths = dict.fromkeys(math.ceil(len(name) / count) for count in (1, 1.5, 2, 3))
    layouts = [wrap(name, width, break_long_words=False) or [name] for width in widths]
    for font_size, is_upright, lines in product(_FONT_SIZES, (False, True), layouts):
        yield Plate(lines, font_size, is_upright)
