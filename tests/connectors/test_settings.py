import pytest

from connectors.settings import Settings, read_notification_settings, read_settings
from models.errors import InputRefused


@pytest.fixture
def path(tmp_path):
    return tmp_path / "fuelroute.toml"


def faults_in(path, text):
    path.write_text(text)
    with pytest.raises(InputRefused) as refusal:
        read_settings(path)
    return refusal.value.messages


def test_every_key_has_a_default_and_notepads_mark_is_allowed(path):
    path.write_text("", encoding="utf-8-sig")
    assert read_settings(path) == Settings()


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ('timezon = "UTC"', "timezon is not a setting. Did you mean timezone?"),
        ("[road]", "Did you mean roads?"),
        ("[roads]\ndetour = 1.2", "roads.detour is not a setting. Did you mean detour_factor?"),
        ("detour_factor = 1.2", "It belongs under [roads]."),
        ('[roads]\ntimezone = "UTC"', "It belongs above the first [section]."),
        ("[schedule]\nzzz = 1", "The keys here are cron, "),
        ('timezone = "Bangkok"', "Did you mean Asia/Bangkok?"),
        ('timezone = "Europe/Roma"', "Did you mean Europe/Rome?"),
        ('timezone = "../x"', "is not a time zone"),
        ('objective = "cheap"', "'total_cost' or 'fleet_then_distance'"),
        ("average_speed_kmh = 0", "average_speed_kmh: it should be greater than 0."),
        ("min_drop_litres = -1", "min_drop_litres: it should be"),
        ("average_speed_kmh = inf", "finite"),
        ("average_speed_mph = -1", "average_speed_mph: it should be greater than 0."),
        ("average_speed_kmh = 50\naverage_speed_mph = 30", "average_speed_mph is set too."),
        ('roads = "osrm"', "a section that starts with the line [roads]"),
        ('[schedule]\ncron = "16:00"', "five fields"),
        ("[schedule]\ntime_limit_seconds = nan", "schedule.time_limit_seconds: it should be"),
        ("timezone = UTC", "line 1"),
    ],
)
def test_a_wrong_setting_is_named_with_advice(path, text, advice):
    (message,) = faults_in(path, text)
    assert message.startswith("fuelroute.toml")
    assert advice in message


def test_a_speed_in_mph_is_kept_in_kmh(path):
    path.write_text("average_speed_mph = 50")
    stored = read_settings(path).model_dump()
    assert stored["average_speed_kmh"] == pytest.approx(80.4672)
    assert Settings(**stored).average_speed_kmh == stored["average_speed_kmh"]
    assert Settings().average_speed_kmh == 50


def test_all_faults_are_reported_at_once(path):
    assert len(faults_in(path, 'timezone = "Mars"\nspeed = 3\n[roads]\ndetour_factor = 0')) == 3


def test_a_webhooks_url_is_neither_quoted_nor_stored(path):
    assert "s3cret" not in faults_in(path, '[notifications]\nwebhook_url = "hook/s3cret"')[0]
    path.write_text('[notifications]\nwebhook_url = "http://127.0.0.1/s3cret"')
    assert "s3cret" not in read_settings(path).model_dump_json()


def test_notifications_can_be_read_when_another_key_is_wrong(path):
    path.write_text('timezon = 1\n[notifications]\nblock = "slack-webhook/dispatch"')
    assert read_notification_settings(path).block == "slack-webhook/dispatch"
