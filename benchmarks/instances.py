"""Benchmark days as the solver takes them: public instances, and variants of generated days."""

import random
from collections import Counter
from dataclasses import replace
from datetime import time
from pathlib import Path

import numpy as np
import vrplib

from benchmarks.generators import FIRST_DAY
from connectors.workspace import Workspace
from flows.daily import check_only
from fuelroute import Day, Depot, Order, Station, Travel, Vehicle

# docs/benchmarks.md says where the instances and their best known costs come from.
ONE_PRODUCT_COSTS = {
    "X-n1001-k43": 72_355.0,
    "X-n101-k25": 27_591.0,
    "X-n157-k13": 16_876.0,
    "X-n200-k36": 58_578.0,
    "X-n303-k21": 21_736.0,
    "X-n502-k39": 69_226.0,
    "X101-FSMFD": 35_170.24,
    "X110-HD": 15_859.34,
    "X115-HVRP": 19_412.56,
    "X120-FSMF": 26_778.84,
    "X200-HD": 60_119.25,
    "X336-FSMF": 210_312.95,
}
TIMED_COSTS = {
    "SDVRPTW-PR03": 3_304.13,
    "SDVRPTW-PR06": 5_625.06,
    "SDVRPTW-PR10": 5_817.28,
    "SDVRPTW-PR15": 4_609.20,
    "SDVRPTW-PR12A": 12_147.71,
    "MDVRPTW-PR11A": 6_655.55,
    "MDVRPTW-PR17B": 4_771.16,
    "MDVRPTW-PR14A": 10_925.67,
}


def workspace_day(workspace: Path) -> Day:
    """The first day, as the pipeline would hand it to the solver."""
    return check_only(Workspace.open(workspace), FIRST_DAY).checked


def one_product_day(file: Path) -> Day:
    """An instance of Uchoa et al. or Pessoa et al., costed as its best known solution is."""
    instance = vrplib.read_instance(file)
    site_ids = [str(node) for node in range(instance["dimension"])]
    km = instance["edge_weight"]
    if instance["type"] == "CVRP":
        km, fleet = km.round(), Counter({(instance["capacity"], 0, 100): len(site_ids)})
    else:
        nothing = np.zeros(instance["vehicles"])
        fixed_costs = instance.get("vehicles_fixed_cost", nothing)
        km_costs = instance.get("vehicles_unit_distance_cost", nothing + 100)
        fleet = Counter(zip(instance["capacity"], fixed_costs, km_costs, strict=True))
    return Day(
        delivery_date=FIRST_DAY,
        depots=[Depot(site_ids[0])],
        stations=[Station(site_id) for site_id in site_ids[1:]],
        vehicles=[
            Vehicle(f"V{number}", (int(capacity),), fixed / 100, per_km / 100, count=count)
            for number, ((capacity, fixed, per_km), count) in enumerate(fleet.items())
        ],
        orders=[
            Order(site_id, "fuel", int(litres))
            for site_id, litres in zip(site_ids[1:], instance["demand"][1:], strict=True)
        ],
        travel=Travel(site_ids, km),
    )


def timed_day(file: Path) -> Day:
    """An instance of Cordeau and Laporte or Vidal et al., in which a km takes a minute."""
    instance = vrplib.read_instance(file)
    site_ids = [str(node) for node in range(instance["dimension"])]
    count, depot_count = instance["vehicles"], len(instance.get("depot", [0]))
    hours = [[time(*divmod(minute, 60)) for minute in own] for own in instance["time_window"]]
    everyone = [range(1, len(site_ids) + 1)] * count
    # The file counts its nodes from 1.
    trucks = zip(
        np.broadcast_to(instance["capacity"], count).tolist(),
        instance.get("vehicles_depot", [1] * count),
        map(frozenset, instance.get("vehicles_allowed_clients", everyone)),
        strict=True,
    )
    fleet = {f"V{number}": kind for number, kind in enumerate(Counter(trucks).items())}
    nodes = range(depot_count, len(site_ids))
    return Day(
        delivery_date=FIRST_DAY,
        depots=[Depot(site_id, loading_minutes=0) for site_id in site_ids[:depot_count]],
        stations=[
            Station(
                site_ids[node],
                *hours[node],
                service_minutes=float(instance["service_time"][node]),
                allowed_classes=tuple(v for v, ((*_, own), _) in fleet.items() if node + 1 in own),
            )
            for node in nodes
        ],
        vehicles=[
            Vehicle(
                name,
                (capacity,),
                cost_per_km=1,
                count=number,
                depot_id=site_ids[depot - 1],
                shift_start=hours[depot - 1][0],
                shift_end=hours[depot - 1][1],
                vehicle_class=name,
                max_shift_minutes=instance["vehicles_max_duration"],
            )
            for name, ((capacity, depot, _), number) in fleet.items()
        ],
        orders=[Order(site_ids[node], "fuel", int(instance["demand"][node])) for node in nodes],
        travel=Travel(site_ids, instance["edge_weight"], average_speed_kmh=60),
    )


def rules_day(workspace: Path, seed: int, has_fixed_costs: bool) -> Day:
    """A generated day with one product, windows, access, reloads and two depots.

    The second depot stands at one of the stations, the farthest of ten from the first.
    """
    day = workspace_day(workspace)
    km, site_ids = day.travel.distance_km, day.travel.site_ids
    depot_ids = [site_ids[0], site_ids[1 + km[0, 1:11].argmax()]]
    rng = random.Random(seed)
    litres: Counter[str] = Counter()
    for order in day.orders:
        litres[order.station_id] += order.litres
    kept = [_with_rules(s, rng) for s in day.stations if s.station_id not in depot_ids]
    return replace(
        day,
        depots=[Depot(depot_id) for depot_id in depot_ids],
        stations=kept,
        orders=[Order(s.station_id, "fuel", litres[s.station_id]) for s in kept],
        vehicles=[
            replace(
                vehicle,
                vehicle_id=f"{vehicle.vehicle_id}@{depot_id}",
                vehicle_class=vehicle.vehicle_id,
                fixed_cost=vehicle.fixed_cost if has_fixed_costs else 0,
                depot_id=depot_id,
                count=len(kept) // 10,
                max_trips=3,
                shift_end=time(20),
            )
            for vehicle in day.vehicles
            for depot_id in depot_ids
        ],
        travel=replace(day.travel, average_speed_kmh=60),
    )


def paid_day(workspace: Path, seed: int, has_fixed_costs: bool) -> Day:
    """The same, with reloads at either depot, a duty of at most nine hours, and 36 an hour."""
    day = rules_day(workspace, seed, has_fixed_costs)
    either = tuple(depot.depot_id for depot in day.depots)
    rules = {"loading_depots": either, "max_shift_minutes": 540, "cost_per_hour": 36}
    return replace(day, vehicles=[replace(vehicle, **rules) for vehicle in day.vehicles])


def _with_rules(station: Station, rng: random.Random) -> Station:
    """Three stations in five have a four-hour window, and one in five admits no artic."""
    opens = rng.randrange(7, 14)
    if rng.random() < 0.6:
        station = replace(station, opens=time(opens), closes=time(opens + 4))
    classes = ("rigid", "drawbar") if rng.random() < 0.2 else ()
    return replace(station, service_minutes=20, allowed_classes=classes)
