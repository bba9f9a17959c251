"""Plans as they are driven: python -m benchmarks.on_the_road [--data PATH] [--seeds 1 2 3]

`stated` plans with the inputs' times. `true` is told the world's mean times, and is a yardstick.
`learned` has the stated times and each earlier day's records, a few of them slipshod.
"""

import argparse
import tempfile
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from random import Random

import fuelroute
from benchmarks.generators import FIRST_DAY, fleet_order, locations, write_fleet_day
from benchmarks.instances import workspace_day
from benchmarks.road_world import World
from models.actuals import DayActuals
from models.day import Day, Order
from models.dispatch.reconciling.matching import match
from models.learning.learn import learn

NETWORK_STATIONS, STATIONS_A_DAY = 90, 50
LEARNING_DAYS, SCORED_DAYS = 12, 12
YARDSTICK_MARGIN_MINUTES = 30
POLICIES = ("stated", "true", "true with a margin", "learned")


def simulate(network: Day, policy: str, seed: int, iterations: int) -> Counter[str]:
    world, totals = World(network, seed), Counter[str]()
    actuals: list[DayActuals] = []
    for offset in range(-LEARNING_DAYS if policy == "learned" else 0, SCORED_DAYS):
        on = FIRST_DAY + timedelta(offset)
        day = replace(_as_planned(world, policy, on, actuals), orders=_orders(network, on, seed))
        # The days that are only learned from need no good plans.
        plan = fuelroute.solve(day, iterations=iterations if offset >= 0 else iterations // 10)
        driven = world.drive(on, plan.routes)
        actuals.append(match(on, plan.routes, driven.deliveries, driven.loadings))
        if offset >= 0:
            totals.update(driven.tally, cost=round(plan.total_cost), margin=day.margin_minutes)
    return totals


def _as_planned(world: World, policy: str, on: date, actuals: list[DayActuals]) -> Day:
    day = replace(world.true if policy.startswith("true") else world.stated, delivery_date=on)
    if policy == "learned":
        times = learn(day, actuals, lambda legs: {leg: world.stated_minutes(*leg) for leg in legs})
        return times.applied_to(day)
    return replace(day, margin_minutes=YARDSTICK_MARGIN_MINUTES * policy.endswith("margin"))


def _orders(network: Day, on: date, seed: int) -> list[Order]:
    rng = Random(f"{seed} {on}")
    return [
        Order(station.station_id, product, litres)
        for station in rng.sample(network.stations, STATIONS_A_DAY)
        for product, litres in fleet_order(rng, 0.45 if station.allowed_classes else 1).items()
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="public data, as docs/benchmarks.md describes")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--iterations", type=int, default=20_000)
    parser.add_argument("--policies", nargs="+", choices=POLICIES, default=POLICIES)
    args = parser.parse_args()
    places = locations(args.data and args.data / "stations" / "lombardy.csv")
    print("| seed | policy | margin | windows kept | shifts kept | minutes off the plan | cost |")
    print("| --- " * 7 + "|")
    for seed in args.seeds:
        with tempfile.TemporaryDirectory() as scratch:
            network = workspace_day(write_fleet_day(Path(scratch), places, NETWORK_STATIONS, seed))
        for policy in args.policies:
            totals = simulate(network, policy, seed, args.iterations)
            cells = (
                f"{totals['margin'] / SCORED_DAYS:.0f}",
                f"{totals['windows_kept'] / totals['windows']:.1%}",
                f"{totals['shifts_kept'] / totals['shifts']:.1%}",
                f"{totals['seconds_off'] / 60 / totals['stops']:.0f}",
                f"{totals['cost']:,}",
            )
            print(f"| {seed} | {policy} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
