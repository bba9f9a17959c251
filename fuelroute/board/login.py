"""The board's one password, which the browser asks for itself (HTTP Basic)."""

import base64
import hashlib
import logging
import secrets
import time
from collections.abc import Callable

from starlette.exceptions import HTTPException
from starlette.requests import Request

PASSWORD_VARIABLE = "FUELROUTE_BOARD_PASSWORD"
FREE_GUESSES = 5
SECONDS_PER_GUESS = 5
_COOKIE = "fuelroute_board"
_log = logging.getLogger(__name__)


class Login:
    """Guesses are rationed for each address. A browser that has given the password gets a cookie,
    which skips the ration, so a guesser at the dispatchers' own address cannot lock them out.
    """

    def __init__(self, password: str, clock: Callable[[], float] = time.monotonic) -> None:
        self._password = password.encode(errors="surrogateescape")
        self._token = secrets.token_urlsafe()
        self._clock = clock
        # When each address's wrong guesses will all have been waited out.
        self._cleared_at: dict[str, float] = {}

    def admit(self, request: Request) -> dict[str, str]:
        """Returns the headers to add to the answer, or raises."""
        if _is_same(request.cookies.get(_COOKIE, "").encode(), self._token.encode()):
            return {}
        guess = _password_in(request.headers.get("authorization", ""))
        if guess is None or not self._is_right(
            guess, request.client.host if request.client else ""
        ):
            raise HTTPException(
                401,
                "Sign in with the board's password, under any user name.",
                {"www-authenticate": 'Basic realm="fuelroute", charset="UTF-8"'},
            )
        # With no Path, the browser keeps the cookie to the proxy's path.
        secure = "; Secure" if request.scope["scheme"] == "https" else ""
        return {"set-cookie": f"{_COOKIE}={self._token}; HttpOnly; SameSite=Strict{secure}"}

    def _is_right(self, guess: bytes, address: str) -> bool:
        now = self._clock()
        self._cleared_at = {other: at for other, at in self._cleared_at.items() if at > now}
        cleared_at = self._cleared_at.get(address, now)
        if cleared_at - now > (FREE_GUESSES - 1) * SECONDS_PER_GUESS:
            raise HTTPException(
                429,
                f"Too many wrong passwords. Wait {SECONDS_PER_GUESS} seconds, and reload.",
                {"retry-after": str(SECONDS_PER_GUESS)},
            )
        if _is_same(guess, self._password):
            return True
        self._cleared_at[address] = cleared_at + SECONDS_PER_GUESS
        _log.warning("Wrong password from %s.", address)
        return False


def _password_in(authorization: str) -> bytes | None:
    scheme, _, credentials = authorization.partition(" ")
    try:
        name_and_password = base64.b64decode(credentials)
    except ValueError:
        return None
    return name_and_password.partition(b":")[2] if scheme.lower() == "basic" else None


def _is_same(given: bytes, secret: bytes) -> bool:
    """By their digests, so that the time does not tell the secret's length either."""
    return secrets.compare_digest(hashlib.sha256(given).digest(), hashlib.sha256(secret).digest())
