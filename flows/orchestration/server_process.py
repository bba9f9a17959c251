"""Prefect's server on loopback, as a program that lives as long as its standard input is open.

    python -m flows.orchestration.server_process PORT (full|temporary)

It prints its API's URL once it is ready. Unlike Prefect's own embedded server, it cannot outlive
a parent that is killed, and two of them can start at once on a new home.
"""

import asyncio
import gc
import os
import socket
import sys
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

import uvicorn
from filelock import FileLock

from flows.orchestration.environment import NO_TELEMETRY, set_defaults

RECORDING_SECONDS = 30
_BLIND_WAIT_SECONDS = 3
_LOCK_TIMEOUT_SECONDS = 600
_POLL_SECONDS = 0.02
# Registering every type of block takes seconds, and only the UI needs it. Prefect must not note it
# as done, or a full server on the same home would skip it too.
_NO_BLOCK_CATALOGUE = {
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
}


class _Server(uvicorn.Server):
    api_url: str
    is_using_database = False

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        from prefect.settings import get_current_settings

        home = get_current_settings().home
        home.mkdir(parents=True, exist_ok=True)
        # Starting up migrates the home's database, which two servers must not do at once.
        with FileLock(home / "fuelroute-startup.lock", timeout=_LOCK_TIMEOUT_SECONDS):
            self.is_using_database = True
            await super().startup(sockets)
        gc.freeze()
        gc.enable()
        if self.started and not self.should_exit:
            print(self.api_url, flush=True)
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    def exit_with_parent(self) -> None:
        while os.read(sys.stdin.fileno(), 1024):
            pass
        if not self.is_using_database:
            os._exit(0)
        self.should_exit = True


def _create_app(is_temporary: bool) -> Any:
    from prefect.server.api import server

    app = server.create_app(ephemeral=is_temporary, final=True)
    services = app.router.lifespan_context

    @asynccontextmanager
    async def lifespan(app: Any) -> AsyncIterator[None]:
        async with services(app):
            yield
            await _finish_queued_work()

    app.router.lifespan_context = lifespan
    return app


async def _finish_queued_work() -> None:
    """Prefect's services drop the task runs and triggers' actions still queued when they stop.

    Only a private counter tells when the queues are empty. Without it, they get a fixed time.
    """
    try:
        from prefect.server.utilities.messaging.memory import METRICS

        queues = METRICS["events"], METRICS["actions"]
        async with asyncio.timeout(RECORDING_SECONDS):
            while any(queue["consumed"] < queue["published"] for queue in queues):
                await asyncio.sleep(_POLL_SECONDS)
    except TimeoutError:
        pass
    except (ImportError, LookupError, TypeError):
        await asyncio.sleep(_BLIND_WAIT_SECONDS)


def main(port: int, is_temporary: bool) -> None:
    gc.disable()
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        sys.exit(f"port {port} cannot be used ({os.strerror(error.errno or 0)}); try `port`")
    api_url = f"http://127.0.0.1:{listener.getsockname()[1]}/api"
    os.environ |= {"PREFECT_API_URL": api_url, "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "0"}
    set_defaults(NO_TELEMETRY | (_NO_BLOCK_CATALOGUE if is_temporary else {}))
    config = uvicorn.Config(
        lambda: _create_app(is_temporary),
        factory=True,
        lifespan="on",
        log_level="error",
        timeout_graceful_shutdown=3,
    )
    server = _Server(config)
    server.api_url = api_url
    threading.Thread(target=server.exit_with_parent, daemon=True).start()
    server.run([listener])
    # Its services have saved their work; tearing the interpreter down would take seconds more.
    os._exit(0 if server.started else 1)


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2] == "temporary")
