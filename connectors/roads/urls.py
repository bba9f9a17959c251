"""A server's URL: where it leads, and the parts that may be shown or stored."""

import hashlib
from urllib.parse import urlsplit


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


def cache_name(url: str) -> str:
    """Tells servers apart in the cache, without keeping their paths."""
    path = urlsplit(without_credentials(url)).path
    return f"{origin_of(url)} {hashlib.sha256(path.encode()).hexdigest()[:16]}"
