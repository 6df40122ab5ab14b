"""The real Caddy, started as Compose starts it, for each kind of address and a hospital's key."""

import os
import socket
import ssl
import subprocess
from contextlib import closing, suppress
from http.client import HTTPConnection
from ipaddress import IPv4Address

import pytest
import yaml

from gaitweb.operations.phones import certificates
from tests.installation import wait_for
from tests.stubs import stub_server
from tests.system import servers
from tests.system.servers import Server, free_port, program

PROXY = yaml.safe_load((servers.ROOT / "docker-compose.yml").read_text())["services"]["proxy"]


@pytest.fixture
def proxy(tmp_path):
    def make(url, before=(), **environment):
        program("caddy")
        servers.copy_proxy(folder := tmp_path / "proxy", health_port := free_port())
        environment |= {"GAITWEB_URL": url, "PATH": servers.PATH, "HOME": str(folder)}
        environment["PROXY_HTTP_PORT"] = str(free_port())
        environment["PROXY_UPSTREAM"] = f"127.0.0.1:{web.server_port}"
        command = [*before, "sh", folder / "proxy"]
        return Server(command, folder, lambda: servers.listens(health_port), env=environment)

    with stub_server() as web:
        yield make


def page(host, port, root):
    """Asked of 127.0.0.1 whatever the host, since Docker too passes a port to another address."""
    with closing(HTTPConnection(host, port)) as client:
        plain = socket.create_connection(("127.0.0.1", port), timeout=60)
        trusting = ssl.create_default_context(cadata=root)
        client.sock = trusting.wrap_socket(plain, server_hostname=host)
        client.request("GET", "/sign-in/")
        return client.getresponse().read()


@pytest.mark.parametrize(("host", "end"), [("localhost", "/"), ("127.0.0.2", ""), ("::1", "//")])
def test_pages_arrive_whatever_the_address(proxy, host, end):
    port = free_port()
    url = f"https://{f'[{host}]' if ':' in host else host}:{port}{end}"
    with proxy(url, PROXY_HTTPS_PORT=str(port)) as caddy:
        wait_for(lambda: list(caddy.folder.rglob("certificates/*/*/*.crt")), "the certificate")
        root = next(caddy.folder.rglob("root.crt")).read_text()

        def loaded():
            with suppress(ssl.SSLError):  # it is stored a moment before it is used
                return [page(host, port, root)]

        assert wait_for(loaded, "a handshake", 30) == [b"a page"]


def test_a_port_that_compose_does_not_publish_is_refused_with_the_cure(proxy):
    published = PROXY["environment"]["PROXY_HTTPS_PORT"]
    assert f"{published}:{published}" in PROXY["ports"]
    caddy = proxy(f"https://localhost:{(port := free_port())}", PROXY_HTTPS_PORT="443")
    with pytest.raises(AssertionError, match=f"Put PROXY_HTTPS_PORT={port} in .env"), caddy:
        pass


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can drop capabilities")
def test_it_reads_a_key_that_only_another_user_may_read(proxy, tmp_path, settings):
    settings.DATA_FOLDER = tmp_path
    key = certificates.current(IPv4Address("127.0.0.1"))
    os.chown(key.path, 4242, 4242)

    def holding(capabilities):
        kept = "".join(f",+{name.lower()}" for name in capabilities)
        return [
            program("setpriv"),
            "--no-new-privs",
            "--inh-caps=-all",
            f"--bounding-set=-all{kept}",
        ]

    assert subprocess.run([*holding([]), "cat", key.path], capture_output=True).returncode
    url = f"https://127.0.0.1:{(port := free_port())}"
    with proxy(url, holding(PROXY["cap_add"]), PROXY_TLS=f"{key.path} {key.path}"):
        wait_for(lambda: servers.listens(port), "the proxy")
        assert page("127.0.0.1", port, key.root_file()) == b"a page"
