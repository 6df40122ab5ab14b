"""Ways to do harm to processes that a test has started, from the outside."""

import os
import resource
import signal
import socket
import subprocess
from collections import defaultdict
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import requests

from tests.installation import wait_for

PROC = Path("/proc")


def _children_by_parent():
    found = defaultdict(list)
    for process in PROC.glob("[0-9]*"):
        with suppress(OSError):
            parent = (process / "stat").read_text().rpartition(")")[2].split()[1]
            found[int(parent)].append(int(process.name))
    return found


def children(pid):
    return _children_by_parent()[pid]


def descendants(pid):
    family = _children_by_parent()

    def below(parent):
        return [each for child in family[parent] for each in (child, *below(child))]

    return below(pid)


def alive(pid):
    return bool(_read(pid, "cmdline"))  # a zombie has none


def name_of(pid):
    return _read(pid, "comm").strip()


def _read(pid, file):
    with suppress(OSError):
        return (PROC / str(pid) / file).read_text()
    return ""


@contextmanager
def paused(pids):
    for pid in pids:
        os.kill(pid, signal.SIGSTOP)
    try:
        yield
    finally:
        for pid in pids:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGCONT)


class Snare:
    """Puts a named pipe in a stored file's place, so that its job stops halfway, reading it."""

    def __init__(self, path, server_pid):
        self.path, self.content, self.server_pid = path, path.read_bytes(), server_pid
        path.unlink()
        os.mkfifo(path)
        self.identity = path.stat()
        self.pipe = os.open(path, os.O_RDWR)

    def caught(self):
        """The process that is reading, if any."""
        for pid in descendants(self.server_pid):
            with suppress(OSError):
                held = (fd.stat() for fd in (PROC / str(pid) / "fd").iterdir())
                if any(os.path.samestat(each, self.identity) for each in held):
                    return pid
        return None

    def wait(self):
        return wait_for(self.caught, "a worker to take the job")

    def disarm(self):
        """Put the file back for the next reader."""
        draft = self.path.with_suffix(".draft")
        draft.write_bytes(self.content)
        draft.replace(self.path)

    def release(self):
        self.disarm()
        self.feed()

    def feed(self):
        """Let the reader go on, with the file's true content."""
        with os.fdopen(self.pipe, "wb") as pipe:
            pipe.write(self.content)

    def close(self):
        os.close(self.pipe)


class Disk:
    """A small file system of its own or, where mounting is not allowed, a plain folder."""

    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()

    def __enter__(self):
        mount = ["mount", "-t", "tmpfs", "-o", "size=192m,mode=755", "tmpfs", self.folder]
        self.mounted = not subprocess.run(mount, capture_output=True).returncode
        return self

    def __exit__(self, *_):
        if self.mounted:
            subprocess.run(["umount", "--lazy", self.folder], check=True)

    @contextmanager
    def full(self, pids):
        """No room is left or, on a plain folder, these processes may write no more to a file."""
        if not self.mounted:
            self._limit(pids, 0)
            try:
                yield
            finally:
                self._limit(pids, resource.getrlimit(resource.RLIMIT_FSIZE)[0])
            return
        ballast = self.folder / "ballast"
        with suppress(OSError), ballast.open("wb", buffering=0) as file:
            while True:
                file.write(bytes(2**20))
        try:
            yield
        finally:
            ballast.unlink()

    @staticmethod
    def _limit(pids, size):
        most = resource.getrlimit(resource.RLIMIT_FSIZE)[1]
        for pid in pids:
            with suppress(ProcessLookupError):
                resource.prlimit(pid, resource.RLIMIT_FSIZE, (size, most))


class HalfUpload:
    """An upload of which all but the last `held_back` bytes have been sent."""

    def __init__(self, api, content, held_back, **fields):
        files = {"file": ("half.csv", content)}
        request = requests.Request("POST", f"{api.root}recordings/", data=fields, files=files)
        prepared, url = api.session.prepare_request(request), urlsplit(api.root)
        headers = "".join(f"{name}: {value}\r\n" for name, value in prepared.headers.items())
        head = f"POST {prepared.path_url} HTTP/1.1\r\nHost: {url.netloc}\r\n{headers}\r\n"
        self.socket = socket.create_connection((url.hostname, url.port), timeout=60)
        self.socket.sendall(head.encode() + prepared.body[:-held_back])
        self.rest = prepared.body[-held_back:]

    def finish(self):
        self.socket.sendall(self.rest)
        return self._status()

    def cut_off(self):
        self.socket.shutdown(socket.SHUT_WR)
        return self._status()

    def _status(self):
        with self.socket, self.socket.makefile("rb") as answer:
            return int(answer.readline().split()[1])
