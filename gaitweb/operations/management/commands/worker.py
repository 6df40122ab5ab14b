import gc
import os
import socket
import warnings
from pathlib import Path
from typing import Any

from celery import bootsteps, signals
from celery.exceptions import SecurityWarning
from django.core.management import BaseCommand, CommandParser
from threadpoolctl import threadpool_limits

from gaitweb.identification.services.index import keep_forgetting
from gaitweb.jobs.keeper import LeaseKeeper
from gaitweb.jobs.models import Lane
from gaitweb.operations import heartbeat as heart
from gaitweb.operations.supervisor import end_with_parent, process_count
from gaitweb.operations.tasks import app  # with its task registered
from gaitweb.workflows.services.walk_job import warm_up


class Heartbeat(bootsteps.StartStopStep):
    """Beats from the loop that takes messages, and so stops when the broker is lost."""

    path: Path | None = None
    timer: Any = None

    def start(self, consumer: Any) -> None:
        heart.beat(self.path)
        self.timer = consumer.timer.call_repeatedly(heart.EVERY_S, heart.beat, (self.path,))

    def stop(self, consumer: Any) -> None:
        if self.timer:
            self.timer.cancel()


class Command(BaseCommand):
    help = "Run a Celery worker."
    requires_system_checks = ["gaitweb"]

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--lane", choices=Lane.values, help="short walks, or long jobs; default both"
        )
        parser.add_argument(
            "--processes", type=process_count, default=1, help="jobs at a time; default 1"
        )
        heart.add_option(parser)

    def handle(
        self, *_: Any, lane: str | None, processes: int, heartbeat: Path | None, **options: Any
    ) -> None:
        warnings.simplefilter("ignore", SecurityWarning)  # about pickle, which is never accepted
        os.environ["CELERY_SKIP_CHECKS"] = "1"
        _use_one_thread()
        if lane != Lane.LONG:
            warm_up()  # before the fork, so that a process that dies is replaced at once
        gc.collect()
        gc.freeze()  # or each full collection searches all that was imported

        Heartbeat.path = heartbeat
        app.steps["consumer"].update((Heartbeat, LeaseKeeper))
        parent = os.getpid()
        signals.worker_process_init.connect(lambda **_: end_with_parent(parent), weak=False)
        signals.worker_process_init.connect(lambda **_: keep_forgetting(), weak=False)
        app.worker_main(
            [
                "--quiet",
                "worker",
                f"--queues={lane or ','.join(Lane.values)}",
                f"--concurrency={processes}",
                f"--hostname={parent}@{socket.gethostname()}",
                "--without-gossip",
                "--without-mingle",
                "--without-heartbeat",
            ]
        )


def _use_one_thread() -> None:
    """Jobs run side by side in processes instead."""
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "POLARS_MAX_THREADS"):
        os.environ.setdefault(variable, "1")  # for the libraries that are yet to be loaded
    threadpool_limits(1)
