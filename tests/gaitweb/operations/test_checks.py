import re
from pathlib import Path

import pytest
from django.core.exceptions import ImproperlyConfigured

from gaitweb import environment
from gaitweb.operations.checks import VARIABLES, check_settings
from tests.installation import Installation

ROOT = Path(__file__).parents[3]


def test_check_deploy_is_clean_behind_https(tmp_path):
    site = Installation(tmp_path, GAITWEB_URL="https://gait.example.org")
    assert "no issues" in site.run("check", "--deploy", "--fail-level", "DEBUG").stdout


def test_a_setting_that_cannot_be_read_gives_one_plain_line(tmp_path):
    done = Installation(tmp_path, GAITWEB_TIME_ZONE="Paris").run("serve", check=False)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "GAITWEB_TIME_ZONE must be" in done.stderr


@pytest.mark.parametrize(
    ("name", "value", "found"),
    [
        ("PUBLIC_URL", "gait.example.org", "E001"),
        ("PUBLIC_URL", "https://example.org/gait", "E001"),
        ("PUBLIC_URL", "http://gait.example.org", "W001"),
        ("PUBLIC_URL", "http://localhost:8000", None),
        ("SECRET_KEY", "change-me", "E002"),
        ("MONITOR_TOKEN", "short", "E002"),
        ("CELERY_BROKER_URL", "memory://", "W002"),
        ("GAITWEB_S3_ENDPOINT", "http://127.0.0.1:9000", "E003"),
        ("GAITWEB_MAX_UPLOAD_BYTES", "lots", "E005"),
        ("GAITWEB_IDLE_MINUTE", "5", "W003"),
    ],
)
def test_bad_settings_are_named(name, value, found, settings, monkeypatch):
    if name.startswith("GAITWEB_"):
        monkeypatch.setenv(name, value)
    else:
        setattr(settings, name, value)
    assert [message.id for message in check_settings()] == ([f"gaitweb.{found}"] if found else [])


def test_a_slash_at_the_end_of_the_address_is_named(settings, monkeypatch):
    settings.PUBLIC_URL = "https://gait.example.org"
    monkeypatch.setenv("GAITWEB_URL", "https://gait.example.org/")
    assert [message.id for message in check_settings()] == ["gaitweb.W004"]


def test_the_host_is_allowed_as_browsers_send_it():
    assert environment.host_of("https://Gait.example.org:8443") == "gait.example.org"
    assert environment.host_of("https://[::1]:8443") == "[::1]"
    for url in ("https://gait.example.org:84x3", "https://[::1"):
        with pytest.raises(ImproperlyConfigured, match="GAITWEB_URL must"):
            environment.host_of(url)


@pytest.mark.parametrize("url", ["mysql://u:hunter2@db/x", "postgres://u:hunter2#@db/x", "hunter2"])
def test_a_bad_database_address_is_refused_without_quoting_it(url, monkeypatch, tmp_path):
    monkeypatch.setenv("DATABASE_URL", url)
    with pytest.raises(ImproperlyConfigured, match="DATABASE_URL must") as refusal:
        environment.database(tmp_path)
    assert "hunter2" not in str(refusal.value)


def test_every_variable_is_known_to_the_checks_and_in_the_manual():
    source = "".join(path.read_text() for path in (ROOT / "gaitweb").rglob("*.py"))
    assert set(re.findall(r'"(GAITWEB_\w+)"', source)) <= set(VARIABLES)
    manual = (ROOT / "docs" / "deployment.md").read_text()
    assert [name for name in VARIABLES if f"`{name}`" not in manual] == []
