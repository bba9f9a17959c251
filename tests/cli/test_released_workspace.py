"""A dispatcher goes on with a day that a release planned: 5d96f5c, unless it is format 2."""

import json
from datetime import date
from operator import itemgetter

import pyarrow.parquet as pq
import pytest

from connectors.views.catalogue import VIEWS
from flows.board.desk import Desk
from tests.cli.commands import MONDAY, csv_rows, fuelroute, published, search, write_orders
from tests.connectors.workspaces import contents
from tests.released.workspace import released_workspace


@pytest.fixture
def root(tmp_path):
    return released_workspace(tmp_path, version=6).root


def test_every_view_answers_and_the_report_is_written_in_other_units(root):
    for view in VIEWS:
        assert fuelroute(root, "sql", f"from {view.name}").exit_code == 0
    assert csv_rows(root, "select litres_delivered from daily_kpis") == ["8500"]
    (root / "fuelroute.toml").write_text('display_units = "us"')
    assert fuelroute(root, "report", "--date", MONDAY).exit_code == 0
    page = (root / "reports" / MONDAY / "index.html").read_text(encoding="utf-8")
    assert "S30 orders 25,000 litres (6,604 gallons)" in page


def test_its_plan_is_evaluated_and_replanned_as_it_stands(root):
    history, stops = contents(root / "history" / "runs"), published(root, "stops")
    fuelroute(root, "report", "--date", MONDAY)
    workbook = root / "reports" / MONDAY / "dispatch.xlsx"
    (day,) = json.loads(fuelroute(root, "evaluate", workbook, "--format", "json").stdout)
    assert day["total_cost"] == 260
    write_orders(root, MONDAY, ["S20,petrol,1500"])
    assert search(root, "--at", "06:20").exit_code == 0
    kept = itemgetter(*stops[0].keys() - {"run_id"})
    assert list(map(kept, published(root, "stops"))) == list(map(kept, stops))
    assert history.items() < contents(root / "history" / "runs").items()


def test_its_days_and_new_ones_are_one_dataset(root):
    write_orders(root, "2026-01-06", ["S20,petrol,500"])
    assert search(root, day="2026-01-06").exit_code == 0
    for folder in (root / "plans").iterdir():
        schemas = {pq.read_schema(path) for path in folder.glob("2*.parquet")}
        assert len(schemas) <= 1, folder
    assert pq.read_table(root / "plans" / "days").num_rows == 2
    assert csv_rows(root, "select count(*) from runs") == ["4"]


@pytest.mark.parametrize(
    ("version", "day", "litres"), [(2, MONDAY, 5000), (2, "2026-01-06", 2000), (6, MONDAY, 8500)]
)
def test_the_board_opens_its_plan_unchanged(tmp_path, version, day, litres):
    look = Desk(released_workspace(tmp_path, version)).open(date.fromisoformat(day))
    assert (look.plan.litres_delivered, look.broken, look.is_edited) == (litres, (), False)
    assert look.plan.total_cost == look.published_cost
