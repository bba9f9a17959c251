"""The application layer, as a front end calls it."""

import json
import math
import random
import threading
from dataclasses import FrozenInstanceError, replace

import pytest
from pulp import LpProblem, lpDot, lpSum

from connectors.publishing.reading import decision_on
from connectors.workspace import Workspace
from flows.operations import evaluate, load_day, load_published, new_run, propose, publish
from flows.replanning import ReplanRequest
from models.errors import Cancelled, InputRefused, NoPlanFound
from models.options import SolveOptions
from models.plan import Unserved
from models.solve import solve
from models.solvers.budget import Budget, stopping_on
from models.solvers.mip.highs import minimise
from models.steps import Runner, using
from tests.cli.commands import ORDERS, eventually, files_in, published, road_workspace, write_orders
from tests.cli.large_day import large_workspace
from tests.days import MONDAY
from tests.models.dispatch.rows import stops_of

FJA = SolveOptions(method="fja", allow_partial=True)
TWO_TRUCKS = ["S10,diesel,9000", "S20,petrol,4000", "S30,petrol,4000"]


def loaded(workspace, request=None):
    return load_day(workspace, new_run(workspace, MONDAY, FJA), request)


def planned(workspace, options=FJA, request=None):
    return publish(workspace, propose(loaded(workspace, request), options), replacing="any").plan


@pytest.fixture
def workspace(tmp_path):
    return Workspace.open(road_workspace(tmp_path))


def test_a_snapshot_outlasts_its_sources_and_proposing_writes_nothing(workspace):
    snapshot = loaded(workspace)
    write_orders(workspace.root, MONDAY, ["S10,diesel,4000"])
    before = files_in(workspace.root)
    assert propose(snapshot, FJA).plan.total_cost == 160
    assert files_in(workspace.root) == before
    with pytest.raises(FrozenInstanceError):
        snapshot.warnings = ()


def test_a_refusal_carries_what_was_found_before_it(workspace):
    write_orders(workspace.root, MONDAY, [*ORDERS, "S99,diesel,500"])
    with pytest.raises(InputRefused) as refusal:
        load_day(workspace, new_run(workspace, MONDAY))
    found = refusal.value.found
    assert (found.run.load.load_id, len(found.inputs.orders)) == (1, 4)
    assert any("S99" in fault for result in found.results for fault in result.faults)


def test_a_published_day_is_loaded_from_what_its_run_stored(tmp_path):
    write_orders(road_workspace(tmp_path, "average_speed_kmh = 20"), MONDAY, [*ORDERS, "S9,x,5"])
    plan = planned(Workspace.open(tmp_path))
    for file in (*tmp_path.glob("inputs/**/*.csv"), tmp_path / "warehouse.duckdb"):
        file.unlink()
    (tmp_path / "fuelroute.toml").write_text("average_speed_kmh = 90")
    snapshot = load_published(Workspace.open(tmp_path), MONDAY)
    found = evaluate(snapshot, stops_of(plan.routes))
    assert (snapshot.day.travel.average_speed_kmh, found.routes) == (20, plan.routes)
    assert [(rule.rule, rule.station_id) for rule in found.violations] == [("invalid_order", "S9")]


def with_a_tank_that_is_due(root):
    tanks = "station_id,product,capacity_litres\nS30,diesel,9000\n"
    readings = "read_at,station_id,product,litres\n2026-01-04 20:00,S30,diesel,1500\n"
    sales = "".join(f"2026-01-0{day},S30,diesel,2000\n" for day in range(1, 5))
    sales = f"sales_date,station_id,product,litres\n{sales}"
    write_orders(
        road_workspace(root, tanks=tanks, readings=readings, sales=sales), MONDAY, ORDERS[:2]
    )
    return Workspace.open(root)


def test_litres_ordered_after_their_trip_left_do_not_refuse_a_day_with_tanks(tmp_path):
    def finds_an_order_grown(day, options):
        grown = Unserved("S10", "diesel", 500, "already_loaded", "S10's order grew.")
        return replace(solve(day, options), unserved=(grown,))

    snapshot = loaded(with_a_tank_that_is_due(tmp_path))
    proposal = propose(snapshot, SolveOptions(iterations=1), finds_an_order_grown)
    assert proposal.plan.status == "partial"


def test_a_published_day_has_its_tanks_orders_and_not_those_that_a_suite_set_aside(tmp_path):
    workspace = with_a_tank_that_is_due(tmp_path)
    small = {"column": "litres", "max_value": 3000}
    rule = {"type": "expect_column_values_to_be_between", "kwargs": small}
    (tmp_path / "contracts").mkdir()
    (tmp_path / "contracts/orders.json").write_text(
        json.dumps({"name": "orders", "expectations": [rule]})
    )
    orders = loaded(workspace).day.orders
    planned(workspace, SolveOptions(iterations=1, allow_partial=True))
    assert [line.station_id for line in orders] == ["S20", "S30"]
    assert load_published(workspace, MONDAY).day.orders == orders


def test_evaluating_writes_nothing_and_redoes_only_the_truck_that_changed(workspace):
    write_orders(workspace.root, MONDAY, TWO_TRUCKS)
    snapshot = loaded(workspace)
    stops = stops_of(propose(snapshot, FJA).plan.routes)
    before = files_in(workspace.root)
    assert evaluate(snapshot, stops).total_cost == 280
    fewer = evaluate(snapshot, [stop for stop in stops if stop.station_id != "S30"])
    assert (fewer.total_cost, [rule.rule for rule in fewer.violations]) == (260, ["not_delivered"])
    assert snapshot.assessor.assess_trucks.cache_info().misses == 3
    assert files_in(workspace.root) == before


def test_evaluating_keeps_the_trips_that_a_replan_finds_begun(workspace):
    plan, late = planned(workspace), ReplanRequest("23:00")
    assert evaluate(loaded(workspace), []).routes == ()
    assert evaluate(loaded(workspace, late), []).routes == plan.routes
    planned(workspace, SolveOptions(iterations=1), late)
    assert evaluate(load_published(workspace, MONDAY), []).routes == plan.routes


def test_a_plan_is_published_only_over_the_one_that_it_expects(workspace):
    mine = propose(loaded(workspace), FJA)
    write_orders(workspace.root, MONDAY, ["S10,diesel,4000"])
    publish(workspace, propose(loaded(workspace), FJA), replacing=None)
    with pytest.raises(InputRefused, match="while this plan was made"):
        publish(workspace, mine, replacing=mine.snapshot.run.based_on)
    assert published(workspace.root)[0]["total_cost"] == 120
    outcome = publish(workspace, mine, replacing=decision_on(workspace, MONDAY))
    assert published(workspace.root)[0]["total_cost"] == 160
    assert [stop.change for stop in outcome.changes.stops].count("added") == 2


class StopsAt(Runner):
    def __init__(self, phase):
        self.phase, self.stop = phase, threading.Event()

    def run(self, name, function, *args):
        if name == self.phase:
            threading.Thread(target=self.stop.set).start()
        return function(*args)


@pytest.fixture(scope="module")
def large_day(tmp_path_factory):
    return loaded(Workspace.open(large_workspace(tmp_path_factory.mktemp("large"))))


@pytest.mark.parametrize(
    ("phase", "limit"),
    [("bound", {"time_limit_seconds": 600_000}), ("construction", {"iterations": 10**12})],
)
def test_a_stopped_solve_gives_its_best_plan_though_it_had_days_left(large_day, phase, limit):
    with using(runner := StopsAt(phase)):
        plan = propose(large_day, SolveOptions(**limit), stop=runner.stop).plan
    assert (plan.status, plan.is_optimal) == ("complete", False)


def test_highs_is_stopped_in_the_middle_of_a_model():
    """Halving six sums at once, a market split, would take it years."""
    model, draw = LpProblem(), random.Random(1)
    taken = [model.add_variable(f"x{n}", cat="Binary") for n in range(50)]
    for _ in range(6):
        sizes = [draw.randrange(100) for _ in taken]
        model += lpDot(sizes, taken) == sum(sizes) // 2

    def stop_once_it_runs():
        eventually(lambda: any(thread.name == "highs" for thread in threading.enumerate()))
        stop.set()

    with stopping_on(stop := threading.Event()):
        threading.Thread(target=stop_once_it_runs).start()
        assert minimise(model, lpSum(taken), Budget()).status == "no_solution"


def test_a_solve_that_is_stopped_with_no_plan_is_cancelled(workspace):
    def gives_up_when_stopped(day, options):
        budget = Budget().share(0.5)
        assert budget.seconds_left == math.inf
        stop.set()
        assert budget.is_spent
        raise NoPlanFound("There was no time.")

    stop = threading.Event()
    with pytest.raises(Cancelled):
        propose(loaded(workspace), FJA, gives_up_when_stopped, stop=stop)
    assert not Budget().is_spent
