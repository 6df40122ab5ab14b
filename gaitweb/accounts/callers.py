"""Which machine a request comes from, so that wrong passwords lock out that machine alone."""

from contextlib import suppress
from ipaddress import ip_address

from django.conf import settings
from django.http import HttpRequest


def address_of(request: HttpRequest) -> str | None:
    """A trusted proxy's word is the last entry of its header. Any before it are the caller's."""
    peer = request.META.get("REMOTE_ADDR") or None
    with suppress(ValueError):
        if any(ip_address(peer or "") in network for network in settings.TRUSTED_PROXIES):
            said = request.headers.get("X-Forwarded-For", "").rpartition(",")[2]
            return str(ip_address(said.strip().partition("%")[0]))
    return peer
