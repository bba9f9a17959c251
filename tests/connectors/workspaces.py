"""A small workspace, and plans for it that are made without a solver."""

from collections import defaultdict
from datetime import datetime, time, timedelta

from connectors.publishing.publish import publish
from connectors.publishing.run import Run
from connectors.warehouse.day_inputs import read_day_inputs
from connectors.warehouse.pull import pull
from connectors.workspace import Workspace
from data_contracts.records import ContractResult, Site
from models.options import SolveOptions
from models.plan import Phase, Plan
from models.route import Drop, Load, Route, Stop
from tests.days import MONDAY, road_day

TUESDAY = MONDAY + timedelta(1)
HEADER = "delivery_date,station_id,product,litres\n"
MASTER_FILES = {
    "depots.csv": "depot_id\nD\n",
    "stations.csv": "station_id,name\nA,Alpha\nB,Beta\n007,Bond\n",
    "vehicles.csv": "vehicle_id,compartments,count\nT,5000|5000,3\n",
}
PASSED = ContractResult("orders", "litres are positive", "blocking")


def make_workspace(root, settings=""):
    """Monday has 4,000 and 1,000 litres to deliver, and Tuesday 2,000."""
    root.mkdir(parents=True, exist_ok=True)
    (root / "fuelroute.toml").write_text(settings)
    workspace = Workspace.open(root)
    for name, text in MASTER_FILES.items():
        write(workspace, name, text)
    write_orders(workspace, f"{MONDAY}.csv", f"{MONDAY},A,diesel,4000", f"{MONDAY},B,petrol,1000")
    write_orders(workspace, f"{TUESDAY}.csv", f"{TUESDAY},A,diesel,2000")
    return workspace


def write(workspace, name, text):
    path = workspace.inputs / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def write_orders(workspace, name, *lines):
    return write(workspace, f"orders/{name}", HEADER + "".join(f"{line}\n" for line in lines))


def with_settings(workspace, settings):
    (workspace.root / "fuelroute.toml").write_text(settings)
    return Workspace.open(workspace.root)


def pulled(workspace, day=MONDAY):
    return read_day_inputs(workspace, pull(workspace, day, day), day)


def litres_of(inputs):
    return inputs.orders["litres"].to_pylist()


def plan_for(inputs, fixed_cost=100, **changes):
    """One truck makes a 20 km, 2-hour trip to each station, at 1 a km, with a compartment empty."""
    lines_by_station = defaultdict(list)
    for line in inputs.orders.to_pylist():
        lines_by_station[line["station_id"]].append(line)
    routes = []
    for number, (station_id, lines) in enumerate(lines_by_station.items(), 1):
        start = datetime.combine(inputs.delivery_date, time(4)) + timedelta(hours=2 * number)
        drops = [Drop(n, line["product"], int(line["litres"])) for n, line in enumerate(lines, 1)]
        loads = [Load(drop.compartment_number, 5000, drop.product, drop.litres) for drop in drops]
        fixed = fixed_cost if number == 1 else 0
        routes.append(
            Route(
                *("T", 1, number, "D", start, start, start + timedelta(hours=2)),
                distance_km=20,
                fixed_cost=fixed,
                total_cost=fixed + 20,
                loads=(*loads, Load(len(loads) + 1, 5000, None, 0)),
                stops=(Stop(station_id, 10, start, start, start, tuple(drops)),),
            )
        )
    parts = {"routes": tuple(routes), "phases": (Phase("tours", "optimal", 1, 0.1),)}
    return Plan(method="fja", objective="total_cost", **parts | changes)


def run_of(workspace, load, day=MONDAY, scenario=None):
    return Run(
        delivery_date=day,
        load=load,
        settings=workspace.settings,
        options=SolveOptions(seed=7),
        scenario=scenario,
    )


def publish_run(workspace, run, inputs, **changes):
    stations = inputs.stations.to_pylist()
    sites = [Site("D", "depot", "", latitude=45, longitude=9)]
    sites += [Site(row["station_id"], "station", "", row["name"], 45, 9) for row in stations]
    plan = plan_for(inputs, **changes)
    return publish(
        workspace, run, inputs, plan, results=[PASSED], sites=sites, day=road_day(), shapes={}
    )


def plan_day(workspace, day=MONDAY, scenario=None, vehicles_file=None, **changes):
    load = pull(workspace, day, day, vehicles_file=vehicles_file)
    run = run_of(workspace, load, day, scenario)
    publish_run(workspace, run, read_day_inputs(workspace, load, day), **changes)
    return run


def contents(folder):
    files = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}
