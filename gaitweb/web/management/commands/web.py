from typing import Any

from django.core.management import BaseCommand, CommandParser
from django.db import connections
from gunicorn.app.base import BaseApplication

from gaitweb.wsgi import application


class Gunicorn(BaseApplication):
    def __init__(self, **options: Any) -> None:
        self.options = options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        return application


class Command(BaseCommand):
    help = "Run the web server alone."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--bind", default="127.0.0.1:8000", help="default 127.0.0.1:8000")
        parser.add_argument("--processes", type=int, default=2, help="default 2")

    def handle(self, *_: Any, bind: str, processes: int, **options: Any) -> None:
        connections.close_all()
        Gunicorn(
            bind=bind,
            workers=processes,
            worker_class="gthread",  # a slow upload holds a thread, not a process
            threads=8,
            graceful_timeout=5,
            loglevel="warning",
            control_socket_disable=True,
        ).run()
