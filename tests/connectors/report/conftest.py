import pytest

from connectors.report.writing import write_report
from tests.chromium import browser  # noqa: F401
from tests.days import MONDAY


@pytest.fixture
def open_page(browser):  # noqa: F811
    """Opens a file. The test fails if the page logs, throws, opens a dialog or fetches anything."""
    pages, incidents = [], []

    def open_file(path, width=1200, **options):
        page = browser.new_page(viewport={"width": width, "height": 900}, **options)
        pages.append(page)

        def on_request(request):
            if request.url != path.as_uri() and not request.url.startswith("data:"):
                incidents.append(request.url)

        page.on("request", on_request)
        page.on("console", lambda message: incidents.append(message.text))
        page.on("pageerror", lambda error: incidents.append(error.message))
        page.on("dialog", lambda dialog: (incidents.append(dialog.message), dialog.dismiss()))
        page.goto(path.as_uri())
        return page

    yield open_file
    for page in pages:
        page.close()
    assert incidents == []


@pytest.fixture
def open_report(open_page):
    return lambda workspace, **options: open_page(write_report(workspace, MONDAY).page, **options)
