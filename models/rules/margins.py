"""Time in hand, as the solvers see it: windows that close sooner, and shifts that end sooner."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import time
from typing import NamedTuple

from models.rules.hours import Window, longest_duty_minutes, shift_of
from models.rules.kinds import Kind
from models.units import DAY_MINUTES


class Trucks(NamedTuple):
    """So many trucks of one of the day's own kinds, which are home `minutes` early."""

    kind: int
    truck_count: int
    minutes: int


@dataclass(frozen=True)
class Margins:
    """Every site has `minutes` in hand, but for those where the margin has `yielded`.

    `fleet` has an entry for each of the day's kinds, in order, and then one for each truck that
    has less in hand than the rest of its kind.
    """

    minutes: int
    fleet: tuple[Trucks, ...]
    yielded: Mapping[str, int] = field(default_factory=dict)

    @classmethod
    def everywhere(cls, minutes: int, kinds: Sequence[Kind]) -> "Margins":
        return cls(minutes, tuple(Trucks(at, kind.count, minutes) for at, kind in enumerate(kinds)))

    def at(self, site_id: str) -> int:
        return self.yielded.get(site_id, self.minutes)

    def kinds(self, own: Sequence[Kind]) -> tuple[Kind, ...]:
        return tuple(
            replace(home_sooner(own[kind], minutes), count=count)
            for kind, count, minutes in self.fleet
        )

    def yielding_at(self, site_id: str, minutes: int) -> "Margins":
        if minutes >= self.at(site_id):
            return self
        return replace(self, yielded={**self.yielded, site_id: minutes})

    def yielding_for_a_truck(self, kind: int, minutes: int) -> tuple["Margins", int]:
        """Lowers one truck's margin. Also returns its kind, which is new unless it has no twin."""
        fleet, trucks = list(self.fleet), self.fleet[kind]
        if minutes >= trucks.minutes:
            return self, kind
        if trucks.truck_count > 1:
            fleet[kind] = trucks._replace(truck_count=trucks.truck_count - 1)
            fleet.append(trucks)
            kind = len(fleet) - 1
        fleet[kind] = trucks._replace(truck_count=1, minutes=minutes)
        return replace(self, fleet=tuple(fleet)), kind


def closing_sooner(windows: tuple[Window, ...], minutes: int) -> tuple[Window, ...]:
    """A window that is shorter than the margin is lost."""
    shorter = (Window(opens, closes - minutes) for opens, closes in windows)
    return tuple(window for window in shorter if window.opens <= window.closes)


def home_sooner(kind: Kind, minutes: int) -> Kind:
    """The shift stays at least a second long, since equal start and end would mean 24 hours."""
    if not minutes:
        return kind
    if kind.shift_end is not None:
        start, end, _ = shift_of(kind)
        second = round(max(60 * (end - minutes), 60 * start + 1)) % (60 * DAY_MINUTES)
        kind = replace(kind, shift_end=time(second // 3600, second // 60 % 60, second % 60))
    if math.isfinite(longest := longest_duty_minutes(kind)):
        kind = replace(kind, max_shift_minutes=max(0, longest - minutes))
    return kind
