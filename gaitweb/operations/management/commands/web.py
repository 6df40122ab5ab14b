from typing import Any

from django.core.management import BaseCommand, CommandParser

from gaitweb.operations import web_server
from gaitweb.operations.startup import migrate
from gaitweb.operations.supervisor import process_count


class Command(BaseCommand):
    help = "Migrate, then run the web server alone."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--bind", default="127.0.0.1:8000", help="default 127.0.0.1:8000")
        parser.add_argument(
            "--processes", type=process_count, default=web_server.PROCESSES, help="default 2"
        )

    def handle(self, *_: Any, bind: str, processes: int, **options: Any) -> None:
        migrate()
        web_server.run(bind, processes)
