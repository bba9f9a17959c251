"""Which files are in reports/<date>/ after plans, replans, refusals and failures."""

import pytest

from connectors.publishing.reading import published_dates
from connectors.report.writing import has_report, write_refusal, write_report
from models.errors import InputRefused, OutsideFailure
from tests.connectors.report.days import publish_road_day, workspace_at
from tests.days import MONDAY

ALL_THREE = {"index.html", "dispatch.xlsx", "routes.geojson"}


def files_in(workspace):
    return {path.name: path.read_bytes() for path in (workspace.reports / str(MONDAY)).iterdir()}


@pytest.fixture
def reported(tmp_path):
    workspace = publish_road_day(tmp_path)
    write_report(workspace, MONDAY)
    return workspace


def test_a_published_day_gets_three_files(tmp_path):
    workspace = publish_road_day(tmp_path)
    assert not has_report(workspace, MONDAY)

    assert write_report(workspace, MONDAY) == workspace.reports / "2026-01-05" / "index.html"
    assert set(files_in(workspace)) == ALL_THREE
    assert has_report(workspace, MONDAY)


def test_a_day_with_no_plan_gets_no_folder(tmp_path):
    workspace = workspace_at(tmp_path)
    with pytest.raises(InputRefused, match="No plan is published"):
        write_report(workspace, MONDAY)
    assert not workspace.reports.exists()


def test_a_replan_without_coordinates_removes_the_geojson(reported):
    write_report(publish_road_day(reported.root, sites=None), MONDAY)

    assert set(files_in(reported)) == {"index.html", "dispatch.xlsx"}


def test_a_refusal_leaves_the_standing_report_alone(reported):
    before = files_in(reported)
    write_refusal(reported, MONDAY, [], ["No plan exists."])

    after = files_in(reported)
    refusal = after.pop("refused.html")
    assert after == before
    assert b"The earlier plan still stands" in refusal
    assert b'href="index.html"' in refusal


def test_a_refusal_links_to_no_report_that_was_never_written(tmp_path):
    page = write_refusal(publish_road_day(tmp_path), MONDAY, [], ["No plan exists."]).read_bytes()

    assert b"The earlier plan still stands" in page
    assert b"index.html" not in page


def test_a_refusal_lasts_until_a_newer_plan(reported):
    write_refusal(reported, MONDAY, [], ["No plan exists."])

    write_report(reported, MONDAY)
    assert set(files_in(reported)) == ALL_THREE | {"refused.html"}

    write_report(publish_road_day(reported.root), MONDAY)
    assert set(files_in(reported)) == ALL_THREE


def test_a_first_plan_removes_the_refusal_before_it(tmp_path):
    write_refusal(workspace_at(tmp_path), MONDAY, [], ["A file name that is not text: \udcff"])
    workspace = publish_road_day(tmp_path)
    write_report(workspace, MONDAY)

    assert set(files_in(workspace)) == ALL_THREE


@pytest.fixture
def full_disk(monkeypatch):
    def write_half(path, content):
        path.write_bytes(content[: len(content) // 2])
        raise OSError(28, "No space left on device")

    return lambda: monkeypatch.setattr("connectors.storage.disk.write_durably", write_half)


def test_a_full_disk_keeps_the_current_report_whole(reported, full_disk):
    before = files_in(reported)
    full_disk()

    with pytest.raises(OutsideFailure, match=r"No space left.*fuelroute report --date 2026-01-05"):
        write_report(reported, MONDAY)
    assert files_in(reported) == before


def test_a_full_disk_leaves_no_report_of_a_replaced_plan(reported, full_disk):
    publish_road_day(reported.root)
    full_disk()

    with pytest.raises(OutsideFailure):
        write_report(reported, MONDAY)
    assert files_in(reported) == {}
    assert published_dates(reported) == {MONDAY}
