"""Which machine a request comes from, so that wrong passwords lock out that machine alone."""

from contextlib import suppress
from ipaddress import ip_address, ip_network

from django.conf import settings
from django.http import HttpRequest


def address_of(request: HttpRequest) -> str | None:
    caller = _caller(request)
    with suppress(ValueError):
        address = ip_address(caller or "")
        # A machine on the internet can take any address of its IPv6 network.
        if address.version == 6 and address.is_global and not address.ipv4_mapped:
            return str(ip_network((address, 64), strict=False).network_address)
    return caller


def _caller(request: HttpRequest) -> str | None:
    """A trusted proxy's word is the last entry of its header. Any before it are the caller's."""
    peer = request.META.get("REMOTE_ADDR") or None
    with suppress(ValueError):
        if any(ip_address(peer or "") in network for network in settings.TRUSTED_PROXIES):
            said = request.headers.get("X-Forwarded-For", "").rpartition(",")[2]
            return str(ip_address(said.strip().partition("%")[0]))
    return peer
