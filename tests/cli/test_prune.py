import errno
import shutil
from pathlib import Path

import pytest

from connectors.publishing import pruning
from connectors.publishing.reading import read_published
from connectors.storage import disk
from connectors.storage.run_folders import runs_of
from connectors.storage.version import VERSION_FILE, checked_version
from connectors.views.analytics import query
from connectors.workspace import Workspace
from tests.cli.commands import fuelroute
from tests.connectors.workspaces import TUESDAY, contents, make_workspace, plan_day
from tests.days import MONDAY
from tests.released.workspace import released_workspace

EVERYTHING = "--before", "2999-01-01"
CURRENT = ("days", "stops", "orders", "stations", "changed_stops", "scenario_comparison")


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    """Each day has three real plans, and two of a scenario. Monday is then checked."""
    workspace = make_workspace(tmp_path_factory.mktemp("history") / "workspace")
    for day in (MONDAY, TUESDAY):
        for scenario in (None, "cheap", None, None, "cheap"):
            plan_day(workspace, day, scenario)
    fuelroute(workspace.root, "check", "--date", MONDAY)
    return workspace


@pytest.fixture
def workspace(history, tmp_path):
    return Workspace.open(shutil.copytree(history.root, tmp_path / "workspace"))


def prune(workspace, *flags):
    return fuelroute(workspace.root, "prune", *flags)


def numbers(workspace):
    return [[run.number for run in runs_of(workspace.root, day)] for day in (MONDAY, TUESDAY)]


def current(workspace):
    views = [query(workspace, f"from {view} order by all").rows for view in CURRENT]
    return views, contents(workspace.plans), read_published(workspace, MONDAY).version


def test_superseded_runs_of_earlier_days_go_and_nothing_current_changes(workspace):
    before = current(workspace)
    assert "Removed 3 superseded runs" in prune(workspace, "--before", TUESDAY).stdout
    assert numbers(workspace) == [[4, 5, 6], [1, 2, 3, 4, 5]]
    assert current(workspace) == before
    plan_day(workspace)
    prune(workspace, *EVERYTHING)
    assert numbers(workspace) == [[5, 7], [4, 5]]
    assert read_published(workspace, MONDAY).version == 4


def test_a_scenario_goes_whole_and_alone(workspace):
    prune(workspace, "--scenario", "cheap", "--before", TUESDAY)
    assert numbers(workspace) == [[1, 3, 4, 6], [1, 2, 3, 4, 5]]
    prune(workspace, "--scenario", "cheap")
    assert numbers(workspace) == [[1, 3, 4, 6], [1, 3, 4]]


def test_a_withdrawn_day_stays_withdrawn(workspace):
    fuelroute(workspace.root, "withdraw", "--date", TUESDAY)
    prune(workspace, *EVERYTHING)
    real = f"select outcome from runs where delivery_date = '{TUESDAY}' and scenario is null"
    assert query(workspace, real).rows == [("withdrawn",)]


@pytest.mark.parametrize(
    ("flags", "exit_code", "said"),
    [
        ((*EVERYTHING, "--dry-run"), 0, "Would remove 6 superseded runs"),
        ((), 2, "Give --before"),
        (("--scenario", "real"), 3, "no scenario named real"),
        (("--scenario", ""), 3, "no scenario named"),
    ],
)
def test_these_remove_nothing(workspace, flags, exit_code, said):
    before = contents(workspace.root)
    result = prune(workspace, *flags)
    assert (result.exit_code, contents(workspace.root)) == (exit_code, before)
    assert said in result.output


@pytest.mark.parametrize("step", ["sync_folder", "rename_durably"])
def test_an_interrupted_prune_harms_nothing_and_can_be_finished(workspace, monkeypatch, step):
    before, do_step = current(workspace), getattr(pruning, step)

    def do_then_stop(*arguments):
        do_step(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(pruning, step, do_then_stop)
        assert prune(workspace, *EVERYTHING).exit_code == 130
    assert current(workspace) == before
    prune(workspace, *EVERYTHING)
    assert (numbers(workspace), current(workspace)) == ([[4, 5, 6], [4, 5]], before)


def test_a_full_disk_is_freed_before_anything_is_written(workspace, monkeypatch):
    """Of an earlier format, so that even its version has to be written."""
    before, version = current(workspace), checked_version(workspace.root)
    (workspace.root / VERSION_FILE).write_text("2")

    def bytes_used():
        return sum(path.stat().st_size for path in workspace.root.rglob("*.parquet"))

    def needing_space(write):
        def write_if_freed(path, *arguments, **options):
            if not path.is_dir() and bytes_used() >= disk_bytes:
                raise OSError(errno.ENOSPC, "No space left on device")
            return write(path, *arguments, **options)

        return write_if_freed

    disk_bytes = bytes_used()
    monkeypatch.setattr(disk, "write_durably", needing_space(disk.write_durably))
    monkeypatch.setattr(Path, "mkdir", needing_space(Path.mkdir))
    assert "Removed 6 superseded runs" in prune(workspace, *EVERYTHING).stdout
    assert (current(workspace), checked_version(workspace.root)) == (before, version)


def test_plans_pruned_by_an_earlier_release_still_count_as_versions(workspace):
    first = runs_of(workspace.root, MONDAY)[0]
    shutil.rmtree(first.path)
    (first.day_folder / "pruned.txt").write_text(first.path.name)
    prune(workspace, *EVERYTHING)
    assert read_published(workspace, MONDAY).version == 3


def test_a_released_workspace_loses_only_what_was_replaced(tmp_path):
    workspace = released_workspace(tmp_path)
    assert "Removed 0" in prune(workspace, *EVERYTHING).stdout
    plan_day(workspace, TUESDAY)
    assert "Removed 1 superseded run" in prune(workspace, *EVERYTHING).stdout
    assert query(workspace, "select count(*) from runs").rows == [(3,)]
    assert read_published(workspace, TUESDAY).version == 2
