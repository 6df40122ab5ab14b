"""Keeps a few processes running, and ends them all together.

They are forks, so they share what was imported and start at once. The supervisor must therefore
hold no thread and no connection.
"""

import ctypes
import logging
import multiprocessing
import os
import signal
import socket
import sys
import time
from argparse import ArgumentTypeError
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.process import BaseProcess
from pathlib import Path

logger = logging.getLogger(__name__)

PR_SET_PDEATHSIG = 1
GRACE_S = 3
RESTART_AFTER_S = 1
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


@dataclass(frozen=True)
class Service:
    name: str
    run: Callable[[], object]
    listener: socket.socket | None = None


class Supervisor:
    def __init__(self, services: Iterable[Service]) -> None:
        self.services = {service.name: service for service in services}
        self.children: dict[str, BaseProcess] = {}
        self.stopping = False

    def run(self, tick: Callable[[], None]) -> None:
        """Run until a signal says stop. `tick` is called several times a second."""
        for number in STOP_SIGNALS:
            signal.signal(number, self._stop)
        try:
            for name in self.services:
                self._start(name)
            while not self.stopping:
                for name, child in self.children.items():
                    if not child.is_alive() and not self.stopping:
                        logger.warning("`%s` ended; starting it again", name)
                        _kill_group(child)
                        time.sleep(RESTART_AFTER_S)
                        self._start(name)
                tick()
                time.sleep(0.1)
        finally:
            _end(self.children.values())

    def replace(self, *services: Service) -> None:
        """Start these afresh, in place of those with the same names."""
        _end([self.children[service.name] for service in services])
        self.services |= {service.name: service for service in services}
        for service in services:
            self._start(service.name)

    def _stop(self, *_: object) -> None:
        self.stopping = True

    def _start(self, name: str) -> None:
        parent = os.getpid()

        def run() -> None:
            for number in STOP_SIGNALS:
                signal.signal(number, signal.SIG_DFL)
            for other in self.services.values():
                if other.listener and other.name != name:
                    other.listener.close()
            _detach(parent, name)
            self.services[name].run()

        self.children[name] = _forked(run)


def apart(work: Callable[[], object]) -> bool:
    """Do it in a fork, which takes its threads and connections with it. True if it succeeded."""
    parent = os.getpid()

    def run() -> None:
        _detach(parent, "setup")
        work()

    child = _forked(run)
    try:
        child.join()
    finally:
        _end([child])
    return child.exitcode == 0


def _forked(run: Callable[[], object]) -> BaseProcess:
    child = multiprocessing.get_context("fork").Process(target=run)
    child.start()
    return child


def _detach(parent: int, name: str) -> None:
    os.setpgid(0, 0)  # so that Ctrl-C reaches the parent alone, and our children can be ended
    end_with_parent(parent)
    with Path(os.devnull).open("w") as nowhere:  # only Celery's farewells; logs go elsewhere
        os.dup2(nowhere.fileno(), sys.stdout.fileno())
    with suppress(OSError):  # for ps and top, on Linux
        Path("/proc/self/comm").write_text(f"gaitweb {name}")


def end_with_parent(parent: int) -> None:
    """Leave no orphan behind when the parent is killed outright. Only Linux offers this."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != parent:  # it went before we could ask
        os._exit(1)


def process_count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError("give a whole number above 0")
    return int(text)


def _end(children: Collection[BaseProcess]) -> None:
    for child in children:
        child.terminate()
    deadline = time.monotonic() + GRACE_S
    for child in children:
        child.join(max(0, deadline - time.monotonic()))
        _kill_group(child)  # a job cut short returns to the queue at the next start
        child.kill()
        child.join()


def _kill_group(child: BaseProcess) -> None:
    if child.pid:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(child.pid, signal.SIGKILL)
