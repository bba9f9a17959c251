"""Made-up stations whose tanks are sold from and filled, day after day."""

import csv
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from random import Random

SELLING_HOURS = 6, 22
WEEKDAY_FACTORS = 1.05, 1.0, 1.0, 1.1, 1.25, 0.95, 0.65
DAILY_NOISE = 0.15
# The share of stations that sell each product, and its median litres a day.
SALES = {"diesel": (1, 2400), "petrol95": (1, 1400), "petrol98": (0.3, 250)}
CAPACITIES = 5000, 8000, 10_000, 15_000, 20_000, 30_000


@dataclass
class SimulatedTank:
    station_id: str
    product: str
    capacity_litres: int
    mean_sales: float
    litres: float
    read_litres: float = 0

    @property
    def safety_litres(self) -> int:
        return self.capacity_litres // 10

    def usual_sales(self, day: date) -> float:
        return self.mean_sales * WEEKDAY_FACTORS[day.weekday()]

    def draw_sales(self, day: date, rng: Random) -> int:
        return round(self.usual_sales(day) * max(0.2, rng.gauss(1, DAILY_NOISE)))

    def run_day(
        self, demand: float, deliveries: Iterable[tuple[float, int]], read_hour: int
    ) -> Counter[str]:
        """`deliveries` are by hour. Returns the litres sold, lost, delivered and turned away."""
        (opens, closes), tally, asked = SELLING_HOURS, Counter[str](), 0.0
        for hour, litres in sorted([*deliveries, (read_hour, 0), (closes, 0)]):
            wanted = demand * min(max((hour - opens) / (closes - opens), 0), 1) - asked
            sold = min(wanted, self.litres)
            taken = min(litres, self.capacity_litres - self.litres + sold)
            asked, self.litres = asked + wanted, self.litres - sold + taken
            tally.update(sold=sold, lost=wanted - sold, delivered=taken, refused=litres - taken)
            if (hour, litres) == (read_hour, 0):
                self.read_litres = self.litres
        return tally


def draw_tanks(station_ids: Sequence[str], rng: Random) -> list[SimulatedTank]:
    """Each holds five to ten days' sales, and starts from a third full to nearly full."""
    tanks = []
    for station_id in station_ids:
        trade = rng.lognormvariate(0, 0.4)
        for product, (share, median) in SALES.items():
            if rng.random() < share:
                sales, days = median * trade * rng.lognormvariate(0, 0.2), rng.uniform(5, 10)
                _, capacity = min((abs(size - days * sales), size) for size in CAPACITIES)
                level = capacity * rng.uniform(0.35, 0.95)
                tanks.append(SimulatedTank(station_id, product, capacity, sales, level, level))
    return tanks


def write_table(path: Path, header: str, rows: Iterable[Sequence[object]]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(), *rows])
