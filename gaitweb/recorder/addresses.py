"""Where a phone finds the recorder, and why it may not be able to."""

import ipaddress
from urllib.parse import urlsplit

import segno
from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

CURE = (
    "Stop gaitweb and start it with “./run --phones”, or ask an admin to give it an https:// "
    "address as GAITWEB_URL. Until then, record with a sensor app and upload its file."
)
LOCAL_NAMES = (".local", ".lan", ".internal", ".home.arpa", ".localdomain")


def recorder_url(request: HttpRequest, secret: str) -> str:
    return _clinic_origin(request) + reverse("recorder", args=[secret])


def home_url(request: HttpRequest, secret: str) -> str:
    """A browser sends what follows the # to no server, and puts it in no referrer."""
    return f"{_origin(request)}{reverse('from-home')}#{secret}"


def qr_code(url: str) -> str:
    return segno.make_qr(url, error="m").svg_data_uri(light="#fff", omitsize=True)


def obstacle(request: HttpRequest) -> str | None:
    origin = _clinic_origin(request)
    parts = urlsplit(origin)
    if _is_loopback(parts.hostname or ""):
        return f"A phone cannot reach gaitweb: {origin} works only on this computer. {CURE}"
    if parts.scheme != "https":
        return (
            "Phones share their motion sensors only with pages served over HTTPS, "
            f"and {origin} is not. {CURE}"
        )
    return None


def obstacle_at_home(request: HttpRequest) -> str | None:
    origin = _origin(request)
    parts = urlsplit(origin)
    if _is_loopback(parts.hostname or ""):
        fault = "works only on this computer"
    elif _is_local(parts.hostname or ""):
        fault = "works only on the clinic's own network"
    elif parts.scheme != "https":
        fault = "is not served over HTTPS, which a phone's motion sensors need"
    else:
        return None
    return (
        f"A patient cannot use this link at home: {origin} {fault}. Ask an admin to give gaitweb "
        "an https:// address on the internet and set it as GAITWEB_URL, then make a new link."
    )


def _clinic_origin(request: HttpRequest) -> str:
    """`./run --phones` opens a door for the clinic's phones, which serves no home link."""
    return settings.PHONES_URL or _origin(request)


def _origin(request: HttpRequest) -> str:
    return settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/")


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")


def _is_local(host: str) -> bool:
    try:
        return not ipaddress.ip_address(host).is_global
    except ValueError:
        return "." not in host or host.endswith(LOCAL_NAMES)
