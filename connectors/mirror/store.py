"""The place that the copies go to, through fsspec, and what its failures mean."""

import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from mimetypes import guess_type
from posixpath import dirname
from typing import Any

import fsspec

from connectors.masking import masked
from models.errors import FuelrouteError, OutsideFailure, TransientFailure

ATTEMPTS = 3
CONNECT_SECONDS = 10


class Store:
    """Files are named as within the workspace: plans/days/2026-01-05.parquet."""

    def __init__(self, url: str, options: Mapping[str, Any]) -> None:
        self._is_s3 = url.startswith(("s3:", "s3a:"))
        if self._is_s3:
            # Otherwise a missing key sends botocore to a cloud's metadata address, unasked.
            os.environ.setdefault("AWS_EC2_METADATA_DISABLED", "true")
            retries = {"mode": "standard", "total_max_attempts": ATTEMPTS}
            limits = {"retries": retries, "connect_timeout": CONNECT_SECONDS}
            options = {"config_kwargs": limits, **options}
        try:
            self._files, self._root = fsspec.url_to_fs(url, skip_instance_cache=True, **options)
        except (ImportError, ValueError) as error:
            remedy = "Install fuelroute again with [s3]." if self._is_s3 else f"{error}."
            raise OutsideFailure(f"No installed library can write there. {remedy}") from None
        if self._is_s3:
            self._files.retries = 1  # s3fs would repeat each of botocore's attempts five times.

    def sizes(self, folders: Collection[str]) -> dict[str, int]:
        """Of every file in these folders."""
        found = (self._files.find(f"{self._root}/{folder}", detail=True) for folder in folders)
        return {
            path.removeprefix(f"{self._root}/"): about["size"]
            for listing in found
            for path, about in listing.items()
        }

    def upload(self, name: str, content: bytes) -> None:
        path = f"{self._root}/{name}"
        if self._is_s3:
            # A browser shows a page only if the object says that it is one.
            kind = guess_type(name)[0] or "application/octet-stream"
            self._files.pipe_file(path, content, ContentType=kind)
        else:
            self._files.makedirs(dirname(path), exist_ok=True)
            self._files.pipe_file(path, content)

    def remove(self, name: str) -> None:
        with suppress(FileNotFoundError):
            self._files.rm_file(f"{self._root}/{name}")


@contextmanager
def store_failures_explained(url: str, options: Mapping[str, Any]) -> Iterator[None]:
    """Each library has errors of its own, so whatever is not known to last may pass."""
    try:
        yield
    except Exception as error:
        cause = " ".join(masked(str(error) or type(error).__name__, _texts(options)).split())
        kind, remedy = _kind_and_remedy(error)
        raise kind(
            f"The mirror at {url} is not up to date: {cause.rstrip('.')}.{remedy} The workspace's "
            "own plans stand. The next plan, backfill, report or withdraw makes up the difference."
        ) from error


def _kind_and_remedy(error: Exception) -> tuple[type[OutsideFailure], str]:
    if isinstance(error, FuelrouteError):
        return OutsideFailure, ""
    if isinstance(error, PermissionError) or "Credential" in type(error).__name__:
        return OutsideFailure, " Give credentials that may list, write and delete there."
    if isinstance(error, FileNotFoundError):
        return OutsideFailure, " Create the bucket, or correct mirror.url."
    return TransientFailure, ""


def _texts(options: Mapping[str, Any]) -> Iterator[str]:
    """A block's values may all be secrets."""
    for value in options.values():
        if isinstance(value, Mapping):
            yield from _texts(value)
        elif isinstance(value, str):
            yield value
