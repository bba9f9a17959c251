import sys

import pyarrow.parquet as pq
import pytest

from connectors.settings import read_settings
from models.errors import InputRefused
from tests.cli.commands import (
    MONDAY,
    QUICKLY,
    fuelroute,
    plan,
    published_days,
    road_workspace,
    write_orders,
)
from tests.s3_server import SECRET, mirrored

pytestmark = pytest.mark.slow

TUESDAY = "2026-01-06"
DAYS_FILE = f"plans/days/{MONDAY}.parquet"


@pytest.fixture
def root(tmp_path, s3):
    return road_workspace(tmp_path, s3.settings, days=(MONDAY, TUESDAY))


def local(root):
    paths = (path for folder in ("plans", "reports") for path in (root / folder).rglob("*"))
    return {p.relative_to(root).as_posix(): p.read_bytes() for p in paths if p.is_file()}


def said(result):
    return " ".join(result.stderr.split())


def test_the_mirror_follows_each_plan_with_days_last(root, s3):
    assert plan(root).exit_code == 0
    assert mirrored(s3) == local(root)
    assert s3.writes[-1] == ("PUT", DAYS_FILE)

    s3.writes.clear()
    write_orders(root, TUESDAY, ["S10,diesel,4000"])
    plan(root, day=TUESDAY)
    assert not [name for _, name in s3.writes if MONDAY in name]
    days = pq.read_table(f"{s3.root}/plans/days", filesystem=s3.files)
    assert days["total_cost"].to_pylist() == [160, 120]
    assert not any(SECRET.encode() in p.read_bytes() for p in root.rglob("*") if p.is_file())


def test_a_refusal_page_comes_and_goes(root, s3):
    write_orders(root, MONDAY, ["S99,diesel,1000"])
    assert plan(root).exit_code == 3
    assert f"reports/{MONDAY}/refused.html" in mirrored(s3)
    write_orders(root, MONDAY)
    plan(root)
    assert mirrored(s3) == local(root)


def test_a_withdrawn_day_goes_with_days_first_and_nothing_else_is_touched(root, s3):
    others = ["plans/days/2020-01-01.parquet", f"reports/{MONDAY}/notes.txt", "plans/README"]
    for name in others:
        s3.files.open_output_stream(f"{s3.root}/{name}").close()
    plan(root)
    s3.writes.clear()
    (root / "history" / "mirrored.json").unlink()
    assert fuelroute(root, "withdraw", "--date", MONDAY).exit_code == 0
    assert s3.writes[0] == ("DELETE", DAYS_FILE)
    assert set(mirrored(s3)) == {*others, "reports/index.html"}


def test_an_upload_that_fails_once_is_tried_again(root, s3):
    statuses = iter([500])
    s3.failure = lambda _, name: name == DAYS_FILE and next(statuses, None)
    assert plan(root).exit_code == 0
    assert (next(statuses, None), mirrored(s3)) == (None, local(root))


def test_a_failed_upload_is_loud_leaves_the_plan_and_is_made_up(root, s3):
    s3.failure = lambda _, name: name.startswith("plans/stops/") and 500
    result = plan(root)
    assert (result.exit_code, published_days(root)) == (1, [MONDAY])
    assert "the plan is published" in result.stdout
    assert f"The mirror at s3://{s3.root} is not up to date" in said(result)
    assert DAYS_FILE not in mirrored(s3)

    s3.failure = lambda *_: None
    assert plan(root, day=TUESDAY).exit_code == 0
    assert mirrored(s3) == local(root)


def test_a_backfill_and_a_report_update_the_mirror_too(root, s3):
    s3.failure = lambda method, _: method == "PUT" and 403
    span = "--from", MONDAY, "--to", TUESDAY, "--workers", 1
    result = fuelroute(root, "backfill", *span, "--direct", *QUICKLY)
    assert (result.exit_code, published_days(root)) == (1, [MONDAY, TUESDAY])
    assert "s3:ListBucket, s3:GetObject, s3:PutObject and s3:DeleteObject" in said(result)

    s3.failure = lambda *_: None
    (root / DAYS_FILE).unlink()
    for _ in range(2):
        assert fuelroute(root, "report", "--date", MONDAY).exit_code == 0
        assert DAYS_FILE in mirrored(s3) == local(root)
        s3.files.delete_file(f"{s3.root}/{DAYS_FILE}")


def test_missing_credentials_are_not_sought_at_a_metadata_address(root, s3, monkeypatch):
    for name in ("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_EC2_METADATA_DISABLED"):
        monkeypatch.delenv(name)
    s3.paths.clear()  # The test's own server stands in for that address.
    assert "Give credentials" in said(plan(root))
    assert s3.paths == []


def test_a_missing_bucket_or_library_is_named(tmp_path, s3, monkeypatch):
    road_workspace(tmp_path, '[mirror]\nurl = "s3://no-such-bucket/fuel"')
    assert "Create the bucket" in said(plan(tmp_path))
    monkeypatch.setitem(sys.modules, "s3fs", None)
    monkeypatch.delitem(sys.modules["fsspec.registry"]._registry, "s3")
    assert "with [s3]" in said(fuelroute(tmp_path, "report", "--date", MONDAY))


def test_another_file_system_will_do(tmp_path):
    share = tmp_path / "My Share"
    root = road_workspace(tmp_path / "workspace", f'[mirror]\nurl = "{share.as_uri()}"')
    assert plan(root).exit_code == 0
    assert local(share) == local(root)


@pytest.mark.parametrize(
    "keys",
    [
        'url = "s3://key:s3cret@bucket"',
        'url = "s3://bucket?token=s3cret"',
        'url = "abfs://key:s3cret@account.dfs.core.windows.net"',
        'url = "file://me:s3cret@nas/share"',
        'url = "bucket/prefix"',
        'url = "s3://"',
        'url = "https://127.0.0.1/bucket"',
        'credentials_block = "secret/lake"',
        'url = "s3://bucket"\ncredentials_block = "s3cret"',
    ],
)
def test_wrong_settings_are_refused_without_being_quoted(tmp_path, keys):
    (tmp_path / "fuelroute.toml").write_text(f"[mirror]\n{keys}")
    with pytest.raises(InputRefused, match="mirror") as refusal:
        read_settings(tmp_path / "fuelroute.toml")
    assert "s3cret" not in str(refusal.value)
