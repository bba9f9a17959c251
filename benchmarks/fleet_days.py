"""The suites on days shaped like a distributor's."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from random import Random
from statistics import mean

import pyarrow.parquet as pq

import fuelroute
from benchmarks.bench import Bench, Cells, gap, proven_gap, span
from benchmarks.generators import FIRST_DAY
from benchmarks.instances import workspace_day
from benchmarks.runs import Published, moves_a_second, plan_by_command

# By stations and the generator's seed. docs/benchmarks.md gives their source.
REFERENCE_COSTS = {(80, 2): 7_294.26, (120, 1): 12_009.42, (200, 3): 19_070.06}
# Of 120 stations with prices, if each station's terminal is chosen before the routes are.
TERMINALS_FIRST_COST = 19_090
# Of 120 stations with shifts, if seven night shifts are listed as vehicles of their own.
NIGHTS_AS_VEHICLES_COST = 11_531
LATE_ORDERS = 5


def fleet(bench: Bench) -> Iterator[Cells]:
    return _fleet_days(bench, 30)


def fleet_for_longer(bench: Bench) -> Iterator[Cells]:
    return _fleet_days(bench, 120)


def _fleet_days(bench: Bench, seconds: float) -> Iterator[Cells]:
    yield "stations", "trucks", "costs", "mean gap", "worst gap", "worst proven gap"
    for case, reference in REFERENCE_COSTS.items():
        plans = _plans(bench, bench.fleet_day(*case), seconds)
        costs = [plan.total_cost for plan in plans]
        gaps = (bench.gap_to_known(cost, reference) for cost in (mean(costs), max(costs)))
        loosest = min(plans, key=lambda plan: (plan.lower_bound or 0) / plan.total_cost)
        yield case[0], *_results(plans), *gaps, proven_gap(loosest.total_cost, loosest.lower_bound)


def fleet_with_extras(bench: Bench) -> Iterator[Cells]:
    yield "120 stations with", "trucks", "costs", "worst over best"
    for extras in (["large_orders"], ["drivers", "terminals"]):
        plans = _plans(bench, bench.fleet_day(120, 1, *extras), 30)
        costs = [plan.total_cost for plan in plans]
        yield ", ".join(extras), *_results(plans), gap(max(costs) / min(costs))


def fleet_sizes(bench: Bench) -> Iterator[Cells]:
    yield "stations", "with", "limit s", "solving s", "peak MB", "trucks", "cost", "proven gap"
    both = "drivers", "terminals"
    for stations, limit, extras in (
        (40, 30, both),
        (200, 30, both),
        (1000, 60, both),
        (1000, 60, ()),
    ):
        run = plan_by_command(bench.fleet_day(stations, 1, *extras), "--time-limit", str(limit))
        cost, usage = (
            run.day["total_cost"],
            (f"{run.day['solve_seconds']:.1f}", f"{run.peak_mb:,.0f}"),
        )
        result = run.day["vehicles_used"], f"{cost:,.2f}", proven_gap(cost, run.day["lower_bound"])
        yield stations, ", ".join(extras), limit, *usage, *result


def terminals(bench: Bench) -> Iterator[Cells]:
    """Prices, an allocation and loading bays, with three seeds of the search on the small days."""
    yield (
        *("stations", "with", "limit s", "solving s", "peak MB", "trucks", "costs", "mean premium"),
        *("worst proven gap", "mean cost", "against"),
    )
    everything, means = ("prices", "bays", "drivers"), {}
    for stations, limit, extras, base in (
        (120, 30, (), None),
        (120, 30, ("bays",), ()),
        (120, 30, ("prices",), None),
        (120, 30, everything, None),
        (1000, 60, everything, None),
    ):
        workspace, flags = bench.fleet_day(stations, 1, *extras), ("--time-limit", str(limit))
        seeds = bench.seeds[: 3 if stations < 1000 else 1]
        runs = [plan_by_command(workspace, *flags, "--seed", str(seed)) for seed in seeds]
        cost = means[stations, extras] = mean(run.day["total_cost"] for run in runs)
        against = "" if base is None else f"{gap(cost / means[stations, base])} without bays"
        if extras == ("prices",) and (known := bench.gap_to_known(cost, TERMINALS_FIRST_COST)):
            against = f"{known} terminals first"
        yield stations, ", ".join(extras), limit, *_summary(runs), f"{cost:,.0f}", against


def shifts(bench: Bench) -> Iterator[Cells]:
    """Own trucks may also work a night."""
    yield (
        *("with", "solving s", "peak MB", "trucks", "costs", "mean premium", "worst proven gap"),
        *("mean cost", "against nights as vehicles"),
    )
    for extras in (("shifts",), ("shifts", "drivers", "prices", "bays")):
        workspace, flags = bench.fleet_day(120, 1, *extras), ("--time-limit", "30")
        runs = [plan_by_command(workspace, *flags, "--seed", str(seed)) for seed in bench.seeds[:3]]
        cost = mean(run.day["total_cost"] for run in runs)
        against = bench.gap_to_known(cost, NIGHTS_AS_VEHICLES_COST) if len(extras) == 1 else ""
        yield ", ".join(extras), *_summary(runs), f"{cost:,.0f}", against


def _summary(runs: Sequence[Published]) -> Cells:
    days = [run.day for run in runs]
    loosest = min(days, key=lambda day: (day["lower_bound"] or 0) / day["total_cost"])
    return (
        f"{max(day['solve_seconds'] for day in days):.1f}",
        f"{max(run.peak_mb for run in runs):,.0f}",
        span([day["vehicles_used"] for day in days]),
        " ".join(f"{day['total_cost']:,.0f}" for day in days),
        f"{mean(day['price_premium'] or 0 for day in days):,.0f}",
        proven_gap(loosest["total_cost"], loosest["lower_bound"]),
    )


def time_limits(bench: Bench) -> Iterator[Cells]:
    """Days of 1,000 stations whose filling or loading is slow."""
    yield "1,000 stations with", "limit s", "first plan s", "solving s", "litres", "cost"
    pumped = workspace_day(bench.fleet_day(1000, 1, "drivers"))
    ranges = [replace(line, max_litres=2 * line.litres) for line in pumped.orders]
    days = {"ranges and pump rates": replace(pumped, orders=ranges)}
    drops = workspace_day(bench.drop_day("small_drops", 1000))
    for name, step in ("20 round compartments", 100), ("20 odd compartments", 1):
        sizes = tuple(Random(1).sample(range(1000, 3000, step), 20))
        days[name] = replace(drops, vehicles=[replace(drops.vehicles[0], compartments=sizes)])
    for (name, day), limit in product(days.items(), (2, 30)):
        plan = fuelroute.solve(day, time_limit_seconds=limit)
        first = [phase.phase for phase in plan.phases].index("construction")
        seconds = sum(phase.seconds for phase in plan.phases[: first + 1]), plan.solve_seconds
        result = f"{plan.litres_delivered:,}", f"{plan.total_cost:,.2f}"
        yield name, limit, *(f"{each:.1f}" for each in seconds), *result


def moves(bench: Bench) -> Iterator[Cells]:
    yield "120 stations with", "moves a second"
    for extras in ([], ["drivers"], ["terminals"], ["drivers", "terminals"]):
        day = workspace_day(bench.fleet_day(120, 1, *extras))
        yield ", ".join(extras), f"{mean(moves_a_second(day, seed) for seed in bench.seeds):,.0f}"


def late_orders(bench: Bench) -> Iterator[Cells]:
    """The orders of a few stations with no hours come in at 09:00."""
    yield "day", "solving s", "orders placed", "other stops", "on another truck"
    for seed in bench.seeds[:3]:
        workspace = bench.fleet_day(120, seed)
        always_open = [s.station_id for s in workspace_day(workspace).stations if s.opens is None]
        late, orders = set(always_open[:LATE_ORDERS]), next(workspace.glob("inputs/orders/*"))
        lines = orders.read_text().splitlines(keepends=True)
        orders.write_text("".join(line for line in lines if line.split(",")[1] not in late))
        plan_by_command(workspace, "--time-limit", "10")
        before = _trucks_by_station(workspace)
        orders.write_text("".join(lines))
        run = plan_by_command(workspace, "--time-limit", "10", "--at", "09:00")
        after = _trucks_by_station(workspace)
        moved = sum(after[station_id] != truck for station_id, truck in before.items())
        yield seed, f"{run.day['solve_seconds']:.1f}", len(late & set(after)), len(before), moved


def _trucks_by_station(workspace: Path) -> dict[str, tuple[str, int]]:
    routes, stops = (
        pq.read_table(workspace / "plans" / table / f"{FIRST_DAY}.parquet").to_pylist()
        for table in ("routes", "stops")
    )
    trucks = {row["route_id"]: (row["vehicle_id"], row["vehicle_number"]) for row in routes}
    return {row["station_id"]: trucks[row["route_id"]] for row in stops}


def _plans(bench: Bench, workspace: Path, seconds: float) -> list[fuelroute.Plan]:
    day = workspace_day(workspace)
    return [fuelroute.solve(day, time_limit_seconds=seconds, seed=seed) for seed in bench.seeds]


def _results(plans: list[fuelroute.Plan]) -> tuple[str, str]:
    costs = " ".join(f"{plan.total_cost:,.0f}" for plan in plans)
    return span([plan.vehicles_used for plan in plans]), costs
