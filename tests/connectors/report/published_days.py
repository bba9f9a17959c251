"""Days with known duties, published for real, so that report tests need no solver."""

import math
import random
from dataclasses import replace
from datetime import time

import numpy as np

from connectors.publishing.plan_rows import tank_rows
from connectors.publishing.publish import publish
from connectors.publishing.run import Run
from connectors.warehouse.load import WarehouseLoad
from connectors.workspace import Workspace
from data_contracts.records import Site
from models.day import Depot, Order, Station, Travel, Vehicle
from models.plan import Plan, Unserved
from models.rules.assembly import routes_of
from models.rules.problem import Problem
from models.tanks.tank import TankForecast
from tests.data_contracts.day_inputs import day_inputs, truck
from tests.days import MONDAY, TRUCKS, road, road_day
from tests.terminal_day import TERMINAL_ROUTES
from tests.thailand import thai_day

LEFT_OUT = Unserved("S30", "hvo", 800, "compartments", "No truck has a third compartment.")
HOSTILE = (
    '<img src=x onerror="alert(1)">',
    "</script></title></svg><script>alert(2)</script>",
    '=HYPERLINK("x") & {{ 7 * 7 }}',
    "<r>สถานี محطة 站</r>",
)


def workspace_at(root):
    root.mkdir(exist_ok=True)
    (root / "fuelroute.toml").write_text("")
    return Workspace.open(root)


def tank(station_id, reason, product="diesel", litres_before=3000, litres_delivered=0, **more):
    """It holds 10,000 litres, of which 1,000 are safety stock."""
    return TankForecast(
        station_id=station_id,
        product=product,
        tank_id=None,
        capacity_litres=10_000,
        safety_litres=1000,
        reason=reason,
        litres_before=litres_before,
        litres_delivered=litres_delivered,
        litres_after=litres_before + litres_delivered,
        **{"alert": None} | more,
    )


def publish_day(
    root, day, duties, *, sites=None, results=(), shapes=None, inputs=None, tanks=(), **plan_changes
):
    """`sites` gives a name, and perhaps a latitude and longitude, by site ID."""
    workspace = workspace_at(root)
    problem = Problem.of(day)
    routes = routes_of(problem, [problem.duty(kind, *trips) for kind, trips in duties])
    parts = {"routes": routes} | plan_changes
    plan = Plan(method="best", objective=day.effective_objective, **parts)
    depot_ids = {depot.depot_id for depot in day.depots}
    records = [
        Site(key, "depot" if key in depot_ids else "station", "", *(sites or {}).get(key, ()))
        for key in day.travel.site_ids
    ]
    run = Run(
        delivery_date=MONDAY, load=WarehouseLoad(1, MONDAY, MONDAY), settings=workspace.settings
    )
    publish(
        workspace,
        run,
        inputs or day_inputs(),
        plan,
        results=results,
        sites=records,
        day=day,
        shapes=shapes or {},
        tanks=tank_rows(tanks, (), MONDAY),
    )
    return workspace


STATIONS_WITH_HOURS = [
    Station("S10", closes=time(7)),
    Station("S20", opens=time(9)),
    Station("S30"),
]
ROAD_SITES = {
    "D": ("Terminal", 52.0, -1.0),
    "S10": ("Ashmere", 52.09, -1.0),
    "S20": ("São Brás", 52.09, -0.85),
    "S30": ("Caldmoor", 52.0, -0.85),
}


def publish_road_day(root, **changes):
    """Truck 1 takes S10 and then, after a reload, S20, which opens at 09:00. Truck 2 takes S30."""
    day = road_day(
        depots=[Depot("D")],
        vehicles=[replace(TRUCKS, max_trips=2)],
        stations=STATIONS_WITH_HOURS,
    )
    duties = [(0, ((0,), (1,))), (0, ((2,),))]
    return publish_day(root, day, duties, **{"sites": ROAD_SITES} | changes)


TERMINAL_SITES = ROAD_SITES | {
    "Y": ("Home yard", 51.95, -1.1),
    "W": ("West terminal", 52.0, -1.0),
    "E": ("East terminal", 52.15, -0.9),
}


def publish_terminal_day(root, **changes):
    day = road_day(
        depots=[Depot("Y"), Depot("W"), Depot("E")],
        travel=road(Y=0, W=15, S10=45, E=75, S20=55, S30=90),
    )
    parts = {"routes": TERMINAL_ROUTES, "sites": TERMINAL_SITES} | changes
    return publish_day(root, day, [], **parts)


def publish_day_with_a_wait(root):
    """One trip must start S10 by 07:00, so it reaches S20 at 07:40 and waits until 09:00."""
    day = road_day(stations=STATIONS_WITH_HOURS)
    return publish_day(root, day, [(0, ((0, 1, 2),))])


def publish_thai_day(root, **changes):
    """Three trips of over 800 km, on trucks given a spare compartment."""
    trips = [(1, 3, 5, 2, 4), (7, 12, 18, 19, 16, 15, 20, 17), (14, 10, 11, 6, 9, 8, 13)]
    kinds = [0, 1, 1]
    day = thai_day()
    roomy = [replace(v, compartments=(*v.compartments, 9000)) for v in day.vehicles]
    duties = [(k, (tuple(s - 1 for s in trip),)) for k, trip in zip(kinds, trips, strict=True)]
    return publish_day(root, replace(day, vehicles=roomy), duties, **changes)


def publish_hostile_day(root, **changes):
    """Each hostile text is a station's ID and name, a product and a truck's ID."""
    day = road_day(
        stations=[Station(text) for text in HOSTILE],
        vehicles=[Vehicle(text, (5000 + size,)) for size, text in enumerate(HOSTILE)],
        orders=[Order(text, text, 1000) for text in HOSTILE],
        travel=Travel(("D", *HOSTILE), 1 - np.eye(5)),
    )
    sites = {text: (text, 52 + index / 10, index % 2) for index, text in enumerate(HOSTILE)}
    duties = [(index, ((index,),)) for index in range(len(HOSTILE))]
    sites |= {"D": (HOSTILE[1], 52, 0.5)}
    inputs = day_inputs(vehicles=[truck(vehicle_id=text, count=1) for text in HOSTILE])
    return publish_day(root, day, duties, sites=sites, inputs=inputs, **changes)


def publish_large_day(root, station_count, trips_by_truck):
    """Stations all round a depot. `trips_by_truck` repeats, and gives each trip's stop count."""
    rng = random.Random(1)
    spots = [
        rng.uniform(5, 80) * np.exp(2j * math.pi * n / station_count) for n in range(station_count)
    ]
    ids = [f"S{number}" for number in range(station_count)]
    points = np.array([0, *spots])
    day = road_day(
        stations=[Station(site_id) for site_id in ids],
        vehicles=[Vehicle("T", (9000, 5000, 6000, 5000, 3000), count=station_count, max_trips=9)],
        orders=[Order(s, product, 500) for s in ids for product in ("diesel", "petrol")],
        travel=Travel(("D", *ids), abs(points[:, None] - points)),
    )
    sites = {
        site_id: (f"Filling station {site_id}", 45 + point.imag / 111, 9 + point.real / 79)
        for site_id, point in zip(("D", *ids), points.tolist(), strict=True)
    }
    visits = iter(range(station_count))
    rounds = station_count // sum(map(sum, trips_by_truck))
    duties = [
        (0, tuple(tuple(next(visits) for _ in range(stops)) for stops in trips))
        for trips in trips_by_truck * rounds
    ]
    return publish_day(root, day, duties, sites=sites)
