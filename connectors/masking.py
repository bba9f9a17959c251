"""Keeps credentials out of URLs and of what a server says, and leaves the rest readable."""

import re
from collections.abc import Iterable
from urllib.parse import quote, urlsplit

_SECRET_NAME = re.compile(r"pass|pwd|token|secret|credential|key$", re.IGNORECASE)


def names_a_secret(option: str) -> bool:
    return bool(_SECRET_NAME.search(option))


def masked(text: str, secrets: Iterable[str]) -> str:
    spellings = {each for secret in secrets if secret for each in (secret, quote(secret, safe=""))}
    # Longest first, since one secret may be part of another.
    for spelling in sorted(spellings, key=len, reverse=True):
        text = text.replace(spelling, "***")
    return text


def is_loopback(url: str) -> bool:
    return urlsplit(url).hostname in ("127.0.0.1", "localhost", "::1")


def without_credentials(url: str) -> str:
    """The URL with no user, password or query, where API keys travel."""
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path.rstrip('/')}"


def origin_of(url: str) -> str:
    """Only the scheme, host and port: some services take their key in the path."""
    parts = urlsplit(without_credentials(url))
    return f"{parts.scheme}://{parts.netloc}"
