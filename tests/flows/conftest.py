"""One real Prefect server for all these tests: the one that `fuelroute serve` starts."""

import atexit
import json
import os
import shutil
import tempfile
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace
from typing import NamedTuple

import psutil
import pytest

from flows.orchestration.environment import set_prefect_defaults
from tests.cli.commands import eventually, road_workspace, start
from tests.stand_in import free_port, stand_in

# Prefect reads these as it is imported. A developer's own home and server stay untouched.
for name in [name for name in os.environ if name.startswith("PREFECT_")]:
    del os.environ[name]
os.environ["PREFECT_HOME"] = tempfile.mkdtemp(prefix="fuelroute-prefect-")
atexit.register(shutil.rmtree, os.environ["PREFECT_HOME"], ignore_errors=True)
set_prefect_defaults(quiet=False)

# Once a year, so that no run comes due by itself.
SERVED_SETTINGS = 'timezone = "Europe/Rome"\n[schedule]\ncron = "30 23 28 3 *"\n'


class Served(NamedTuple):
    root: object
    api_url: str
    log: object


_servers = ExitStack()


@pytest.hookimpl(trylast=True)
def pytest_runtest_teardown(item, nextitem):
    """An idle server polls, which would slow every test that comes after this folder's."""
    if nextitem and nextitem.path.parent != item.path.parent:
        _servers.close()


@pytest.fixture(scope="session")
def served(tmp_path_factory):
    with _servers:
        yield _servers.enter_context(_serving(tmp_path_factory.mktemp("serve")))


@contextmanager
def _serving(folder):
    port = free_port()
    root = road_workspace(folder / "depot.one", SERVED_SETTINGS)
    log, environment = folder / "serve.log", os.environ | {"PREFECT_RUNNER_POLL_FREQUENCY": "1"}
    with log.open("w") as output:
        process = start(root, "serve", "--port", port, stdout=output, env=environment)
    try:
        eventually(lambda: "Ctrl-C stops" in log.read_text() or process.poll() is not None)
        assert process.poll() is None, log.read_text()
        yield Served(root, f"http://127.0.0.1:{port}/api", log)
        children = psutil.Process(process.pid).children(recursive=True)
        process.terminate()
        assert process.wait(120) == 0
        assert not psutil.wait_procs(children, 30)[1], "serve left a process behind"
        assert "Traceback" not in log.read_text()
    finally:
        process.kill()
        process.wait()


@pytest.fixture
def api(served, monkeypatch):
    """A client of the server, which is also the configured one here and in child processes."""
    from prefect import get_client
    from prefect.settings import PREFECT_API_URL, temporary_settings

    monkeypatch.setenv("PREFECT_API_URL", served.api_url)
    with (
        temporary_settings({PREFECT_API_URL: served.api_url}),
        get_client(sync_client=True) as client,
    ):
        yield client


@pytest.fixture
def webhook():
    """Keeps the JSON posted to it, and answers with `status`."""
    hook = SimpleNamespace(posts=[], status=200)

    def answer(request):
        hook.posts.append(json.loads(request.body))
        return hook.status, b""

    with stand_in(answer) as server:
        hook.url = f"{server.url}/s3cret-token"
        hook.settings = f'[notifications]\nwebhook_url = "{hook.url}"\n'
        yield hook
