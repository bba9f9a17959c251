"""Which files are in reports/<date>/ after plans, replans, refusals and failures."""

import pytest
from openpyxl import load_workbook

from connectors.publishing.reading import decided_days
from connectors.report.writing import has_report, write_refusal, write_report
from models.errors import InputRefused, OutsideFailure
from tests.connectors.report.published_days import LEFT_OUT, publish_road_day, workspace_at
from tests.days import MONDAY
from tests.windows import held_open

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

    assert write_report(workspace, MONDAY) == (workspace.reports / "2026-01-05/index.html", ())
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


def test_a_refusal_is_told_on_the_standing_page_and_changes_no_other_file(reported):
    before = files_in(reported)
    write_refusal(reported, MONDAY, [], ["No plan exists."])

    after = files_in(reported)
    refusal, page = after.pop("refused.html"), after.pop("index.html")
    assert b"Every order served" in before.pop("index.html")
    assert after == before
    assert b'href="refused.html"' in page and b"Every order served" not in page
    assert write_report(reported, MONDAY).page.read_bytes() == page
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
    assert b"was refused" not in files_in(reported)["index.html"]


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
    assert set(decided_days(reported)) == {MONDAY}


def test_a_workbook_open_during_a_replan_is_named_and_gets_a_substitute(reported):
    old = reported.reports / str(MONDAY) / "dispatch.xlsx"
    old.with_name("dispatch-mine.xlsx").write_bytes(old.read_bytes())
    publish_road_day(reported.root, unserved=(LEFT_OUT,))

    with held_open(old):
        page, (warning,) = write_report(reported, MONDAY)
        assert write_report(reported, MONDAY).warnings == (warning,)
    (new,) = old.parent.glob("dispatch-2*.xlsx")
    assert load_workbook(new)["Unserved"]["A2"].value == "S30"
    assert warning.startswith(f"OUT OF DATE: do not use {old}.")
    assert f"Use {new.name}" in warning
    assert warning in page.read_text(encoding="utf-8")

    assert write_report(reported, MONDAY).warnings == ()
    assert set(files_in(reported)) == ALL_THREE | {"dispatch-mine.xlsx"}
    assert load_workbook(old)["Unserved"]["A2"].value == "S30"
    assert "OUT OF DATE" not in page.read_text(encoding="utf-8")


@pytest.mark.parametrize("exclusively", [False, True])
@pytest.mark.parametrize("name", [*sorted(ALL_THREE), "refused.html"])
def test_any_held_file_leaves_a_whole_new_report(reported, name, exclusively):
    held = write_refusal(reported, MONDAY, [], ["No plan exists."]).with_name(name)
    publish_road_day(reported.root, unserved=(LEFT_OUT,))

    with held_open(held, exclusively=exclusively):
        page, (warning,) = write_report(reported, MONDAY)
    assert str(held) in warning
    assert "Partial plan" in page.read_text(encoding="utf-8")
    others = sorted(path.suffix for path in held.parent.iterdir() if path != held)
    assert others == [".geojson", ".html", ".xlsx"]


def test_a_substitute_that_is_open_during_the_next_replan_is_named_too(reported):
    first = reported.reports / str(MONDAY) / "dispatch.xlsx"
    with held_open(first):
        write_report(publish_road_day(reported.root), MONDAY)
    (second,) = first.parent.glob("dispatch-*.xlsx")

    with held_open(second):
        (warning,) = write_report(publish_road_day(reported.root), MONDAY).warnings
    assert f"do not use {second}" in warning


def test_an_open_workbook_of_the_current_plan_is_not_called_outdated(reported):
    with held_open(reported.reports / str(MONDAY) / "dispatch.xlsx"):
        (warning,) = write_report(reported, MONDAY).warnings

    assert "shows the current plan" in warning
    assert set(files_in(reported)) == ALL_THREE


def test_a_workbook_replaced_under_an_open_window_is_named(reported):
    (reported.reports / str(MONDAY) / "~$dispatch.xlsx").touch()
    assert write_report(reported, MONDAY).warnings == ()

    (warning,) = write_report(publish_road_day(reported.root), MONDAY).warnings
    assert "dispatch.xlsx seems to be open" in warning
