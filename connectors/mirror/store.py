"""The place that the copies go to, through fsspec, and what its failures mean."""

import errno
import os
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from mimetypes import guess_type
from pathlib import Path
from posixpath import dirname
from typing import Any
from urllib.parse import unquote

import fsspec

from connectors.masking import masked
from connectors.storage.disk import replace_durably
from models.errors import FuelrouteError, OutsideFailure, TransientFailure

ATTEMPTS = 3
CONNECT_SECONDS = 10
UPLOADS_AT_ONCE = 8

_S3 = ("s3:", "s3a:")
_FOLDER = ("file:", "local:")
# s3fs asks for an empty prefix as if it were an object.
_S3_RIGHTS = "s3:ListBucket, s3:GetObject, s3:PutObject and s3:DeleteObject"
# By name, since botocore may not be installed.
_REMEDIES = {
    "ParamValidationError": "Correct the bucket's name in mirror.url.",
    "ProfileNotFound": "Add it to AWS's config file, or correct AWS_PROFILE or the block.",
    "ConfigParseError": "Correct that file.",
    "SSLError": "Name the server's certificate authority in AWS_CA_BUNDLE or the block.",
}
_NOT_SECRET = ("profile", "region_name", "verify", "addressing_style", "mode")


class Store:
    """Files are named as within the workspace: plans/days/2026-01-05.parquet."""

    def __init__(self, url: str, options: Mapping[str, Any]) -> None:
        self._is_s3, self._is_folder = url.startswith(_S3), url.startswith(_FOLDER)
        # A folder has one draft at a time.
        self.uploads_at_once = 1 if self._is_folder else UPLOADS_AT_ONCE
        _forbid_metadata_hosts(url)
        if self._is_s3:
            retries = {"mode": "standard", "total_max_attempts": ATTEMPTS}
            limits = {"retries": retries, "connect_timeout": CONNECT_SECONDS}
            options = {**options, "config_kwargs": limits | options.get("config_kwargs", {})}
        place = folder_named(url) if self._is_folder else url
        try:
            fsspec.get_filesystem_class(url.partition(":")[0])
        except (ImportError, ValueError) as error:
            remedy = "Install fuelroute again with [s3]." if self._is_s3 else f"{error}."
            raise OutsideFailure(f"No installed library can write there. {remedy}") from None
        self._files, self._root = fsspec.url_to_fs(place, skip_instance_cache=True, **options)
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
        elif self._is_folder:
            replace_durably(Path(path), content)
        else:
            self._files.makedirs(dirname(path), exist_ok=True)
            self._files.pipe_file(path, content)

    def remove(self, name: str) -> None:
        with suppress(FileNotFoundError):
            self._files.rm_file(f"{self._root}/{name}")


def folder_named(url: str, is_windows: bool = os.name == "nt") -> str:
    """fsspec would keep a file URL's %20, and take its host for a folder within the current one."""
    path = re.sub(r"(?i)^localhost(?=/)", "", unquote(url.partition("://")[2]))
    if re.match(r"/(?!/)|~", path) or (is_windows and re.match("[A-Za-z]:", path)):
        return path
    if is_windows:
        return f"//{path.lstrip('/')}"
    raise OutsideFailure(
        f"{path.lstrip('/').partition('/')[0]} is read as another machine. In mirror.url, give "
        "a folder of this one, or a mounted share, with three slashes: file:///mnt/share"
    )


def _forbid_metadata_hosts(url: str) -> None:
    """With no key, each cloud's library asks its metadata host for one, unless a variable says no.

    A variable that the user has set stays as it is.
    """
    if url.startswith(_S3):
        os.environ.setdefault("AWS_EC2_METADATA_DISABLED", "true")
    elif url.startswith(("gs:", "gcs:")):
        os.environ.setdefault("NO_GCE_CHECK", "true")
    elif url.startswith(("abfs:", "abfss:", "az:")) and "AZURE_CLIENT_ID" not in os.environ:
        os.environ.setdefault("AZURE_TOKEN_CREDENTIALS", "dev")


@contextmanager
def store_failures_explained(url: str, options: Mapping[str, Any]) -> Iterator[None]:
    """Each library has errors of its own, so whatever is not known to last may pass."""
    try:
        yield
    except Exception as error:
        cause = " ".join(masked(str(error) or type(error).__name__, _secrets(options)).split())
        remedy = _remedy(error, url)
        kind = OutsideFailure if remedy or isinstance(error, FuelrouteError) else TransientFailure
        fault = f"The mirror at {url} is not up to date: {cause.rstrip('.')}. {remedy}"
        raise kind(
            f"{fault.rstrip()} The workspace's own plans stand. "
            "The next plan, backfill, report or withdraw makes up the difference."
        ) from error


def _remedy(error: Exception, url: str) -> str:
    """Empty unless the failure is known to last."""
    name = type(error).__name__
    if isinstance(error, PermissionError) or "Credential" in name:
        rights = f": {_S3_RIGHTS}" if url.startswith(_S3) else ""
        return f"Give credentials that may list, read, write and delete there{rights}."
    if isinstance(error, FileNotFoundError):
        return "Create the bucket, or correct mirror.url."
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "Free some space there."
    if isinstance(error, ValueError | TypeError | NotADirectoryError | FileExistsError):
        return "Correct mirror.url, or the options that come with its credentials."
    return _REMEDIES.get(name, "")


def _secrets(options: Mapping[str, Any]) -> Iterator[str]:
    """Any of a block's values may be one."""
    for name, value in options.items():
        if isinstance(value, Mapping):
            yield from _secrets(value)
        elif isinstance(value, str) and name not in _NOT_SECRET:
            yield value
