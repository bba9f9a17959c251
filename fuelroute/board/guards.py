"""What every request must pass before a route sees it, and what every answer carries."""

from collections.abc import Mapping
from ipaddress import ip_address
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fuelroute.board.login import PASSWORD_VARIABLE, Login

MAX_BODY_BYTES = 2_000_000
_HEADERS = {
    "content-security-policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'self'; "
    "frame-ancestors 'none'",
    "x-content-type-options": "nosniff",
    "cross-origin-resource-policy": "same-origin",
    "referrer-policy": "same-origin",
    "cache-control": "no-cache, private",
}
_SIGNS_OF_A_PROXY = ("forwarded", "x-forwarded-for", "x-forwarded-host")


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def with_safe_headers(app: ASGIApp) -> ASGIApp:
    async def answering(scope: Scope, receive: Receive, send: Send) -> None:
        await app(scope, receive, _adding(_HEADERS, send))

    return answering


def guarded(app: ASGIApp, login: Login | None) -> ASGIApp:
    """With a password, any Host will do: a browser keeps it for the name that it was typed for,
    so a site that points its own name at this machine is not signed in.
    """

    async def checking(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await app(scope, receive, send)
        request = Request(scope, receive)
        if request.method not in ("GET", "HEAD"):
            _require_own_origin(request.headers)
        if login:
            send = _adding(login.admit(request), send)
        else:
            _require_this_machine(request.headers)
        return await app(scope, _replaying(await _body_of(request), receive), send)

    return checking


def _require_this_machine(headers: Headers) -> None:
    try:
        host = urlsplit(f"//{headers.get('host', '')}").hostname or ""
    except ValueError:
        host = ""
    if not is_loopback(host) or any(name in headers for name in _SIGNS_OF_A_PROXY):
        raise HTTPException(
            403,
            "This board has no password, so it answers only at localhost or 127.0.0.1. "
            f"For another name or a proxy, start it with {PASSWORD_VARIABLE} set.",
        )


def _require_own_origin(headers: Headers) -> None:
    """A browser sends Origin with every change. The scheme is not compared, as a proxy ends TLS."""
    origin = headers.get("origin")
    if origin is not None and origin.lower().partition("://")[2] != headers.get("host", "").lower():
        raise HTTPException(
            403,
            "Only the board's own page may change anything. "
            "If this is that page, have the proxy pass the Host header on as it is.",
        )


async def _body_of(request: Request) -> bytes:
    """Counted as it comes, since a chunked request declares no length."""
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > MAX_BODY_BYTES:
            raise HTTPException(413, f"The request is over {MAX_BODY_BYTES / 1e6:g} MB.")
    # Another site's form cannot send this type.
    if body and request.headers.get("content-type", "").partition(";")[0] != "application/json":
        raise HTTPException(415, "The board takes only application/json.")
    return bytes(body)


def _replaying(body: bytes, receive: Receive) -> Receive:
    unread: list[Message] = [{"type": "http.request", "body": body}]

    async def replay() -> Message:
        return unread.pop() if unread else await receive()

    return replay


def _adding(defaults: Mapping[str, str], send: Send) -> Send:
    async def sending(message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            for name, value in defaults.items():
                headers.setdefault(name, value)
        await send(message)

    return sending
