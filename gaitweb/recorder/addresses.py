"""Where a phone finds the recorder, and why it may not be able to."""

import ipaddress
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

CURE = (
    "Ask an admin to give gaitweb an https:// address and set it as GAITWEB_URL, as the "
    "deployment guide shows. Until then, record with a sensor app and upload its file."
)


def recorder_url(request: HttpRequest, secret: str) -> str:
    return _origin(request) + reverse("recorder", args=[secret])


def obstacle(request: HttpRequest) -> str | None:
    origin = _origin(request)
    parts = urlsplit(origin)
    if _is_loopback(parts.hostname or ""):
        return f"A phone cannot reach gaitweb: {origin} works only on this computer. {CURE}"
    if parts.scheme != "https":
        return (
            "Phones share their motion sensors only with pages served over HTTPS, "
            f"and {origin} is not. {CURE}"
        )
    return None


def _origin(request: HttpRequest) -> str:
    return settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/")


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")
