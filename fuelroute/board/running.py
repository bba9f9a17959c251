"""The board's process: its socket, its warm-up and its way of stopping."""

import errno
import logging
import os
import signal
import socket
from contextlib import suppress
from threading import Thread

import uvicorn

from connectors.workspace import Workspace
from flows.board.desk import Desk
from flows.launch import warm_up
from fuelroute.board.app import create_app
from fuelroute.board.guards import is_loopback
from models.errors import OutsideFailure

# For a publication that is under way when the board is told to stop.
_GRACE_SECONDS = 30
_log = logging.getLogger(__name__)


def run_board(workspace: Workspace, host: str, port: int, password: str | None) -> None:
    """Returns on Ctrl-C or SIGTERM."""
    app = create_app(workspace, host, password)
    desk: Desk = app.state.desk
    warming = Thread(target=_warm_up, daemon=True)
    with suppress(KeyboardInterrupt), _listening_on(host, port) as listener:
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        config = uvicorn.Config(
            app,
            ws="none",
            log_config=None,
            log_level="error",
            server_header=False,
            timeout_graceful_shutdown=_GRACE_SECONDS,
        )
        name = f"[{host}]" if ":" in host else host
        _log.info("The board is at http://%s:%d/ (Ctrl-C stops).", name, listener.getsockname()[1])
        if not is_loopback(host):
            _log.warning("The password and the plans travel unencrypted. Put a TLS proxy in front.")
        warming.start()
        uvicorn.Server(config).run([listener])
    desk.stop()
    _log.info("Stopped.")
    if warming.is_alive():
        # The compiler cannot be interrupted, and can crash if Python shuts down around it.
        os._exit(0)
    desk.wait()


def _listening_on(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise OutsideFailure(
                f"Port {port} is in use, perhaps by another board. Choose another with `port`."
            ) from None
        raise OutsideFailure(
            f"The board cannot listen on port {port} of {host}. "
            "Give an address of this machine with `host`, and a `port` from 1024 up."
        ) from None
    # Connections inherit it. Without it, an answer's body can wait 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _warm_up() -> None:
    try:
        warm_up()
    except Exception:
        _log.exception("The solver could not be made ready.")
