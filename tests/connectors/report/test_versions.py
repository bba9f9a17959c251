"""Which sheets to print again, when a day is replanned more than once."""

from dataclasses import replace
from datetime import timedelta

import pytest

from connectors.publishing.pruning import prune
from connectors.storage.run_folders import runs_of
from tests.connectors.report.published_days import publish_terminal_day
from tests.connectors.report.reading import printed_pages, text_of
from tests.days import MONDAY
from tests.terminal_day import TERMINAL_ROUTES


def publish_version(root, *minutes_late):
    """Each truck makes the same trip, and is home so many minutes late."""
    trip = TERMINAL_ROUTES[0]
    routes = tuple(
        replace(trip, vehicle_number=number, returns_at=trip.returns_at + timedelta(minutes=late))
        for number, late in enumerate(minutes_late, 1)
    )
    return publish_terminal_day(root, routes=routes)


@pytest.fixture
def replanned_twice(tmp_path):
    """Version 2 delays T #2 and drops T #4. Version 3 delays T #3."""
    publish_version(tmp_path, 0, 0, 0, 0)
    publish_version(tmp_path, 0, 5, 0)
    return publish_version(tmp_path, 0, 5, 5)


def test_a_second_replan_loses_no_sheet_of_the_first(replanned_twice, open_report):
    page = open_report(replanned_twice)

    assert page.locator("#changes b").all_inner_texts() == [
        "Sheets to print again: T #3.",
        "Print again if older than version 2: T #2, loading at West terminal.",
        "No longer needed since version 2: T #4.",
    ]
    assert page.locator(".since").all_inner_texts() == [
        "Unchanged since version 1",
        "Unchanged since version 2",
        "Changed in version 3",
        "Unchanged since version 2",
    ]
    for printed, owners in (("2", ["T #3"]), ("1", ["T #2", "T #3", "West"])):
        page.select_option("#printed", printed)
        _, *sheets = printed_pages(page)
        assert [text[:4] for text in sheets] == owners


@pytest.mark.parametrize("loss", ["pruned", "damaged"])
def test_without_the_earlier_versions_no_sheet_is_passed_as_current(replanned_twice, loss):
    if loss == "pruned":
        prune(replanned_twice, None, None, dry_run=False)
    else:
        (runs_of(replanned_twice.root, MONDAY)[1].path / "run.parquet").write_bytes(b"")
    text = text_of(replanned_twice)

    assert "Print any other sheet again if it is older than version 2." in text
    assert "since version 1" not in text
