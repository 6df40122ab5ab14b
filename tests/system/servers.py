"""Private servers on free loopback ports, which a test may stop, empty or kill."""

import os
import pwd
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import pytest

from gaitweb.operations.supervisor import end_with_parent
from tests.installation import wait_for

ROOT = Path(__file__).parents[2]
PATH = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
ON_POSTGRESQL = bool(os.environ.get("DATABASE_URL"))
# With these, boto looks nowhere for credentials.
NO_CLOUD = {
    "AWS_ACCESS_KEY_ID": "dummy",
    "AWS_SECRET_ACCESS_KEY": "dummy",
    "AWS_DEFAULT_REGION": "us-east-1",
    "AWS_EC2_METADATA_DISABLED": "true",
    "NO_PROXY": "127.0.0.1,localhost",
}


def program(name):
    """Its path. Debian keeps PostgreSQL's programs off the PATH."""
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
    folders = [PATH, *debian]
    if not (path := shutil.which(name, path=os.pathsep.join(map(str, folders)))):
        assert not os.environ.get("CI"), f"CI must install {name}"
        pytest.skip(f"{name} is not installed")
    return path


def free_port():
    """One below the range that the system hands out, so that it stays free during a restart."""
    for port in range(20_000 + os.getpid() % 500 * 20, 32_000):
        if port not in _given:
            with suppress(OSError), socket.create_server(("127.0.0.1", port)):
                _given.add(port)
                return port
    raise AssertionError("no port is free")


_given = set()


def listens(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port), timeout=5):
        return True
    return False


@contextmanager
def open_folder():
    """A temporary folder that PostgreSQL's user can enter, unlike pytest's own."""
    with tempfile.TemporaryDirectory(prefix="gaitweb-system-") as name:
        Path(name).chmod(0o755)
        yield Path(name)


def copy_proxy(folder, health_port):
    """The proxy's script and Caddyfile, held to loopback."""
    folder.mkdir()
    shutil.copy(ROOT / "proxy", folder)
    text = (ROOT / "Caddyfile").read_text().replace(":2020", f":{health_port}")
    private = text.replace("admin off", "admin off\n\tdefault_bind 127.0.0.1")
    (folder / "Caddyfile").write_text(private)


class Server:
    """A command, run in `folder` until `healthy()`. It dies with the test's process."""

    stop_signal = signal.SIGTERM

    def __init__(self, command, folder, healthy, **options):
        self.command, self.healthy, self.options = list(map(str, command)), healthy, options
        self.folder, self.log, self.process = folder, folder / "log", None
        folder.mkdir(exist_ok=True)

    def launch(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                self.command,
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
                preexec_fn=partial(end_with_parent, os.getpid()),
                **self.options,
            )

    def wait(self):
        def up():
            assert self.process.poll() is None, self.log.read_text()
            return self.healthy()

        wait_for(up, Path(self.command[0]).name)

    def start(self):
        self.launch()
        self.wait()

    def stop(self):
        if self.process and self.process.poll() is None:
            self.process.send_signal(self.stop_signal)
            try:
                self.process.wait(30)
            finally:
                self.process.kill()

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(self, *_):
        self.stop()


class Redis(Server):
    def __init__(self, folder, arguments=("--save", "")):
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        command = [program("redis-server"), *arguments, "--bind", "127.0.0.1", "--port", self.port]
        super().__init__(command, folder, lambda: listens(self.port))


class PostgreSQL(Server):
    """With a user and a database named gaitweb, as the official image would make them."""

    stop_signal = signal.SIGQUIT  # no checkpoint: the next start recovers as from a crash

    def __init__(self, folder, arguments=("-c", "fsync=off"), password="unused"):
        self.port = free_port()
        self.url = f"postgresql://gaitweb:{password}@127.0.0.1:{self.port}/gaitweb"
        folder.mkdir()
        (folder / "password").write_text(password)
        owner = {}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            nobody = pwd.getpwnam("nobody")
            owner = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
            for path in (folder, folder / "password"):
                os.chown(path, nobody.pw_uid, nobody.pw_gid)
        run = partial(subprocess.run, cwd=folder, check=True, capture_output=True, **owner)
        cluster = "-D data -U gaitweb -E UTF8 --locale C --no-sync --auth password"
        run([program("initdb"), *cluster.split(), "--pwfile", "password"])
        single = [program("postgres"), "--single", "-F", "-D", "data", "postgres"]
        run(single, input=b"CREATE DATABASE gaitweb")

        address = ["-h", "127.0.0.1", "-p", str(self.port)]
        command = [program("postgres"), *arguments, "-D", "data", *address, "-k", ""]
        ready = [Path(program("postgres")).resolve().with_name("pg_isready"), "-q", *address]
        super().__init__(command, folder, lambda: not subprocess.run(ready).returncode, **owner)


class S3(Server):
    def __init__(self, folder):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        command = [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", self.port]
        super().__init__(command, folder, lambda: listens(self.port), env=os.environ | NO_CLOUD)
