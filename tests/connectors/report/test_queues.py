"""A truck that is back at 09:00 and reloads at 09:45, at a terminal with one bay."""

from dataclasses import replace

import pytest
from openpyxl import load_workbook

from connectors.publishing.reading import read_published
from connectors.report.drawings.timeline import Timeline
from connectors.report.published import dispatch_of
from connectors.report.writing import write_report
from tests.connectors.report.published_days import publish_terminal_day
from tests.connectors.report.reading import rows_of, text_of
from tests.data_contracts.day_inputs import day_inputs
from tests.days import MONDAY
from tests.terminal_day import TERMINAL_ROUTES


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    inputs = day_inputs(depots=[{"depot_id": "E", "loading_bays": 1}])
    routes = tuple(replace(route, breaks=()) for route in TERMINAL_ROUTES)
    return publish_terminal_day(tmp_path_factory.mktemp("queues"), inputs=inputs, routes=routes)


def test_the_terminal_s_sheet_has_its_bays_and_the_wait(published):
    text = text_of(published)
    assert "1 loading · 1,500 L · 1 bay" in text
    assert "arrives 09:00 , waits 45 min" in text.replace("09:00,", "09:00 ,")
    assert "Waiting to load" in text


def test_the_workbook_has_the_wait(published):
    book = load_workbook(write_report(published, MONDAY).page.with_name("dispatch.xlsx"))
    waits = {row["Trip"]: row["Waits to load, min"] for row in rows_of(book["Loading"])}
    assert waits == {1: None, 2: 45}


def test_the_timeline_has_the_wait(published):
    (truck,) = dispatch_of(read_published(published, MONDAY)).duties
    # From 05:00 to 13:00, an hour is 125 wide.
    assert Timeline.of([truck]).bars(truck)["queueing"] == [(500, 93.8)]
