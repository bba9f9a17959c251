import errno
import os

import fsspec
import pytest
from fsspec.implementations.memory import MemoryFileSystem
from fsspec.registry import _registry

from connectors.mirror.store import Store, folder_named, store_failures_explained
from connectors.settings import MirrorSettings
from connectors.storage import disk
from flows.orchestration import secrets
from models.errors import OutsideFailure

AZURE = "abfs://fuel@account.dfs.core.windows.net/depot"


def lasting_failure(url, options, act=lambda store: store.sizes(["plans"])):
    with pytest.raises(OutsideFailure) as failure, store_failures_explained(url, options):
        act(Store(url, options))
    assert failure.type is OutsideFailure, "A retry would not help."
    return str(failure.value)


@pytest.mark.parametrize(
    ("url", "is_windows", "folder"),
    [
        ("file:///My%20Share", False, "/My Share"),
        ("file:///My Share/#1 at 100%", False, "/My Share/#1 at 100%"),
        ("file:///home/me@depot", False, "/home/me@depot"),
        ("file://localhost/x", False, "/x"),
        ("file://~/x", False, "~/x"),
        ("file://nas/My%20Share", True, "//nas/My Share"),
        ("file:////nas/share", True, "//nas/share"),
        ("file:///C:/x", True, "/C:/x"),
        ("file://C:/x", True, "C:/x"),
    ],
)
def test_a_file_url_names_its_folder(url, is_windows, folder):
    assert folder_named(MirrorSettings(url=url).url, is_windows) == folder


@pytest.mark.parametrize("url", ["file://nas/share", "file:////nas/share"])
def test_another_machines_folder_is_refused_except_on_windows(url):
    with pytest.raises(OutsideFailure, match="nas is read as another machine"):
        folder_named(url, is_windows=False)


def test_a_disk_that_fills_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def write_half(path, content):
        path.write_bytes(content[: len(content) // 2])
        raise OSError(errno.ENOSPC, "No space left on device")

    url = tmp_path.as_uri()
    Store(url, {}).upload("plans/a", b"old")
    monkeypatch.setattr(disk, "write_durably", write_half)
    assert "Free some space" in lasting_failure(url, {}, lambda s: s.upload("plans/a", b"newer"))
    assert {p.name: p.read_bytes() for p in tmp_path.glob("plans/*")} == {"a": b"old"}


def test_the_right_to_read_is_asked_for_by_name(s3):
    s3.failure = lambda method, _: method == "HEAD" and 403
    assert "s3:GetObject" in lasting_failure(f"s3://{s3.root}", {})


@pytest.mark.parametrize(
    ("bucket", "options", "said"),
    [
        ("my bucket", {}, ["my bucket", "Correct the bucket's name"]),
        ("lake", {"profile": "dispatch"}, ["(dispatch)", "AWS_PROFILE"]),
        ("lake", {"kye": "s3cret"}, ["kye", "options"]),
    ],
)
def test_a_mistake_is_named_at_once(s3, bucket, options, said):
    message = lasting_failure(f"s3://{bucket}/fuel", options)
    assert all(words in message for words in said), message
    assert "s3cret" not in message


@pytest.mark.parametrize("has_bundle", [False, True])
def test_an_aws_blocks_client_parameters_are_used(s3, monkeypatch, has_bundle):
    from certifi import where

    parameters = {"verify_cert_path": where()} if has_bundle else {"verify": False}
    parameters |= {"endpoint_url": s3.endpoint, "config": {"user_agent_extra": "depot"}}
    fields = {"region_name": None, "aws_client_parameters": parameters}
    monkeypatch.setattr(secrets, "_fields_of", lambda *_: fields)
    store = Store(f"s3://{s3.root}", secrets.storage_options_in("aws-credentials/lake"))
    store.upload("plans/a", b"new")
    client = store._files.s3
    assert client._endpoint.http_session._verify == (has_bundle and where())
    config = client.meta.config
    assert (config.user_agent_extra, config.connect_timeout) == (
        "depot",
        10,
    )


@pytest.mark.parametrize(
    ("url", "given", "expected"),
    [
        ("gs://lake/fuel", {}, {"NO_GCE_CHECK": "true"}),
        ("gcs://lake/fuel", {"NO_GCE_CHECK": "false"}, {"NO_GCE_CHECK": "false"}),
        (AZURE, {}, {"AZURE_TOKEN_CREDENTIALS": "dev"}),
        (AZURE, {"AZURE_CLIENT_ID": "me"}, {"AZURE_CLIENT_ID": "me"}),
    ],
)
def test_a_clouds_library_is_told_to_ask_no_metadata_host(monkeypatch, url, given, expected):
    seen = []

    class StandIn(MemoryFileSystem):
        def __init__(self, **options):
            super().__init__(**options)
            seen.append(dict(os.environ))

    monkeypatch.setitem(_registry, fsspec.utils.get_protocol(url), StandIn)
    monkeypatch.setattr(os, "environ", dict(given))
    Store(MirrorSettings(url=url).url, {})
    assert seen == [expected]
