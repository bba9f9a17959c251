"""The day that the browser's tests work on, and a server for it.

The sites lie along one road, 10 km apart: Dock, Alder, Birch, Cedar, Dune, Elm and East.
A truck costs 100 for the day and 1 for each km.
"""

import socket
from threading import Thread

import uvicorn

from connectors.workspace import Workspace
from fuelroute.board.app import create_app
from models.dispatch.drafts.draft import StopAt
from models.dispatch.drafts.edits import MoveStop, Pin
from models.route import Truck
from tests.cli.commands import eventually, road_workspace
from tests.days import MONDAY
from tests.flows.board.desks import desk_at, on_new_trip

KM = {"D": 0, "S10": 10, "S20": 20, "S30": 30, "S40": 40, "S50": 50, "E": 60}
TABLES = {
    "depots": """depot_id,name,latitude,longitude,loading_minutes
D,Dock,45.00,9.0,30
E,East,45.00,9.6,30
""",
    "stations": """station_id,name,latitude,longitude,closes,notes
S10,Alder,45.05,9.1,,
S20,Birch,45.10,9.2,08:30,
S30,Cedar,45.15,9.3,,
S40,Dune,45.10,9.4,,
S50,Elm,45.05,9.5,,
""",
    "vehicles": """\
vehicle_id,compartments,fixed_cost,cost_per_km,depot_id,loading_depots,max_trips,shift_end
Blue,5000|5000|5000,100,1,D,D|E,3,16:00
Red,5000|5000|5000,100,1,D,D|E,3,16:00
""",
    "distances": "from_id,to_id,km\n"
    + "".join(f"{a},{b},{abs(KM[a] - KM[b])}\n" for a in KM for b in KM if a != b),
    "orders/monday": f"""delivery_date,station_id,product,litres,max_litres
{MONDAY},S10,diesel,4000,5000
{MONDAY},S20,petrol,1500,
{MONDAY},S30,petrol,2500,
{MONDAY},S40,diesel,3000,
""",
}
# For 200 + 40 + 60 + 80, with nothing pinned.
PUBLISHED = {"Blue-1-1": ["Alder", "Birch"], "Blue-1-2": ["Cedar"], "Red-1-1": ["Dune"]}


def published_workspace(root):
    """Monday's plan is made by hand, so that no search decides it."""
    desk = desk_at(road_workspace(root, days=(), **TABLES))
    work = desk.open(MONDAY).work
    for edit in (
        on_new_trip("S10", Truck("Blue", 1)),
        MoveStop("S20", StopAt("Blue-1-1", 2)),
        on_new_trip("S30", Truck("Blue", 1)),
        on_new_trip("S40", Truck("Red", 1)),
        *(Pin(route_id, False) for route_id in PUBLISHED),
    ):
        work = desk.edit(work, edit).work
    desk.publish(work)
    return root


class Server:
    """The real application, in a thread. It holds its port through a restart."""

    def __init__(self, root):
        self._root = root
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"http://127.0.0.1:{self._listener.getsockname()[1]}/"
        self._start()

    def restart(self, password=None):
        self._stop()
        self._start(password)

    def close(self):
        self._stop()
        self._listener.close()

    def _start(self, password=None):
        self._app = create_app(Workspace.open(self._root), password=password)
        self._uvicorn = uvicorn.Server(uvicorn.Config(self._app, ws="none", log_config=None))
        self._thread = Thread(target=self._uvicorn.run, args=([self._listener.dup()],), daemon=True)
        self._thread.start()
        eventually(lambda: self._uvicorn.started)

    def _stop(self):
        self._uvicorn.should_exit = True
        self._thread.join()
        self._app.state.desk.stop()
        self._app.state.desk.wait()
