"""gunicorn, as gaitweb runs it."""

import gc
import logging
from typing import Any

from django.db import connections
from django.urls import get_resolver
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from gaitweb import logs
from gaitweb.operations.supervisor import end_with_parent
from gaitweb.wsgi import application

PROCESSES = 2


class PrivateLogger(Logger):
    """Sends gunicorn's own messages through our formatter, without the requests they quote."""

    def setup(self, cfg: Any) -> None:
        self.error_log.setLevel(logging.WARNING)
        self.error_log.addFilter(logs.without_request)
        self.error_log.propagate = True


class Gunicorn(BaseApplication):
    def __init__(self, **options: Any) -> None:
        self.options = options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        return application


def run(bind: str, processes: int = PROCESSES) -> None:
    get_resolver().check()  # imports every view once, and not in each process
    connections.close_all()
    gc.freeze()  # or each full collection searches all that was imported
    Gunicorn(
        bind=bind,
        workers=processes,
        worker_class="gthread",  # a slow upload holds a thread, not a process
        threads=8,
        keepalive=75,  # longer than a proxy keeps it, so that we never close one in use
        graceful_timeout=5,
        logger_class=PrivateLogger,
        post_fork=lambda arbiter, _: end_with_parent(arbiter.pid),
        control_socket_disable=True,
    ).run()
