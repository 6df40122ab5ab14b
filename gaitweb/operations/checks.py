"""Settings that would fail later, or quietly do harm. Every server command runs these first."""

import difflib
import os
import re
from collections.abc import Iterator
from dataclasses import fields
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.checks import CheckMessage, Error
from django.core.checks import Warning as Caution

from processing.problems import RefusedError
from processing.readers.limits import Limits

VARIABLES = [
    *("GAITWEB_DATA", "GAITWEB_URL", "GAITWEB_SECRET_KEY", "GAITWEB_MONITOR_TOKEN"),
    *("GAITWEB_S3_BUCKET", "GAITWEB_S3_ENDPOINT", "GAITWEB_TIME_ZONE", "GAITWEB_LOG_LEVEL"),
    *("GAITWEB_IDLE_MINUTES", "GAITWEB_UPLOADS_PER_MINUTE", "GAITWEB_TRUSTED_PROXIES"),
    *(f"GAITWEB_OIDC_{name}" for name in ("ISSUER", "CLIENT_ID", "CLIENT_SECRET", "NAME")),
    *(f"GAITWEB_MAX_{limit.name.upper()}" for limit in fields(Limits)),
]
LOOPBACK = ("localhost", "127.0.0.1", "::1")
SHORTEST_SECRET = 32


def check_settings(**_: Any) -> list[CheckMessage]:
    return [*_address(), *_secrets(), *_provider(), *_services(), *_limits(), *_misspelt()]


def _address() -> Iterator[CheckMessage]:
    if not settings.PUBLIC_URL:
        return
    url = urlsplit(settings.PUBLIC_URL)
    if url.scheme not in ("http", "https") or not url.hostname or any(url[2:]):
        yield Error(
            f"GAITWEB_URL is {settings.PUBLIC_URL!r}, which is not the address of a whole site.",
            hint="Give a scheme and a host with no path, such as https://gait.example.org.",
            id="gaitweb.E001",
        )
    elif url.scheme == "http" and url.hostname not in LOOPBACK:
        yield Caution(
            "GAITWEB_URL is plain HTTP: patient data travels unencrypted and phones cannot record.",
            hint="Put an HTTPS proxy in front, as docs/deployment.md shows.",
            id="gaitweb.W001",
        )
    if os.environ.get("GAITWEB_URL", "").endswith("/"):
        yield Caution(
            "GAITWEB_URL ends in a slash. Caddy then serves empty pages, unless ./proxy starts it.",
            hint="Take the slash off.",
            id="gaitweb.W004",
        )


def _secrets() -> Iterator[CheckMessage]:
    secrets = {
        "GAITWEB_SECRET_KEY": settings.SECRET_KEY,
        "GAITWEB_MONITOR_TOKEN": settings.MONITOR_TOKEN,
    }
    for name, secret in secrets.items():
        if secret and len(secret) < SHORTEST_SECRET:
            yield Error(
                f"{name} is shorter than {SHORTEST_SECRET} characters.",
                hint="Make one with `openssl rand -hex 32`.",
                id="gaitweb.E002",
            )


def _provider() -> Iterator[CheckMessage]:
    if bool(settings.OIDC_ISSUER) != bool(settings.OIDC_CLIENT_ID):
        yield Error(
            "Single sign-on needs both GAITWEB_OIDC_ISSUER and GAITWEB_OIDC_CLIENT_ID.",
            hint="Set both, as docs/sign-in.md shows, or neither.",
            id="gaitweb.E006",
        )
    local = "|".join(map(re.escape, ("localhost", "127.0.0.1", "[::1]")))
    if not re.match(rf"$|https://[^/]|http://({local})(:\d+)?(/|$)", settings.OIDC_ISSUER):
        yield Error(
            f"GAITWEB_OIDC_ISSUER is {settings.OIDC_ISSUER!r}, which is not an HTTPS address.",
            hint="Give the provider's issuer, such as https://login.example.org/realms/staff.",
            id="gaitweb.E007",
        )


def _services() -> Iterator[CheckMessage]:
    if urlsplit(settings.CELERY_BROKER_URL).scheme not in ("filesystem", "redis", "rediss"):
        yield Caution(
            "CELERY_BROKER_URL does not name a Redis server, and no other broker is tested.",
            hint="Give redis://HOST:6379/0, or leave it unset on one machine.",
            id="gaitweb.W002",
        )
    if os.environ.get("GAITWEB_S3_ENDPOINT") and not os.environ.get("GAITWEB_S3_BUCKET"):
        yield Error(
            "GAITWEB_S3_ENDPOINT is set without a bucket, so files would stay on this machine.",
            hint="Set GAITWEB_S3_BUCKET too.",
            id="gaitweb.E003",
        )
    if not os.access(settings.DATA_FOLDER, os.W_OK):
        yield Error(
            f"The data folder {settings.DATA_FOLDER} cannot be written to.",
            hint="Run gaitweb as the folder's owner, or set GAITWEB_DATA.",
            id="gaitweb.E004",
        )


def _limits() -> Iterator[CheckMessage]:
    try:
        Limits.from_environment()
    except RefusedError as refusal:
        yield Error(refusal.message, id="gaitweb.E005")


def _misspelt() -> Iterator[CheckMessage]:
    for name in sorted(set(os.environ) - set(VARIABLES)):
        if name.startswith("GAITWEB_"):
            nearest = difflib.get_close_matches(name, VARIABLES, n=1, cutoff=0)[0]
            yield Caution(
                f"{name} is not a setting, and is ignored.",
                hint=f"Did you mean {nearest}?",
                id="gaitweb.W003",
            )
