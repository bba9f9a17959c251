"""What happened, visit by visit, counted as the view visit_actuals counts it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

from models.actuals import StopActual


@dataclass(frozen=True)
class Visit:
    """`lines` are the products at one stop."""

    lines: Sequence[StopActual]

    @property
    def is_in_full(self) -> bool | None:
        """None if it is unconfirmed, or was never planned."""
        judged = {line.outcome for line in self.lines} - {"unconfirmed", "unplanned"}
        return judged <= {"delivered", "over"} if judged else None

    @property
    def is_on_time(self) -> bool | None:
        """None if no time is known, or it was never planned."""
        return None if self.minutes_late is None or not self.route_id else not self.minutes_late

    @property
    def route_id(self) -> str | None:
        return self.lines[0].route_id

    @property
    def minutes_late(self) -> float | None:
        return max(self._known("minutes_late"), default=None)

    @property
    def slip_minutes(self) -> float | None:
        return min(self._known("slip_minutes"), default=None)

    @property
    def unloaded_at(self) -> datetime | None:
        return min(self._known("unloaded_at") or self._known("arrived_at"), default=None)

    def _known(self, name: str) -> list:
        return [value for line in self.lines if (value := getattr(line, name)) is not None]


def visits_of(stops: Iterable[StopActual]) -> list[Visit]:
    lines: dict[tuple, list[StopActual]] = {}
    for stop in stops:
        place = stop.stop_number if stop.route_id else stop.vehicle_id
        lines.setdefault((stop.delivery_date, stop.station_id, stop.route_id, place), []).append(
            stop
        )
    return [Visit(own) for own in lines.values()]


def confirmed_planned_litres(stops: Iterable[StopActual]) -> int:
    """Those that a replan put on another trip are counted once."""
    confirmed = (stop for stop in stops if stop.outcome != "unconfirmed")
    return sum(stop.planned_litres - stop.replanned_litres for stop in confirmed)
