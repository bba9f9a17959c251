"""The paper's case (Chowmali and Sukto 2020, CC BY 4.0) as a Day, straight from the example."""

import csv
from datetime import date
from pathlib import Path

import numpy as np

from models.day import Day, Depot, Order, Station, Travel, Vehicle

INPUTS = Path(__file__).parents[1] / "fuelroute" / "examples" / "thailand" / "inputs"


def thai_day(day="2026-01-05"):
    """20 stations on 2026-01-05; the first 5, 10 and 15 on the next days. Takes text or a date."""
    orders = [
        Order(row["station_id"], row["product"], int(row["litres"]))
        for row in _rows(f"orders/{day}.csv")
    ]
    vehicles = [
        Vehicle(
            row["vehicle_id"],
            tuple(map(int, row["compartments"].split("|"))),
            fixed_cost=float(row["fixed_cost"]),
        )
        for row in _rows("vehicles.csv")
    ]
    distances = {row["site_id"]: row for row in _rows("distances.csv")}
    km = np.array([[float(row[to]) for to in distances] for row in distances.values()])
    return Day(
        delivery_date=date.fromisoformat(str(day)),
        depots=[Depot(row["depot_id"]) for row in _rows("depots.csv")],
        stations=[Station(row["station_id"]) for row in _rows("stations.csv")],
        vehicles=vehicles,
        orders=orders,
        travel=Travel(tuple(distances), km),
    )


def _rows(name):
    with (INPUTS / name).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))
