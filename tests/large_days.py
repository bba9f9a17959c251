"""Seeded days with too many possible routes for a proof."""

from random import Random

import numpy as np

from models.day import Day, Depot, Order, Station, Travel, Vehicle
from tests.days import MONDAY

FLEET = (
    Vehicle("artic", (9000, 7000, 6000, 6000, 5000, 4000), 260, 1.45, count=999),
    Vehicle("rigid", (6000, 5000, 4000, 3000), 160, 1.05, count=999),
)


def large_day(station_count, seed=0, products=("diesel", "petrol", "super")):
    """Odd litres at stations scattered round the depot, with a plentiful mixed fleet."""
    rng = Random(seed)
    station_ids = [f"S{number}" for number in range(station_count)]
    points = np.array([0, *(complex(rng.gauss(0, 40), rng.gauss(0, 40)) for _ in station_ids)])
    return Day(
        delivery_date=MONDAY,
        depots=[Depot("D")],
        stations=[Station(station_id) for station_id in station_ids],
        vehicles=FLEET,
        orders=[
            Order(station_id, product, rng.randint(400, 3500))
            for station_id in station_ids
            for product in rng.sample(products, rng.randint(1, 3))
        ],
        travel=Travel(["D", *station_ids], abs(points[:, None] - points).round(1)),
    )
