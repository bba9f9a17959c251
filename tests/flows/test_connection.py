"""Reaching Prefect's server: credentials, the UI's address, proxies and Windows."""

import asyncio
import os
import subprocess
import urllib.request

import httpx
import pytest
from prefect.settings import PREFECT_API_KEY, PREFECT_API_URL, PREFECT_UI_URL, temporary_settings

from flows.orchestration import connection, environment, server_process
from models.steps import Runner
from tests.cli.commands import MONDAY, QUICKLY, fuelroute, road_workspace
from tests.stand_in import stand_in


@pytest.mark.parametrize("command", [("plan", "--date", MONDAY, *QUICKLY), ("serve",)])
@pytest.mark.parametrize(
    ("health_status", "status", "advice"),
    [
        (200, 401, "PREFECT_API_KEY"),
        (401, 401, "PREFECT_API_AUTH_STRING"),
        (200, 403, "PREFECT_API_KEY"),
        (200, 404, "Correct PREFECT_API_URL"),
    ],
)
def test_a_server_that_turns_us_away_says_what_to_correct(
    tmp_path, monkeypatch, command, health_status, status, advice
):
    """Prefect's own server answers /health without credentials."""
    monkeypatch.setattr("signal.signal", lambda *_: None)

    def answer(request):
        return health_status if request.path.endswith("/health") else status, {}

    with (
        stand_in(answer) as server,
        temporary_settings({PREFECT_API_URL: f"{server.url}/api", PREFECT_API_KEY: "s3cret"}),
    ):
        result = fuelroute(road_workspace(tmp_path), *command)
    assert result.exit_code == 1
    assert advice in " ".join(result.stderr.split())
    assert "s3cret" not in result.output


@pytest.mark.parametrize(
    ("settings", "address"),
    [
        ({PREFECT_API_URL: "http://me:s3cret@127.0.0.1:4200/api"}, "http://127.0.0.1:4200"),
        ({PREFECT_UI_URL: "https://example.com/prefect"}, "https://example.com/prefect"),
        (
            {PREFECT_API_URL: "https://api.prefect.cloud/api/accounts/a/workspaces/w"},
            "https://app.prefect.cloud/account/a/workspace/w",
        ),
    ],
)
def test_the_uis_address_is_not_the_apis(settings, address):
    with temporary_settings(settings):
        assert connection.ui_address() == address


def test_on_windows_the_server_gets_a_process_group_of_its_own(monkeypatch):
    class Started(Exception):
        pass

    def popen(_, **options):
        raise Started(options["creationflags"])

    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
    monkeypatch.setattr(subprocess, "Popen", popen)
    with pytest.raises(Started) as started, connection.own_server(0, Runner(), is_temporary=True):
        pass
    assert started.value.args == (0x200,)


@pytest.mark.parametrize("counters", [None, {}, {"events": 7, "actions": 0}])
def test_a_server_still_waits_for_its_queues_if_prefects_counters_change(monkeypatch, counters):
    waits = []

    async def sleep(seconds):
        waits.append(seconds)

    name = "prefect.server.utilities.messaging.memory.METRICS"
    monkeypatch.delattr(name) if counters is None else monkeypatch.setattr(name, counters)
    monkeypatch.setattr(asyncio, "sleep", sleep)
    asyncio.run(server_process._finish_queued_work())
    assert waits == [server_process._BLIND_WAIT_SECONDS]


@pytest.fixture
def system_proxies(monkeypatch):
    """As on Windows and macOS, they count only while no variable speaks of proxies."""
    proxies = {}
    variables = {name: value for name, value in os.environ.items() if "proxy" not in name.lower()}
    monkeypatch.setattr(os, "environ", variables)
    for module in ("httpx._utils", environment.__name__):
        monkeypatch.setattr(
            f"{module}.getproxies", lambda: urllib.request.getproxies_environment() or proxies
        )
    return proxies


@pytest.mark.parametrize("is_in_the_environment", [False, True])
def test_a_proxy_stays_for_all_but_this_machine(system_proxies, is_in_the_environment):
    with stand_in(lambda _: (200, b"proxy")) as proxy, stand_in(lambda _: (200, b"own")) as own:
        if is_in_the_environment:
            os.environ |= {"HTTP_PROXY": proxy.url, "NO_PROXY": "127.0.0.3"}
        else:
            system_proxies["http"] = proxy.url
        environment.set_prefect_defaults(quiet=False)
        assert httpx.get(own.url).text == "own"
        assert httpx.get(own.url.replace("127.0.0.1", "127.0.0.2")).text == "proxy"
    assert ("127.0.0.3" in os.environ["no_proxy"]) == is_in_the_environment
