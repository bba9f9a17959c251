"""Anything that goes wrong in a request, as a status and plain sentences."""

import logging
import re
from json import JSONDecodeError

from pydantic import ValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from connectors.display.messages import in_units
from connectors.display.units import Units
from flows.failures import explained
from models.errors import Cancelled, FuelrouteError, InputRefused, OutsideFailure

_STATUSES = {InputRefused: 422, Cancelled: 409, OutsideFailure: 503}
_UNREADABLE = (JSONDecodeError, UnicodeDecodeError, ValidationError, ClientDisconnect)
# What the board calls the options that messages name between backticks.
_OPTIONS = {
    "allow_partial": '"leave orders unserved"',
    "time_limit_seconds": "the time to search",
    "at": "a time of day",
    "late": "Late truck",
    "without": "Breakdown",
}
_log = logging.getLogger(__name__)


def for_the_screen(message: str, units: Units) -> str:
    """In display units, and naming no parameter or flag."""
    return re.sub(r"`(\w+)`", lambda name: _OPTIONS.get(name[1], name[1]), in_units(message, units))


def with_plain_failures(app: ASGIApp, units: Units) -> ASGIApp:
    async def answering(scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await app(scope, receive, send)
        except Exception as error:
            if scope["type"] != "http":
                raise
            await _answer_to(error, Request(scope), units)(scope, receive, send)

    return answering


def _answer_to(error: Exception, request: Request, units: Units) -> Response:
    if isinstance(error, HTTPException):
        return PlainTextResponse(error.detail, error.status_code, error.headers)
    asked = request.method, request.scope["path"]
    if isinstance(error, _UNREADABLE):
        _log.warning("%s %s could not be read: %s", *asked, error)
        return PlainTextResponse("The board could not read that request. Reload the page.", 400)
    if not isinstance(error, FuelrouteError | OSError | MemoryError):
        _log.error("%s %s failed.", *asked, exc_info=error)
        return PlainTextResponse("Something went wrong. The board's log has the details.", 500)
    failure = explained(error)
    status = next((code for kind, code in _STATUSES.items() if isinstance(failure, kind)), 500)
    if status >= 500:
        _log.error("%s %s failed: %s", *asked, " ".join(failure.messages))
    said = "\n".join(for_the_screen(message, units) for message in failure.messages)
    return PlainTextResponse(said.encode(errors="replace"), status)
