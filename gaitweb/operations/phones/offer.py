"""Where the door stands, and with which certificate. Both can change while the server runs."""

import errno
import logging
import socket
import time
from contextlib import suppress
from ipaddress import IPv4Address

from django.conf import settings
from django.core.management import CommandError

from gaitweb.operations.phones import certificates, network
from gaitweb.operations.phones.door import Door
from gaitweb.operations.supervisor import Service

logger = logging.getLogger(__name__)

LOOK_EVERY_S = 5


class Offer:
    """`named` is the address that the user chose, or "" to follow the local network."""

    address: IPv4Address
    listener: socket.socket
    certificate: certificates.Certificate

    def __init__(self, named: str, port: int, web: tuple[str, int]) -> None:
        if settings.PUBLIC_URL.startswith("https://"):
            raise CommandError(
                f"Phones already have an HTTPS address, {settings.PUBLIC_URL}. "
                "Leave out --phones, or unset GAITWEB_URL."
            )
        self.follows, self.port, self.web = not named, port, web
        self.look_at = 0.0
        self._open(_parsed(named) if named else _first_local())

    def service(self) -> Service:
        def run() -> None:
            Door(self.listener, self.certificate.path, self.web).run()

        return Service("phones", run, self.listener)

    def announcement(self) -> str:
        text = f"Phones on this network can record at {settings.PHONES_URL}, by a subject's QR code"
        if self.follows and (others := set(network.local_addresses()) - {self.address}):
            listed = ", ".join(map(str, sorted(others)))
            text += f"\nThis computer is also at {listed}. To use another, give --phones ADDRESS"
        return text

    def renew(self) -> bool:
        """Follow the computer to a new address, and replace an old certificate. True if it did."""
        if time.monotonic() < self.look_at:
            return False
        self.look_at = time.monotonic() + LOOK_EVERY_S
        before = self.certificate
        try:
            found = network.local_addresses() if self.follows else []
            if found and self.address not in found:
                left = self.listener
                self._open(found[0])
                left.close()
            else:
                self.certificate = certificates.current(self.address)
        except (CommandError, OSError) as error:
            logger.warning("The phones' address could not be renewed: %s", error)
        return self.certificate != before

    def _open(self, address: IPv4Address) -> None:
        listener = _listen(address, self.port)
        try:
            certificate = certificates.current(address)
        except OSError as error:
            listener.close()
            raise CommandError(
                f"The phones' certificate cannot be kept in {settings.DATA_FOLDER} "
                f"({error.strerror}). Check its room, and run gaitweb as its owner."
            ) from error
        self.address, self.listener, self.certificate = address, listener, certificate
        settings.PHONES_URL = f"https://{address}:{listener.getsockname()[1]}"


def _parsed(named: str) -> IPv4Address:
    with suppress(ValueError):
        address = IPv4Address(named)
        if not (address.is_unspecified or address.is_multicast or address.is_reserved):
            return address
    raise CommandError(
        f"--phones takes one IPv4 address of this computer, such as 192.168.1.20, not {named!r}."
    )


def _first_local() -> IPv4Address:
    if found := network.local_addresses():
        return found[0]
    raise CommandError(
        "This computer is on no local network. Join the phones' Wi-Fi or a phone's hotspot and "
        "start again, or name this computer's address with --phones ADDRESS."
    )


def _listen(address: IPv4Address, port: int) -> socket.socket:
    try:
        return socket.create_server((str(address), port))
    except (OSError, OverflowError) as error:
        if getattr(error, "errno", None) == errno.EADDRNOTAVAIL:
            ours = ", ".join(map(str, network.local_addresses())) or "none"
            message = f"{address} is not this computer's address. On local networks it has: {ours}."
        else:
            message = f"Port {port} cannot be used for phones ({error}). Try --phones-port N."
        raise CommandError(message) from error
