"""The report on paper, as Chromium prints it."""

import re

import pytest

from connectors.report.writing import write_report
from data_contracts.records import ContractResult
from tests.connectors.report.published_days import publish_large_day, publish_road_day
from tests.connectors.report.reading import printed_pages
from tests.days import MONDAY

pytestmark = pytest.mark.slow

# From one stop, to 20 on a trip, to five trips, and enough trips for two pages of loadings.
DUTIES = [(1,), (8,), (20,), (3, 2), (3, 3, 3, 3, 3), (1,) * 8, (1,) * 8]
SMALLEST_POINTS = """() => Math.min(...[...document.querySelectorAll(".card.pages *")]
    .filter(part => part.checkVisibility() && part.getClientRects().length)
    .filter(part => [...part.childNodes].some(node => node.data?.trim()))
    .map(part => parseFloat(getComputedStyle(part).fontSize) * part.currentCSSZoom
        * Math.hypot(part.getScreenCTM?.().a ?? 1, part.getScreenCTM?.().b ?? 0) * 72 / 96))"""


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    workspace = publish_large_day(tmp_path_factory.mktemp("paper"), 65, DUTIES)
    return write_report(workspace, MONDAY).page


def owner_of(text):
    return re.search(r"DISPATCH PLAN|T #\d+|Filling station D", text[:150])[0]


@pytest.mark.parametrize(("paper", "has_script"), [("A4", True), ("Letter", False)])
def test_each_page_says_whose_it_is_and_of_which_plan(report, open_page, paper, has_script):
    page = open_page(report, java_script_enabled=has_script)
    if has_script:
        page.fill("#find", "T #1")  # Paper shows the whole day all the same.
    pages = printed_pages(page, paper)
    owners = list(map(owner_of, pages))

    assert all("Monday 5 January 2026" in text and "Version 1" in text for text in pages)
    assert [owners.count(truck) for truck in ("T #1", "T #2", "T #4")] == [1, 1, 1]
    assert owners.count("T #3") > 1 and owners.count("Filling station D") > 1
    assert all("on trip 1" in text for text in pages if owner_of(text) == "T #3")
    # A stop and its blanks are never on different pages.
    sheets = (text for text in pages if owner_of(text).startswith("T #"))
    assert all(text.count("Received by") == text.count(" km · leave") > 0 for text in sheets)


def test_no_text_on_a_sheet_is_under_8_points(report, open_page):
    page = open_page(report, width=703)
    page.emulate_media(media="print")

    assert 8 <= page.evaluate(SMALLEST_POINTS) < 10


def test_one_sheet_can_be_printed_alone(tmp_path, open_report):
    page = open_report(publish_road_day(tmp_path))
    page.evaluate("() => { window.print = () => {}; }")  # The PDF stands in for the dialog.
    page.click("#truck-T-2 >> text=Print")

    assert list(map(owner_of, printed_pages(page))) == ["T #2"]
    assert len(printed_pages(page)) == 4


def test_warnings_are_printed_after_the_plan(tmp_path, open_report):
    results = [ContractResult("settings", "keys are known", "warning", ("A setting is odd.",))]
    text = " ".join(printed_pages(open_report(publish_road_day(tmp_path, results=results))))

    assert text.index("The trucks' day") < text.index("A setting is odd.") < text.index("Trip 1 of")
