import pytest

from tests.cli.commands import (
    MONDAY,
    ORDERS,
    QUICKLY,
    files_in,
    fuelroute,
    plan,
    road_workspace,
    search,
    write_orders,
)


def changes_said(result):
    said = result.stdout
    return said[said.index("Change ") :].split("\n\n")[:2]


@pytest.mark.parametrize("flags", [(), ("--at", "05:00", "--without", "T")], ids=["day", "replan"])
def test_it_shows_what_a_real_run_would_change_and_touches_no_file(tmp_path, flags):
    plan(road_workspace(tmp_path))
    write_orders(tmp_path, MONDAY, ORDERS[:2])
    before = files_in(tmp_path)
    tried = search(tmp_path, "--dry-run", *flags)
    assert (tried.exit_code, files_in(tmp_path)) == (0, before)
    assert "the plan would be published" in tried.stdout
    assert changes_said(tried) == changes_said(search(tmp_path, *flags))


def test_a_refusal_is_shown_and_not_recorded(tmp_path):
    plan(road_workspace(tmp_path))
    write_orders(tmp_path, MONDAY, [*ORDERS, "S99,diesel,500"])
    before = files_in(tmp_path)
    # Even without --direct, it needs no Prefect server.
    refused = fuelroute(tmp_path, "plan", "--date", MONDAY, "--dry-run", *QUICKLY)
    assert (refused.exit_code, "S99" in refused.stderr) == (3, True)
    assert plan(tmp_path, "--dry-run", "--allow-partial").exit_code == 4
    assert files_in(tmp_path) == before


def test_orders_that_were_only_tried_or_evaluated_are_not_remembered(tmp_path):
    trips = road_workspace(tmp_path) / "trips.csv"
    trips.write_text(f"delivery_date,vehicle_id,station_id\n{MONDAY},T,S10\n")
    assert plan(tmp_path, "--dry-run").exit_code == 0
    assert "S20" in fuelroute(tmp_path, "evaluate", trips).stdout
    (tmp_path / "inputs" / "orders" / f"{MONDAY}.csv").unlink()
    assert plan(tmp_path).exit_code == 3
