import os
import socket
import warnings
from typing import Any

from celery import signals
from celery.exceptions import SecurityWarning
from django.core.management import BaseCommand, CommandParser
from threadpoolctl import threadpool_limits

from gaitweb.celery import app
from gaitweb.jobs.models import Lane
from gaitweb.web.supervisor import end_with_parent


class Command(BaseCommand):
    help = "Run a Celery worker."
    requires_system_checks: Any = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--lane", choices=Lane.values, help="short walks, or long jobs; default both"
        )
        parser.add_argument("--processes", type=int, default=1, help="jobs at a time; default 1")

    def handle(self, *_: Any, lane: str | None, processes: int, **options: Any) -> None:
        warnings.simplefilter("ignore", SecurityWarning)  # about pickle, which is never accepted
        os.environ.setdefault("POLARS_MAX_THREADS", "1")
        os.environ["CELERY_SKIP_CHECKS"] = "1"

        @signals.worker_process_init.connect(weak=False)
        def prepare(**_: Any) -> None:
            end_with_parent()
            if lane != Lane.LONG:
                from gaitweb.recordings.services.process import warm_up

                warm_up()
            threadpool_limits(1)  # jobs run side by side in processes instead

        app.worker_main(
            [
                "--quiet",
                "worker",
                f"--queues={lane or ','.join(Lane.values)}",
                f"--concurrency={processes}",
                f"--hostname={os.getpid()}@{socket.gethostname()}",
                "--without-gossip",
                "--without-mingle",
                "--without-heartbeat",
            ]
        )
