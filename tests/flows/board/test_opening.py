"""A day that `fuelroute plan` has published opens as it is, whatever features it uses."""

import pytest

from models.dispatch.drafts.draft import StopAt
from models.dispatch.drafts.edits import MoveStop
from models.errors import InputRefused
from tests.cli.commands import road_workspace, search, write_orders
from tests.cli.test_tanks import FLEET, tank_workspace
from tests.days import MONDAY
from tests.flows.board.desks import SECOND, desk_at, is_untouched, on_new_trip, solved, trips_in

pytestmark = pytest.mark.slow


def test_a_tank_day_keeps_its_optional_orders_optional(tmp_path):
    levels = {"S10,diesel": 3500, "S20,diesel": 1800}
    root = tank_workspace(tmp_path, levels, vehicles=f"{FLEET}T,9000|9000,100,1,2,\n")
    search(root)
    desk = desk_at(root)
    look = desk.open(MONDAY)
    assert is_untouched(look)
    ((route_id, stations),) = trips_in(look).items()
    look = desk.edit(look.work, MoveStop(StopAt(route_id, stations.index("S10") + 1), None))
    assert [(order.station_id, order.is_optional) for order in look.off_plan] == [("S10", True)]
    assert desk.publish(look.work).status == "complete"


def test_a_tank_that_the_solver_serves_late_can_be_published(tmp_path):
    """One truck cannot reach both empty tanks within their windows."""
    root = tank_workspace(
        tmp_path,
        {"S20,diesel": 100, "S30,diesel": 100},
        stations="station_id,service_minutes\nS10,0\nS20,200\nS30,200\n",
        vehicles=f"{FLEET}T,30000,100,1,1,\n",
    )
    desk = desk_at(root)
    result = solved(desk, desk.open(MONDAY).work)
    assert result.work.late_tanks
    assert desk.publish(result.work).status == "complete"
    assert is_untouched(desk.open(MONDAY))


def test_a_replan_with_carried_orders_shifts_a_bay_and_a_margin(tmp_path):
    root = road_workspace(
        tmp_path,
        "carry_over_orders = true\nmargin_minutes = 10",
        depots="depot_id,loading_minutes,loading_bays\nD,40,1\n",
        shifts="vehicle_id,shift_start,shift_end\nT,06:00,12:00\nT,18:00,03:00\n",
        locks="delivery_date,vehicle_id,vehicle_number,station_id\n2026-01-05,T,1,S30\n",
        days=(),
    )
    write_orders(root, "2026-01-04", [f"S{n}0,diesel,9000" for n in (1, 2, 3)])
    (root / "inputs/deliveries.csv").write_text(
        "delivery_date,station_id,product,litres\n2026-01-04,S10,diesel,0\n"
    )
    write_orders(root, MONDAY, ["S20,diesel,9000", "S30,petrol,9000"])
    for day, flags in (
        ("2026-01-04", ()),
        (MONDAY, ()),
        (MONDAY, ("--at", "05:00", "--late", "T #1=30")),
    ):
        assert search(root, *flags, day=day).exit_code == 0
    desk = desk_at(root)
    look = desk.open(MONDAY)
    assert is_untouched(look)
    assert (look.work.at, look.snapshot.carried_count, len(look.foreign_locks)) == ("05:00", 1, 1)
    route_id = next(name for name, stations in trips_in(look).items() if stations == ["S30"])
    moved = desk.edit(look.work, on_new_trip(StopAt(route_id, 1), SECOND))
    assert "locked" in [rule.rule for rule in moved.broken]


def test_a_day_whose_inputs_are_refused_says_why(desk, root):
    (root / "inputs/vehicles.csv").unlink()
    with pytest.raises(InputRefused, match="no vehicles file"):
        desk.open(MONDAY)
    assert desk.days()[0].state == "complete"
