"""Weeks of deliveries under two policies: python -m benchmarks.tanks [--data PATH] [--seeds 1 2 3]

Under `orders`, a station that knows its true mean sales orders when a tank is nearly at its safety
stock. Under `tanks`, fuelroute has the tanks, a reading each evening, and the sales so far.

With --mishaps, one stop in twenty is missed, short or hours late, and the gauges are read each
morning. The policy `deliveries` is `tanks`, but is also told what each station really got.
"""

import argparse
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from pathlib import Path
from random import Random

from benchmarks.generators import DEPOTS, FIRST_DAY, locations
from benchmarks.tank_network import SELLING_HOURS, SimulatedTank, draw_tanks, write_table
from connectors.workspace import Workspace
from data_contracts.contract import Row
from flows.daily import plan_day
from models.options import SolveOptions
from models.route import Route
from models.tanks.receipts import Receipt, deliveries_by_product, planned_receipts
from models.tanks.tank import SALES_DAYS

STATIONS, DAYS, SECONDS_A_DAY = 60, 28, 2
# A short stop leaves this share of its litres, and a late one is this many hours late.
MISHAP_SHARE, SHORT_SHARES, LATE_HOURS = 0.05, (0.3, 0.7), (3, 8)
ITERATIONS_A_DAY = 2000
FLEET = (
    ("artic", "7600|7600|7000|5000|5000|4000", 380, 1.15),
    ("rigid", "6000|5000|4000|3000|2000", 290, 0.85),
)
# A station orders this many days' sales before its safety stock, and no more than an artic takes.
NOTICE_DAYS = 1.3
MOST_ORDERED = {"diesel": 19_000, "petrol95": 12_000, "petrol98": 4000}


@dataclass(frozen=True)
class World:
    """The gauges are read at `read_hour` on the day before each plan's."""

    options: SolveOptions
    mishap_share: float = 0
    read_hour: int = SELLING_HOURS[1]
    stations: int = STATIONS
    days: int = DAYS


def simulate(root: Path, policy: str, places: Path | None, seed: int, world: World) -> Counter[str]:
    rng, totals, inputs = Random(seed), Counter[str](), root / "inputs"
    tanks = _write_network(root, rng.sample(locations(places), world.stations), rng)
    if policy != "orders":
        rows = ((t.station_id, t.product, t.capacity_litres, t.safety_litres) for t in tanks)
        write_table(inputs / "tanks.csv", "station_id product capacity_litres safety_litres", rows)
    for day in (FIRST_DAY + timedelta(offset) for offset in range(-SALES_DAYS, world.days)):
        sold = [tank.draw_sales(day, rng) for tank in tanks]
        if day >= FIRST_DAY:
            routes = _planned(root, tanks, day, world)
            made = list(_as_made(routes, day, world.mishap_share, seed))
            if policy == "deliveries" and made:
                rows_made = ((day, *receipt[:4]) for receipt in made)
                header = "delivery_date station_id product unloaded_at litres"
                write_table(inputs / "deliveries" / f"{day}.csv", header, rows_made)
            tallies = list(_run_day(tanks, sold, made, world.read_hour))
            sold = [round(tally["sold"]) for tally in tallies]
            totals = sum(tallies, totals)
            for route in routes:
                totals.update(
                    cost=route.total_cost, room=sum(c.capacity_litres for c in route.loads)
                )
        sales = ((day, t.station_id, t.product, n) for t, n in zip(tanks, sold, strict=True))
        write_table(inputs / "sales" / f"{day}.csv", "sales_date station_id product litres", sales)
    return totals


def _write_network(root: Path, chosen: Sequence[Row], rng: Random) -> list[SimulatedTank]:
    inputs = root / "inputs"
    sites = [(row["station_id"], row["latitude"], row["longitude"]) for row in chosen]
    write_table(inputs / "stations.csv", "station_id latitude longitude", sites)
    write_table(inputs / "depots.csv", "depot_id latitude longitude", [("D", *DEPOTS["West"])])
    write_table(
        inputs / "vehicles.csv",
        "vehicle_id compartments fixed_cost cost_per_km count max_trips shift_start shift_end",
        [(*truck, len(chosen) // 5, 3, "05:00", "18:00") for truck in FLEET],
    )
    (root / "fuelroute.toml").write_text("average_speed_kmh = 60\n")
    return draw_tanks([str(site[0]) for site in sites], rng)


def _planned(
    root: Path, tanks: Sequence[SimulatedTank], day: date, world: World
) -> Sequence[Route]:
    inputs = root / "inputs"
    if (inputs / "tanks.csv").exists():
        # The tanks are drawn as they stand on the evening before the first day.
        hour = world.read_hour if day > FIRST_DAY else SELLING_HOURS[1]
        read_at = f"{day - timedelta(1)} {hour:02}:00"
        rows = ((read_at, t.station_id, t.product, round(t.read_litres)) for t in tanks)
        write_table(inputs / "readings" / f"{day}.csv", "read_at station_id product litres", rows)
    elif lines := list(_orders(tanks, day)):
        header = "delivery_date station_id product litres"
        write_table(inputs / "orders" / f"{day}.csv", header, lines)
    else:
        return ()
    outcome = plan_day(Workspace.open(root), day, world.options)
    if outcome.plan is None:
        raise RuntimeError(outcome.faults)
    return outcome.plan.routes


def _orders(tanks: Sequence[SimulatedTank], day: date) -> Iterator[tuple[date, str, str, int]]:
    low = (t for t in tanks if t.litres - NOTICE_DAYS * t.usual_sales(day) < t.safety_litres)
    ordering = {tank.station_id for tank in low}
    for tank in tanks:
        room = tank.capacity_litres - tank.litres
        if tank.station_id in ordering and room > tank.capacity_litres / 5:
            litres = min(int(room // 500) * 500, MOST_ORDERED[tank.product])
            yield day, tank.station_id, tank.product, litres


def _as_made(routes: Sequence[Route], day: date, share: float, seed: int) -> Iterator[Receipt]:
    """A station has the same mishap on the same day, whichever policy sends it a truck."""
    for receipt in planned_receipts(routes):
        rng = Random(f"{seed} {day} {receipt.station_id}")
        mishap = rng.choice(("missed", "short", "late")) if rng.random() < share else None
        kept = {"missed": 0, "short": rng.uniform(*SHORT_SHARES)}.get(mishap or "", 1)
        delay = timedelta(hours=rng.uniform(*LATE_HOURS) if mishap == "late" else 0)
        at = min(receipt.unloads_at + delay, datetime.combine(day, time.max)).replace(microsecond=0)
        yield receipt._replace(unloads_at=at, litres=round(kept * receipt.litres))


def _run_day(
    tanks: Sequence[SimulatedTank], demands: Sequence[int], made: Sequence[Receipt], read_hour: int
) -> Iterator[Counter[str]]:
    deliveries = deliveries_by_product(made)
    for tank, demand in zip(tanks, demands, strict=True):
        own = deliveries.get((tank.station_id, tank.product), ())
        by_hour = [(at.hour + at.minute / 60, round(litres)) for at, litres in own]
        yield tank.run_day(demand, by_hour, read_hour)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="public data, as docs/benchmarks.md describes")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--mishaps", action="store_true")
    parser.add_argument("--read-hour", type=int, help="when the gauges are read")
    args = parser.parse_args()
    places = args.data and args.data / "stations" / "lombardy.csv"
    policies, world = ("orders", "tanks"), World(SolveOptions(time_limit_seconds=SECONDS_A_DAY))
    if args.mishaps:
        options = SolveOptions(iterations=ITERATIONS_A_DAY)
        policies, world = ("tanks", "deliveries"), World(options, MISHAP_SHARE, SELLING_HOURS[0])
    if args.read_hour is not None:
        world = replace(world, read_hour=args.read_hour)
    print("| seed | policy | cost of 1,000 litres | fill | sales lost | litres turned away |")
    print("| --- " * 6 + "|")
    for seed in args.seeds:
        for policy in policies:
            with tempfile.TemporaryDirectory() as scratch:
                totals = simulate(Path(scratch), policy, places, seed, world)
            litres = totals["delivered"]
            cells = f"{1000 * totals['cost'] / litres:.2f}", f"{litres / totals['room']:.0%}"
            losses = f"{totals['lost'] / totals['sold']:.3%}", f"{totals['refused'] / litres:.3%}"
            print(f"| {seed} | {policy} | {' | '.join((*cells, *losses))} |", flush=True)


if __name__ == "__main__":
    main()
