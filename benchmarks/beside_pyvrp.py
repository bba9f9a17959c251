"""The suites that set fuelroute beside PyVRP."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product, repeat
from statistics import mean

import fuelroute
from benchmarks.bench import Bench, Cells, gap, proven_gap
from benchmarks.generators import SCALES
from benchmarks.instances import (
    ONE_PRODUCT_COSTS,
    TIMED_COSTS,
    one_product_day,
    paid_day,
    rules_day,
    timed_day,
    workspace_day,
)
from benchmarks.runs import our_cost, pyvrp_cost, pyvrp_cost_of_file
from models.options import usable_cores


def generated(bench: Bench) -> Iterator[Cells]:
    yield (
        "shape",
        "stations",
        "limit s",
        "solving s",
        "cost",
        "proven gap",
        "PyVRP's cost, over ours",
    )
    cases = list(product(SCALES, (50, 100, 200, 1000)))
    limits = [60 if stations >= 1000 else 30 for _, stations in cases]
    days = [partial(workspace_day, bench.drop_day(*case)) for case in cases]
    peer_costs = list(bench.pool.map(pyvrp_cost, days, limits, repeat(1)))
    for case, limit, day, peer_cost in zip(cases, limits, days, peer_costs, strict=True):
        plan = fuelroute.solve(day(), time_limit_seconds=limit)
        cost, seconds = plan.total_cost, f"{plan.solve_seconds:.1f}"
        proof = "optimal" if plan.is_optimal else proven_gap(cost, plan.lower_bound)
        yield *case, limit, seconds, f"{cost:,.2f}", proof, gap(peer_cost / cost)


def one_product(bench: Bench) -> Iterator[Cells]:
    """PyVRP uses one core, so it gets the best of a run on each."""
    yield "instance", "best known", "gap", "proven gap", "PyVRP's gap"
    ratios, cores = [], range(usable_cores())
    for file, known in bench.instances(ONE_PRODUCT_COSTS):
        day = partial(one_product_day, file)
        plan = fuelroute.solve(day(), time_limit_seconds=30)
        peer_cost = min(bench.pool.map(pyvrp_cost, repeat(day), repeat(30), cores))
        ratios.append((plan.total_cost / known, peer_cost / known))
        ours, peers = map(gap, ratios[-1])
        yield file.stem, f"{known:,.2f}", ours, proven_gap(plan.total_cost, plan.lower_bound), peers
    if ratios:
        ours, peers = (gap(mean(column)) for column in zip(*ratios, strict=True))
        yield "mean", "", ours, "", peers


def long_routes(bench: Bench) -> Iterator[Cells]:
    """Three seeds of the search. PyVRP again gets the best of a run on each core."""
    yield "instance", "stations", "best known", "gaps", "mean gap", "PyVRP's gap"
    ratios, cores = [], range(usable_cores())
    for file, known in bench.instances(TIMED_COSTS):
        day, seeds = timed_day(file), bench.seeds[:3]
        own = [
            fuelroute.solve(day, time_limit_seconds=30, seed=s).total_cost / known for s in seeds
        ]
        peer_cost = min(bench.pool.map(pyvrp_cost_of_file, repeat(file), repeat(30), cores))
        ratios.append((mean(own), peer_cost / known))
        gaps = " ".join(map(gap, own))
        yield file.stem, len(day.stations), f"{known:,.2f}", gaps, *map(gap, ratios[-1])
    if ratios:
        yield "mean", "", "", "", *(gap(mean(column)) for column in zip(*ratios, strict=True))


def rules(bench: Bench) -> Iterator[Cells]:
    return _on_a_core_each(bench, rules_day)


def paid_hours(bench: Bench) -> Iterator[Cells]:
    return _on_a_core_each(bench, paid_day)


def _on_a_core_each(bench: Bench, make_day: Callable[..., fuelroute.Day]) -> Iterator[Cells]:
    yield "stations", "fixed costs", "mean cost", "PyVRP's", "difference"
    for stations, has_fixed_costs in product((100, 200), (True, False)):
        costs = []
        for seed in bench.seeds[:3]:
            workspace = bench.drop_day("small_drops", stations + 1, seed)
            day = partial(make_day, workspace, seed, has_fixed_costs)
            jobs = [bench.pool.submit(run, day, 20, seed) for run in (our_cost, pyvrp_cost)]
            costs.append([job.result() for job in jobs])
        ours, peers = map(mean, zip(*costs, strict=True))
        yield stations, has_fixed_costs, f"{ours:,.2f}", f"{peers:,.2f}", gap(ours / peers)
