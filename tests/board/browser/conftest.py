import shutil
from contextlib import ExitStack, closing

import pytest
from playwright.sync_api import expect

from flows.board import solving
from flows.launch import warm_up
from tests.board.browser.dispatcher import Dispatcher
from tests.board.browser.road import Server, published_workspace
from tests.chromium import browser  # noqa: F401
from tests.flows.board.desks import SUNDAY_NOON, set_clock

# Only a failing test waits this long.
PATIENCE_MS = 120_000
LAPTOP = {"width": 1366, "height": 768}
# A wrong password and a refusal are answers. Any other failure is a fault.
REFUSALS = (401, 422)

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def _published_roots():
    return []


@pytest.fixture
def root(tmp_path, monkeypatch, _published_roots):
    """It is Sunday, and Monday is published."""
    set_clock(monkeypatch, SUNDAY_NOON)
    if not _published_roots:
        warm_up()
        _published_roots.append(published_workspace(tmp_path / "original"))
    return shutil.copytree(_published_roots[0], tmp_path / "copy")


@pytest.fixture
def server(root):
    with closing(Server(root)) as running:
        yield running


@pytest.fixture
def sit_down(browser, server):  # noqa: F811
    """Gives a dispatcher with a browser of their own. The test fails if any of its pages logs,
    throws, breaks its security policy, opens an alert or asks another host for anything.
    """
    incidents = []

    def dispatcher(address=server.address, viewport=LAPTOP, **options):
        context = contexts.enter_context(browser.new_context(viewport=viewport, **options))
        context.set_default_timeout(PATIENCE_MS)
        _watch(context, address, incidents.append)
        return Dispatcher(context.new_page(), address)

    with ExitStack() as contexts:
        yield dispatcher
    assert incidents == []


@pytest.fixture
def ann(sit_down):
    return sit_down().open()


@pytest.fixture
def endless_search(monkeypatch):
    """The day is so small that it is solved at once. This keeps the solver busy until Stop."""
    propose = solving.propose

    def until_stopped(snapshot, options, stop):
        proposal = propose(snapshot, options)
        stop.wait()
        return proposal

    monkeypatch.setattr(solving, "propose", until_stopped)


def _watch(context, address, report):
    def on_request(request):
        if not request.url.startswith((address, "data:")):
            report(request.url)

    def on_response(response):
        if response.status >= 400 and response.status not in REFUSALS:
            report(f"{response.status} from {response.url}")

    def on_console(message):
        # Chromium logs each refusal and each lost request.
        if not message.text.startswith("Failed to load resource"):
            report(message.text)

    context.on("request", on_request)
    context.on("response", on_response)
    context.on("console", on_console)
    context.on("weberror", lambda thrown: report(thrown.error.message))
    context.on("dialog", lambda alert: (report(alert.message), alert.dismiss()))
