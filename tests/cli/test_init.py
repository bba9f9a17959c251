import re
import shutil
from importlib.metadata import version

import pytest
from typer.testing import CliRunner

from connectors.settings import Settings, read_settings
from fuelroute.cli import app
from tests.cli.commands import MONDAY, fuelroute, plan, published, start


def contents(root):
    return {path: path.read_bytes() for path in root.rglob("*") if path.is_file()}


def test_the_thai_example_gives_the_papers_fleet(tmp_path):
    said = fuelroute(tmp_path, "init", "thai", "--example", "thailand").stdout
    assert f"--date {MONDAY}" in said
    assert plan(tmp_path / "thai", "--time-limit", 120).exit_code == 0
    assert published(tmp_path / "thai")[0]["total_cost"] == 5055


@pytest.mark.slow
def test_the_regional_examples_first_backfill_and_its_tickets_give_no_warning(tmp_path):
    """The fewer the iterations, the less the plans are like the trips that were driven."""
    fuelroute(tmp_path, "init", "--example", "regional")
    week = "--from", "2026-01-12", "--to", "2026-01-17", "--workers", 1, "--iterations", 50
    backfill = fuelroute(tmp_path, "backfill", *week, "--direct")
    assert "6 days: 6 complete." in backfill.stdout
    assert ".csv" not in backfill.output
    shutil.copytree(tmp_path / "records" / "deliveries", tmp_path / "inputs" / "deliveries")
    said = fuelroute(tmp_path, "reconcile", "--direct").stdout
    assert "Reconciled 6 days: 6 published" in said
    assert "warning" not in said


def test_filled_in_templates_can_be_planned(tmp_path):
    assert fuelroute(tmp_path, "init").exit_code == 0
    rows = {
        "depots": "D,Depot,45.5,9.1,",
        "stations": "S,Station,45.6,9.2,,,,,",
        "vehicles": "T,5000" + "," * 14,
        "orders/orders": f"{MONDAY},S,diesel,4000,,,,",
    }
    for name, row in rows.items():
        with (tmp_path / "inputs" / f"{name}.csv").open("a") as file:
            file.write(f"{row}\n")
    result = plan(tmp_path)
    assert result.exit_code == 0
    assert "warning" not in result.output


def test_every_commented_setting_is_real_and_every_top_key_is_shown(tmp_path):
    fuelroute(tmp_path, "init")
    path = tmp_path / "fuelroute.toml"
    assert read_settings(path) == Settings()
    path.write_text(re.sub(r"(?m)^#(?=\S)", "", path.read_text()))
    alternatives = {"average_speed_mph"}
    assert read_settings(path).model_fields_set == set(Settings.model_fields) - alternatives


@pytest.mark.parametrize("flags", [(), ("--example", "thailand")])
def test_a_workspace_is_never_overwritten(tmp_path, flags):
    (tmp_path / "fuelroute.toml").write_text('timezone = "Europe/Rome"')
    before = contents(tmp_path)
    assert fuelroute(tmp_path, "init", *flags).exit_code == 2
    assert contents(tmp_path) == before


def test_inputs_already_there_get_neither_a_template_nor_an_example_beside_them(tmp_path):
    (tmp_path / "inputs").mkdir()
    (tmp_path / "inputs" / "Stations.tsv").write_text("station_id\nS\n")
    assert fuelroute(tmp_path, "init", "--example", "thailand").exit_code == 2
    assert fuelroute(tmp_path, "init").exit_code == 0
    tables = {path.name for path in (tmp_path / "inputs").glob("*.?sv")}
    assert tables == {"Stations.tsv", "depots.csv", "vehicles.csv", "products.csv"}


def test_an_unknown_example_names_the_known_ones(tmp_path):
    result = fuelroute(tmp_path, "init", "--example", "../cli")
    assert result.exit_code == 2
    assert "regional or tanks or thailand" in result.stderr


def test_a_folder_that_is_no_workspace_is_told_how_to_become_one(tmp_path):
    result = plan(tmp_path)
    assert result.exit_code == 3
    assert "fuelroute init" in result.stderr


@pytest.mark.parametrize("command", ["init", "check", "plan", "backfill", "sql", "report", "serve"])
def test_every_command_takes_a_workspace(command):
    assert "--workspace DIR" in CliRunner().invoke(app, [command, "--help"]).stdout


def test_the_version_is_the_installed_one():
    assert CliRunner().invoke(app, ["--version"]).stdout == f"fuelroute {version('fuelroute')}\n"


@pytest.mark.parametrize("arguments", [("plan", "--help"), ("sql", "from days")])
def test_help_and_sql_import_nothing_slow(tmp_path, monkeypatch, arguments):
    fuelroute(tmp_path, "init")
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    with start(tmp_path, *arguments) as run:
        imported = {line.rpartition("|")[2].strip() for line in run.stdout}
    assert run.returncode == 0
    assert "typer" in imported
    assert not imported & {"prefect", "great_expectations", "numba", "pandas"}
