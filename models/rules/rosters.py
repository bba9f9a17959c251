"""The fixed cost of trucks that work several shifts, which is paid once however many they work."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from models.rules.duty import Duty
from models.rules.kinds import Kind

NO_SHIFT = -1


@dataclass(frozen=True, eq=False)
class Rosters:
    """A roster is the shifts that a group of identical trucks can work. The trucks that it uses,
    at its `truck_costs` each, are as many as the duties on its busiest shift.

    Shifts are numbered roster by roster. A kind that shares no truck has NO_SHIFT. `free_trucks`
    has, for each shift, those that other duties have paid for and leave idle.
    """

    truck_costs: np.ndarray
    roster_of_shift: np.ndarray
    shift_of_kind: np.ndarray
    free_trucks: np.ndarray

    @classmethod
    def of(cls, kinds: Sequence[Kind]) -> Self:
        costs = {kind.trucks: kind.truck_cost for kind in kinds if kind.truck_cost}
        rosters = {trucks: index for index, trucks in enumerate(costs)}
        keys = [(rosters[k.trucks], k.shift_number) if k.truck_cost else None for k in kinds]
        shifts = sorted(set(filter(None, keys)))
        return cls(
            np.array(list(costs.values()), float),
            np.array([roster for roster, _ in shifts], int),
            np.array([shifts.index(key) if key else NO_SHIFT for key in keys], int),
            np.zeros(len(shifts), int),
        )

    @property
    def by_kind(self) -> np.ndarray:
        """A row for each shift, with a 1 for each kind that works it."""
        return 1.0 * (self.shift_of_kind == np.arange(len(self.roster_of_shift))[:, None])

    @property
    def by_roster(self) -> np.ndarray:
        """A row for each shift, with a 1 for its roster."""
        return 1.0 * (self.roster_of_shift[:, None] == np.arange(len(self.truck_costs)))

    def cost(self, duties: Iterable[Duty]) -> float:
        if not len(self.truck_costs):
            return 0
        return float(self.truck_costs @ self._trucks(self._needed(duties)))

    def beside(self, others: Iterable[Duty]) -> Self:
        """For duties that join these, which pay for their own trucks."""
        needed = self._needed(others)
        return replace(self, free_trucks=self._trucks(needed)[self.roster_of_shift] - needed)

    def shares(self, duties: Iterable[Duty]) -> np.ndarray:
        """By kind, a truck's cost spread evenly over the busiest of its shifts."""
        needed = self._needed(duties)
        is_busiest = needed == self._trucks(needed)[self.roster_of_shift]
        each = self.truck_costs / np.maximum(is_busiest @ self.by_roster, 1)
        return (is_busiest * each[self.roster_of_shift]) @ self.by_kind

    def _needed(self, duties: Iterable[Duty]) -> np.ndarray:
        """By shift, the duties that have no free truck."""
        shifts = self.shift_of_kind[[duty.kind for duty in duties]]
        worked = np.bincount(shifts[shifts != NO_SHIFT], minlength=len(self.free_trucks))
        return worked - self.free_trucks

    def _trucks(self, needed: np.ndarray) -> np.ndarray:
        trucks = np.zeros(len(self.truck_costs), int)
        np.maximum.at(trucks, self.roster_of_shift, needed)
        return trucks
