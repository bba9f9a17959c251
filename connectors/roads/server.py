"""JSON requests to a configured server, with retries, and with no credentials in any message."""

import hashlib
import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any
from urllib.parse import parse_qsl, unquote, urlsplit

import httpx
from tenacity import RetryCallState, Retrying, retry_if_exception_type, stop_after_attempt

from connectors.masking import is_loopback, masked, names_a_secret, origin_of, without_credentials
from models.errors import OutsideFailure, TransientFailure

ATTEMPTS = 3
FIRST_WAIT_SECONDS = 1.0
LONGEST_WAIT_SECONDS = 60
TIMEOUT = httpx.Timeout(120, connect=10)
USER_AGENT = "fuelroute"
_PASSING_STATUSES = (408, 429, 500, 502, 503, 504)
# Any part of a URL may be a key, except one as short as "v1", "en" or "true".
_SHORTEST_KEY = 5


class Rejected(OutsideFailure):
    """The server will not do as it was asked. `code` is its own for why, or the HTTP status."""

    def __init__(self, message: str, code: str | int | None = None) -> None:
        super().__init__(message)
        self.code = code


class _Unavailable(Exception):
    def __init__(self, cause: str, retry_after: str = "") -> None:
        super().__init__(cause)
        self.wait_seconds = int(retry_after) if retry_after.isdecimal() else 0


class Server:
    """`role` is "router" or "geocoder", and `section` is where fuelroute.toml names it."""

    def __init__(self, url: str, role: str, section: str, least_wait_seconds: float = 0) -> None:
        parts = urlsplit(url)
        self.url = without_credentials(url)
        self._name = f"The {role} at {origin_of(url)}"
        self._setting = f"url and provider under [{section}] in fuelroute.toml"
        self._least_wait_seconds = least_wait_seconds
        self._query = dict(parse_qsl(parts.query))
        login = (unquote(parts.username or ""), unquote(parts.password or ""))
        self._path = parts.path.strip("/")
        pieces = (*self._path.split("/"), login[0], *self._query.values())
        self._secrets = [
            login[1],
            *(value for name, value in self._query.items() if names_a_secret(name)),
            *(piece for piece in pieces if len(piece) >= _SHORTEST_KEY),
        ]
        self.warnings: list[str] = []
        self._client = httpx.Client(
            auth=login if any(login) else None,
            headers={"User-Agent": USER_AGENT},
            timeout=TIMEOUT,
            # A company proxy cannot reach this machine's own servers.
            trust_env=not is_loopback(url),
        )

    @contextmanager
    def talking(self) -> Iterator[None]:
        """Closes the connection afterwards, and explains a reply that has the wrong shape."""
        request_log = logging.getLogger("httpx")
        request_log.addFilter(self._keeps_secrets)
        try:
            with self._client:
                yield
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            raise OutsideFailure(
                f"{self._name} gave a reply that cannot be understood. Check {self._setting}."
            ) from error
        finally:
            request_log.removeFilter(self._keeps_secrets)

    def get(self, path: str, query: Mapping[str, str]) -> Any:
        return self._ask("GET", path, query, None)

    def post(self, path: str, body: Mapping[str, Any]) -> Any:
        return self._ask("POST", path, {}, body)

    def note_warning(self, said: str) -> str:
        """Keeps each of the server's warnings once, and returns it as it will be shown."""
        warning = f"{self._name} warns: {self._quoted(said)}."
        if warning not in self.warnings:
            self.warnings.append(warning)
        return warning

    def _ask(self, method: str, path: str, query: Mapping[str, str], body: Any) -> Any:
        url = httpx.URL(self.url + path, params={**self._query, **query})
        retrying = Retrying(
            retry=retry_if_exception_type(_Unavailable),
            stop=stop_after_attempt(ATTEMPTS),
            wait=self._wait_seconds,
            reraise=True,
        )
        try:
            reply = retrying(self._send, method, url, body)
        except _Unavailable as cause:
            raise TransientFailure(
                f"{self._name} failed {ATTEMPTS} times: {self._quoted(str(cause))}. "
                f"Check that it is running, and check {self._setting}."
            ) from None
        if not reply.is_success:
            raise self._rejection(reply)
        return reply.json()

    def _send(self, method: str, url: httpx.URL, body: Any) -> httpx.Response:
        try:
            reply = self._client.request(method, url, json=body)
        except httpx.RequestError as error:
            raise _Unavailable(str(error).rstrip(".") or type(error).__name__) from None
        if reply.status_code in _PASSING_STATUSES:
            raise _Unavailable(_status_of(reply), reply.headers.get("Retry-After", ""))
        return reply

    def _wait_seconds(self, state: RetryCallState) -> float:
        asked = getattr(state.outcome and state.outcome.exception(), "wait_seconds", 0)
        doubling = FIRST_WAIT_SECONDS * 2 ** (state.attempt_number - 1)
        return min(max(asked, doubling, self._least_wait_seconds), LONGEST_WAIT_SECONDS)

    def _rejection(self, reply: httpx.Response) -> Rejected:
        try:
            body = dict(reply.json())
        except (TypeError, ValueError):
            body = {}
        said = str(body.get("message") or body.get("error") or _status_of(reply))
        code = body.get("code") or body.get("error_code") or reply.status_code
        message = f"{self._name} refused a request: {self._quoted(said)}. Check {self._setting}."
        return Rejected(message, code)

    def _keeps_secrets(self, record: logging.LogRecord) -> bool:
        """httpx logs each URL whole, API key and all."""
        marks = [self._path, *(f"{name}=" for name in self._query)]
        return not any(mark and mark in record.getMessage() for mark in marks)

    def _quoted(self, said: str) -> str:
        return masked(said, self._secrets)[:200].rstrip(".")


def cache_name(url: str) -> str:
    """Tells servers apart in the cache, without keeping their paths."""
    path = urlsplit(without_credentials(url)).path
    return f"{origin_of(url)} {hashlib.sha256(path.encode()).hexdigest()[:16]}"


def _status_of(reply: httpx.Response) -> str:
    return f"HTTP {reply.status_code} {httpx.codes.get_reason_phrase(reply.status_code)}".strip()
