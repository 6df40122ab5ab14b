"""`serve --phones`, part by part and on loopback alone. tests/browser has it whole."""

import errno
import io
import socket
import ssl
import threading
import zipfile
from contextlib import ExitStack, closing, suppress
from datetime import timedelta
from http.client import HTTPSConnection
from ipaddress import IPv4Address, IPv4Network
from types import SimpleNamespace

import psutil
import pytest
from cryptography import x509
from cryptography.hazmat.primitives.serialization import load_pem_private_key
from django.core.management import CommandError

from gaitweb.operations import backup
from gaitweb.operations.phones import certificates, door, network, offer
from tests.installation import wait_for
from tests.stubs import stub_server

HERE, THERE = IPv4Address("127.0.0.1"), IPv4Address("127.0.0.2")
WEB = ("127.0.0.1", 0)


@pytest.fixture(autouse=True)
def data_folder(settings, tmp_path):
    settings.DATA_FOLDER, settings.PHONES_URL = tmp_path, ""


def travel(monkeypatch, moment):
    monkeypatch.setattr(certificates.timezone, "now", lambda: moment)


def test_the_root_can_vouch_for_one_address_and_its_key_is_nowhere(tmp_path):
    kept = certificates.current(HERE)
    content = kept.path.read_bytes()
    own, root = x509.load_pem_x509_certificates(content)
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [kept.path]
    assert kept.path.stat().st_mode & 0o777 == 0o600
    assert content.count(b"BEGIN PRIVATE KEY") == 1
    assert load_pem_private_key(content, None).public_key() == own.public_key() != root.public_key()

    constraints = root.extensions.get_extension_for_class(x509.NameConstraints)
    assert constraints.critical
    permitted = [name.value for name in constraints.value.permitted_subtrees]
    assert permitted == [IPv4Network("127.0.0.1/32"), "invalid"]
    assert not own.extensions.get_extension_for_class(x509.BasicConstraints).value.ca
    # What iOS asks of a server's certificate.
    assert own.not_valid_after_utc - own.not_valid_before_utc < timedelta(days=825)
    uses = own.extensions.get_extension_for_class(x509.ExtendedKeyUsage).value
    assert list(uses) == [x509.ExtendedKeyUsageOID.SERVER_AUTH]


def test_a_certificate_is_kept_until_it_is_old_damaged_or_from_the_future(monkeypatch):
    first = certificates.current(HERE)
    assert certificates.current(THERE).root != first.root
    travel(monkeypatch, first.renew_at - timedelta(minutes=1))
    assert certificates.current(HERE) == first
    travel(monkeypatch, first.renew_at)
    assert certificates.current(HERE).renew_at > first.renew_at + timedelta(days=700)
    monkeypatch.undo()
    assert certificates.current(HERE).renew_at < first.renew_at + timedelta(days=1)
    first.path.write_text("half a fi")
    assert certificates.current(HERE) == certificates.kept(HERE) != first


@pytest.mark.django_db(transaction=True)
def test_a_backup_holds_no_key():
    certificates.current(HERE)
    backup.write(stream := io.BytesIO())
    with zipfile.ZipFile(stream) as archive:
        assert not any(b"PRIVATE KEY" in archive.read(name) for name in archive.namelist())


def test_only_real_local_networks_are_offered_and_wifi_first(monkeypatch):
    interfaces = {
        "lo": "127.0.0.1",
        "docker0": "172.17.0.1",
        "eth0": "10.1.2.3",
        "eth1": "203.0.113.9",
        "eth2": "169.254.7.7",
        "unplugged": "192.168.5.5",
        "vpn": "10.8.0.2",
        "wlp3s0": "192.168.1.20",
    }
    addresses = {
        name: [
            SimpleNamespace(family=socket.AF_INET6, address="fe80::1%x", ptp=None),
            SimpleNamespace(family=socket.AF_INET, address=address, ptp=name == "vpn"),
        ]
        for name, address in interfaces.items()
    }
    states = {name: SimpleNamespace(isup=name != "unplugged") for name in interfaces}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: addresses)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    assert list(map(str, network.local_addresses())) == ["192.168.1.20", "10.1.2.3"]


@pytest.mark.parametrize(
    ("named", "public_url", "error", "said"),
    [
        ("", "", 0, "on no local network"),
        ("0.0.0.0", "", 0, "one IPv4 address"),
        ("clinic-pc", "", 0, "one IPv4 address"),
        ("127.0.0.1", "", errno.EADDRNOTAVAIL, "not this computer's address"),
        ("127.0.0.1", "", errno.EADDRINUSE, "Try --phones-port"),
        ("127.0.0.1", "https://localhost", 0, "already have an HTTPS address"),
    ],
)
def test_what_cannot_work_is_refused(named, public_url, error, said, settings, monkeypatch):
    def refuse(_):
        raise OSError(error, "refused")

    settings.PUBLIC_URL = public_url
    monkeypatch.setattr(socket, "create_server", refuse)
    monkeypatch.setattr(network, "local_addresses", list)
    with pytest.raises(CommandError, match=said):
        offer.Offer(named, 0, WEB)


def test_the_offer_follows_the_network_and_the_calendar(settings, monkeypatch):
    found = [HERE, THERE]
    monkeypatch.setattr(network, "local_addresses", lambda: found)
    monkeypatch.setattr(offer, "LOOK_EVERY_S", 0)
    made = offer.Offer("", 0, WEB)
    first = made.certificate
    assert "also at 127.0.0.2" in made.announcement()
    for found[:], renewed, address in [
        ([THERE, HERE], False, HERE),
        ([], False, HERE),
        ([THERE], True, THERE),
        ([HERE], True, HERE),
    ]:
        assert made.renew() == renewed
        assert made.listener.getsockname()[0] == str(address)
        assert settings.PHONES_URL.startswith(f"https://{address}:")
    assert made.certificate == first
    travel(monkeypatch, first.renew_at)
    assert made.renew() and made.certificate != first
    made.listener.close()


@pytest.fixture
def entrance():
    """A door before a stub, and clients that trust only its root."""
    kept = certificates.current(HERE)
    tls = ssl.create_default_context(cadata=kept.root_file())
    tls.verify_flags |= ssl.VERIFY_X509_STRICT
    answer = (200, {"Set-Cookie": "sessionid=new"}, b"a page")
    with stub_server(lambda _: answer) as web, socket.create_server(WEB) as listener:
        opened, address = door.Door(listener, kept.path, web.server_address), listener.getsockname()

        def run():
            with suppress(OSError):
                opened.run()

        def ask(method, path, body=None, **headers):
            with closing(HTTPSConnection(*address, context=tls, timeout=60)) as client:
                client.request(method, path, body, headers)
                response = client.getresponse()
                return response.status, response.headers, response.read()

        def connect(secure=True):
            plain = socket.create_connection(address, timeout=60)
            return tls.wrap_socket(plain, server_hostname=str(HERE)) if secure else plain

        threading.Thread(target=run, daemon=True).start()
        yield SimpleNamespace(ask=ask, connect=connect, asked=web.asked, callers=opened.callers)
        listener.shutdown(socket.SHUT_RDWR)


def test_only_the_recorder_is_reached_and_nobody_is_signed_in(entrance):
    for path in ("/", "/sign-in/", "/api/v1/subjects/", "/phones/", "/healthz", "//record/"):
        assert entrance.ask("GET", path)[0] == entrance.ask("HEAD", path)[0] == 404
    assert not entrance.asked

    private = {"Cookie": "sessionid=x", "Authorization": "Bearer x", "X-Forwarded-For": "::1"}
    pieces = iter([b"a ", b"walk"])
    status, headers, body = entrance.ask("POST", "/record/x/walk/", pieces, Accept="a/b", **private)
    assert (status, headers["Set-Cookie"], body) == (200, None, b"a page")
    (passed,) = entrance.asked
    assert (passed.body, passed.headers["Accept"]) == (b"a walk", "a/b")
    assert not any(name in passed.headers for name in private)


def test_a_body_that_is_too_large_or_cut_off_goes_no_further(entrance, monkeypatch):
    monkeypatch.setattr(door, "MOST_BYTES", 0)
    assert entrance.ask("POST", "/record/x/walk/", bytes(door.FORM_OVERHEAD_BYTES + 1))[0] == 413
    with entrance.connect() as phone:
        phone.sendall(b"POST /record/x/walk/ HTTP/1.1\r\nHost: x\r\nContent-Length: 9\r\n\r\nhalf")
    wait_for(lambda: not entrance.callers, "the door to let go")
    assert not entrance.asked


def stall(entrance, stack):
    """Phones that stop before the handshake, within it, in the headers and in the body."""
    beginnings = [
        (False, b""),
        (False, b"\x16\x03\x01\x02\x00\x01"),
        (True, b"GET /record/"),
        (True, b"POST /record/x/walk/ HTTP/1.1\r\nHost: x\r\nContent-Length: 9\r\n\r\nhalf"),
    ]
    for secure, sent in beginnings:
        phone = stack.enter_context(entrance.connect(secure))
        phone.sendall(sent)
        yield phone


def test_stalled_phones_hold_up_nobody_and_are_few(entrance, monkeypatch):
    monkeypatch.setattr(door, "HEAD_WITHIN_S", 600)
    with ExitStack() as stack:
        stalled = list(stall(entrance, stack))
        assert entrance.ask("GET", "/record/x/")[0] == 200
        assert len(entrance.asked) == 1
        monkeypatch.setattr(door, "MOST_FROM_ONE_ADDRESS", len(stalled))
        assert stack.enter_context(entrance.connect(secure=False)).recv(1) == b""


def test_stalled_phones_are_dropped(entrance, monkeypatch):
    monkeypatch.setattr(door, "HEAD_WITHIN_S", 2)
    monkeypatch.setattr(door, "BODY_WITHIN_S", 2)
    with ExitStack() as stack:
        assert [phone.recv(1) for phone in list(stall(entrance, stack))] == [b""] * 4
    assert not entrance.asked
