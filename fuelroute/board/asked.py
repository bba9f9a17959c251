"""The body of a request from the day's page. Each action reads the fields that it needs."""

from datetime import date, time
from typing import Annotated, Literal

from pydantic import BaseModel, Field

from flows.board.work import Work
from fuelroute.board.keys import Side

Amount = Annotated[float, Field(ge=0, le=1e9)]


class Asked(BaseModel):
    """`selected`, `what` and `to` are keys. Amounts are in display units."""

    day: date
    work: Work | None = None
    selected: str | None = None
    shows_places: bool = False
    what: str = ""
    change: Literal["move", "pin", "depot", "litres"] = "move"
    to: str | None = None
    side: Side = "before"
    depot_id: str | None = None
    amount: Amount | None = None
    amounts: dict[str, Amount] = {}
    form: Literal["order", "late", "breakdown", "delivery", "time", "plan", "publish"] = "publish"
    station_id: str = ""
    earliest: time | None = None
    latest: time | None = None
    order_id: str | None = None
    form_id: str = ""
    outcome: Literal["made", "short", "missed"] = "made"
    at: str | None = None
    minutes: int = 0
    is_out: bool = True
    seconds: float = Field(10, gt=0, le=3600)
    solve_id: str = ""
    allow_partial: bool = False
