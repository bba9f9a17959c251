"""A tanker seen from the side, each compartment as long as its share of the capacity."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from connectors.report.drawings.labels import text_width_ems
from connectors.report.wording import shortened
from models.plan import Load

TANK_LENGTH = 440
TANK_HEIGHT = 84
_FONT_SIZE = 14
_PLATE_PADDING = 8


@dataclass(frozen=True)
class Compartment:
    """The label is on a plate, which stands upright where the compartment is narrow."""

    load: Load
    left: float
    width: float
    level: float
    label: str
    plate_length: int
    is_upright: bool

    @property
    def middle(self) -> float:
        return round(self.left + self.width / 2, 1)

    @property
    def has_room_for_text(self) -> bool:
        return self.width > _FONT_SIZE + 2


def compartments_of(loads: Sequence[Load]) -> Iterator[Compartment]:
    length_per_litre = TANK_LENGTH / sum(load.capacity_litres for load in loads)
    left = 0.0
    for load in loads:
        width = load.capacity_litres * length_per_litre
        label = _fitted(load.product or "empty", max(width, TANK_HEIGHT) - 4)
        yield Compartment(
            load=load,
            left=round(left, 1),
            width=round(width, 1),
            level=round(TANK_HEIGHT * load.litres / load.capacity_litres, 1),
            label=label,
            plate_length=_plate_length(label),
            is_upright=_plate_length(label) > width - 4,
        )
        left += width


def _fitted(text: str, room: float) -> str:
    shorter_and_shorter = (shortened(text, most) for most in range(len(text), 0, -1))
    return next(label for label in shorter_and_shorter if _plate_length(label) <= room)


def _plate_length(label: str) -> int:
    return round(text_width_ems(label) * _FONT_SIZE + _PLATE_PADDING)
