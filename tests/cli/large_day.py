"""Days too large to prove optimal, so that solving lasts as long as it is allowed to."""

import random

from tests.cli.commands import MONDAY, road_workspace, write_orders

STATIONS = 40


def large_workspace(root, days=(MONDAY,)):
    draw = random.Random(1)
    places = (f"S{n},{45 + draw.random():.4f},{9 + draw.random():.4f}\n" for n in range(STATIONS))
    road_workspace(
        root,
        days=(),
        depots="depot_id,latitude,longitude\nD,45.5,9.5\n",
        stations="station_id,latitude,longitude\n" + "".join(places),
        # A shift's end keeps the paper's method, with its slower models, out of the way.
        vehicles="vehicle_id,compartments,fixed_cost,cost_per_km,count,shift_end\n"
        "T,20000,100,1,9,05:00\n",
    )
    (root / "inputs" / "distances.csv").unlink()
    for day in days:
        write_orders(root, day, [f"S{n},diesel,{draw.randint(500, 1500)}" for n in range(STATIONS)])
    return root
