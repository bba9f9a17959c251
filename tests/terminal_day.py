"""A duty from yard Y by way of terminals W and E, at a km a minute, with breaks in every place."""

from datetime import datetime, time

from models.route import Break, Drop, Load, Route, Stop
from tests.days import MONDAY


def _at(clocks):
    return [datetime.combine(MONDAY, time.fromisoformat(clock)) for clock in clocks.split()]


def _trip(number, depots, clocks, km, stop, breaks):
    starts_at, *times = _at(clocks)
    (drop,) = stop.drops
    return Route(
        *("T", 1, number, depots[0], *times),
        distance_km=km,
        fixed_cost=0,
        total_cost=km,
        loads=(Load(1, 5000, drop.product, drop.litres), Load(2, 5000, None, 0)),
        stops=(stop,),
        end_depot_id=depots[1],
        starts_at=starts_at,
        breaks=tuple(Break(*_at(span)) for span in breaks),
    )


TERMINAL_ROUTES = (
    _trip(
        *(1, "WE", "05:00 06:00 06:30 09:00", 75),
        Stop("S10", 30, *_at("07:00 08:00 08:20"), (Drop(1, "diesel", 4000),)),
        breaks=("05:10 05:55", "07:00 08:00", "08:20 08:30"),
    ),
    _trip(
        *(2, "EY", "09:45 09:45 10:15 13:00", 95),
        Stop("S20", 20, *_at("10:35 10:35 11:00"), (Drop(1, "petrol", 1500),)),
        breaks=("09:00 09:45", "11:30 12:15"),
    ),
)
