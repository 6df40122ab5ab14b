import logging
import os
import socket
from functools import partial
from http.client import HTTPConnection, HTTPException
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser, call_command
from django.db import connections, transaction

from gaitweb.accounts.services import users
from gaitweb.operations import web_server
from gaitweb.operations.startup import migrate
from gaitweb.operations.supervisor import Service, Supervisor, apart
from gaitweb.workflows.services import demo as demonstration

HOST = "127.0.0.1"
BACKGROUND = [
    Service("short", partial(call_command, "worker", "--lane=short", "--processes=2")),
    Service("long", partial(call_command, "worker", "--lane=long")),
    Service("sweep", partial(call_command, "scheduler")),
]


class Command(BaseCommand):
    help = "Migrate, then run the web server, the workers and the scheduler on loopback."
    requires_system_checks = ["gaitweb"]

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="default 8000; 0 takes any")
        parser.add_argument("--demo", action="store_true", help="add a gallery of simulated people")
        parser.add_argument(
            "--phones",
            nargs="?",
            const="",
            metavar="ADDRESS",
            help="also serve the recorder over HTTPS on the local network, or at this address",
        )
        parser.add_argument(
            "--phones-port", type=int, default=8443, metavar="PORT", help="default 8443"
        )

    def handle(
        self, *_: Any, port: int, demo: bool, phones: str | None, phones_port: int, **options: Any
    ) -> None:
        try:
            listener = socket.create_server((HOST, port))
        except (OSError, OverflowError) as error:
            raise CommandError(f"Port {port} cannot be used ({error}). Try --port N.") from error
        _keep_the_address_in_view()
        self.port = listener.getsockname()[1]
        self.offer = None
        if phones is not None:
            from gaitweb.operations.phones.offer import Offer

            self.offer = Offer(phones, phones_port, (HOST, self.port))
        try:
            migrate()
            self.join_path, self.announced = users.first_admin_path(), False
            connections.close_all()
            if demo and not apart(transaction.atomic(demonstration.create)):
                raise CommandError("The demo could not be made. Start without --demo.")
        except KeyboardInterrupt:
            return

        # gunicorn closes the descriptor that it is given.
        self.web = Service("web", lambda: web_server.run(f"fd://{listener.detach()}"), listener)
        door = [self.offer.service()] if self.offer else []
        self.supervisor = Supervisor([self.web, *door, *BACKGROUND])
        self.supervisor.run(self._tick)

    def _tick(self) -> None:
        if not self.announced and self._answers():
            self._announce()
        if self.offer and self.offer.renew():
            self.supervisor.replace(self.web, self.offer.service())  # the QR codes change too
            self._say(self.offer.announcement())

    def _announce(self) -> None:
        self.announced = True
        address = settings.PUBLIC_URL or f"http://{HOST}:{self.port}"
        self._say(f"gaitweb is running at {address}/ (Ctrl-C stops it)")
        if self.offer:
            self._say(self.offer.announcement())
        self._say(f"Its data is in {settings.DATA_FOLDER}")
        if self.join_path:
            self._say(f"Create the first admin at {address}{self.join_path}")

    def _say(self, text: str) -> None:
        self.stdout.write(text)
        self.stdout.flush()

    def _answers(self) -> bool:
        connection = HTTPConnection(HOST, self.port, timeout=2)
        try:
            connection.request("GET", "/healthz")
            return connection.getresponse().status == 200
        except (OSError, HTTPException):
            return False
        finally:
            connection.close()


def _keep_the_address_in_view() -> None:
    if not os.environ.get("GAITWEB_LOG_LEVEL"):
        logging.getLogger("gaitweb").setLevel(logging.WARNING)
        loggers: Any = settings.LOGGING["loggers"]  # which Celery applies again
        loggers["gaitweb"]["level"] = "WARNING"
