"""Small days for tests to vary."""

from datetime import date

import numpy as np

from models.day import Day, Depot, Order, Station, Travel, Vehicle

MONDAY = date(2026, 1, 5)
TRUCKS = Vehicle("T", (5000, 5000), fixed_cost=100, cost_per_km=1, count=2)


def road(**km_by_site):
    """Sites along one straight road, driven at a kilometre a minute."""
    marks = np.array(list(km_by_site.values()), dtype=float)
    return Travel(tuple(km_by_site), abs(marks[:, None] - marks), average_speed_kmh=60)


def road_day(**changes):
    """A depot and stations at 10, 20 and 30 km. One truck serves all three for 100 + 60."""
    parts = {
        "delivery_date": MONDAY,
        "depots": [Depot("D", loading_minutes=0)],
        "stations": [Station("S10"), Station("S20"), Station("S30")],
        "vehicles": [TRUCKS],
        "orders": [
            Order("S10", "diesel", 4000),
            Order("S20", "petrol", 1500),
            Order("S30", "petrol", 2500),
        ],
        "travel": road(D=0, S10=10, S20=20, S30=30),
    }
    return Day(**parts | changes)
