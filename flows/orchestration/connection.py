"""The Prefect server that a run talks to: the configured one, or one of its own on loopback."""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO

import httpx
from prefect.settings import (
    PREFECT_API_URL,
    PREFECT_UI_URL,
    get_current_settings,
    temporary_settings,
)

from connectors.masking import without_credentials
from flows.orchestration.server_process import RECORDING_SECONDS
from models.errors import OutsideFailure
from models.steps import Runner

_SHUTDOWN_SECONDS = 10
_WITHOUT_PREFECT = "With `direct`, plan and backfill need no server."


@contextmanager
def prefect_api(runner: Runner, meanwhile: Callable[[], None] = lambda: None) -> Iterator[None]:
    """`meanwhile` runs while a temporary server starts."""
    settings = get_current_settings()
    ephemeral = settings.server.ephemeral
    if settings.api.url:
        require_answer(settings.api.url)
        runner.run("start up", meanwhile)
        yield
    elif "enabled" in ephemeral.model_fields_set and not ephemeral.enabled:
        raise OutsideFailure(
            "Prefect has no server, and PREFECT_SERVER_EPHEMERAL_ENABLED forbids a temporary one. "
            f"Set PREFECT_API_URL. {_WITHOUT_PREFECT}"
        )
    else:
        with own_server(0, runner, is_temporary=True, meanwhile=meanwhile):
            yield


def is_answering() -> bool:
    return _status_of_the_api() is not None


def require_answer(api_url: str) -> None:
    status = _status_of_the_api()
    if status == httpx.codes.OK:
        return
    if status in (httpx.codes.UNAUTHORIZED, httpx.codes.FORBIDDEN):
        fault = (
            f"refuses these credentials (HTTP {status}). Correct PREFECT_API_KEY for Prefect "
            "Cloud, or PREFECT_API_AUTH_STRING for your own server"
        )
    elif status and httpx.codes.is_client_error(status):
        fault = f"is not found there (HTTP {status}). Correct PREFECT_API_URL"
    else:
        fault = "does not answer. Start it, or correct PREFECT_API_URL"
    raise OutsideFailure(
        f"Prefect's server at {without_credentials(api_url)} {fault}. {_WITHOUT_PREFECT}"
    )


def ui_address() -> str:
    return without_credentials(get_current_settings().ui_url or "")


def _status_of_the_api() -> int | None:
    """Of a real request, since the health check needs no credentials. None if nothing answers."""
    from prefect.client.orchestration import get_client

    with get_client(sync_client=True) as client:
        try:
            if failure := client.api_healthcheck():
                raise failure
            client.read_flows(limit=1)
        except httpx.HTTPStatusError as refusal:
            return refusal.response.status_code
        except httpx.RequestError:
            return None
    return httpx.codes.OK


@contextmanager
def own_server(
    port: int, runner: Runner, *, is_temporary: bool, meanwhile: Callable[[], None] = lambda: None
) -> Iterator[None]:
    """Port 0 is any free one. A temporary server has no scheduler and no UI."""
    kind = "temporary" if is_temporary else "full"
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        # In a session (on Windows, a group) of its own, it outlives Ctrl-C to record the run's end.
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", "flows.orchestration.server_process", str(port), kind],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            text=True,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        try:
            runner.run("start up", meanwhile)
            api_url = runner.run("start Prefect's server", lambda: _api_url_of(server, log))
            ui_url = api_url.removesuffix("/api")
            # Until it is drained, Prefect's sender of events keeps to the last server it used.
            _send_what_is_queued()
            with temporary_settings({PREFECT_API_URL: api_url, PREFECT_UI_URL: ui_url}):
                require_answer(api_url)
                try:
                    yield
                finally:
                    _send_what_is_queued()
        finally:
            _stop(server)


def _api_url_of(server: subprocess.Popen[str], log: IO[str]) -> str:
    for line in server.stdout or ():
        if line.startswith("http://127.0.0.1:"):
            return line.strip()
    log.seek(0)
    causes = [line for line in log.read().splitlines() if line.strip()] or ["it gave no reason"]
    cause = next((line for line in reversed(causes) if "Error" in line), causes[-1])
    raise OutsideFailure(
        f"Prefect's server did not start: {cause.strip().rstrip('.')}. "
        f"Its files are in {get_current_settings().home} (PREFECT_HOME)."
    )


def _send_what_is_queued() -> None:
    """Task runs and logs travel in the background, and would be lost with the server."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    APILogWorker.drain_all(timeout=_SHUTDOWN_SECONDS)
    EventsWorker.drain_all(timeout=_SHUTDOWN_SECONDS)


def _stop(server: subprocess.Popen[str]) -> None:
    with suppress(subprocess.TimeoutExpired):
        server.communicate(timeout=RECORDING_SECONDS + _SHUTDOWN_SECONDS)
    server.kill()
    server.wait()
