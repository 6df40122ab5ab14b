"""Telling workers about rows, and telling them again when a message or a worker was lost."""

import logging
import math
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Now

from gaitweb.jobs import claims
from gaitweb.jobs.broker import app
from gaitweb.jobs.models import Job, Lane, Status, job_kinds

logger = logging.getLogger(__name__)

TASK_NAME = "gaitweb.run_job"
MAX_ATTEMPTS = 3
RESEND_AFTER = timedelta(seconds=10)
LOCKED_OUT_S = 1
# Only the head of each lane is sent again, so that a long backlog does not flood the broker.
HEAD = 50
# With this many messages waiting, the workers are busy or away, and more would only pile up.
ENOUGH_WAITING = 2 * HEAD
INTERRUPTED = "interrupted"
GAVE_UP = (
    f"Processing was interrupted {MAX_ATTEMPTS} times, perhaps for lack of memory or disk space, "
    "or because the file store was away. Nothing was lost. "
    "Ask an admin to check the server, then try again."
)


def submit(job: Job) -> None:
    """Send a new row's id once it is committed."""

    def send() -> None:
        logger.info("Queued job %s", job.pk)  # ties the request's id to the job's
        _send(type(job), [(job.pk, job.lane)])

    transaction.on_commit(send)


def requeue(jobs: QuerySet, **changes: Any) -> int:
    """Run jobs afresh. A worker that is on one of them loses its claim and writes nothing."""
    head = list(jobs.values_list("pk", "lane")[:HEAD])
    count = jobs.update(
        status=Status.QUEUED,
        stage="",
        progress=0,
        error="",
        error_code="",
        attempts=0,
        claim=None,
        queued_at=Now(),
        sent_at=Now(),
        **changes,
    )
    transaction.on_commit(
        lambda: _send(jobs.model, [(pk, changes.get("lane", lane)) for pk, lane in head])
    )
    return count


def sweep() -> None:
    for kind in job_kinds().values():
        lapsed = kind.rows().filter(status=Status.RUNNING, lease_until__lt=Now())
        if lapsed.exists() and not _were_locked_out(lapsed):
            lapsed.filter(attempts__gte=MAX_ATTEMPTS).update(
                status=Status.FAILED,
                claim=None,
                error_code=INTERRUPTED,
                error=GAVE_UP,
                finished_at=Now(),
            )
            lapsed.update(status=Status.QUEUED, stage="", claim=None, sent_at=Now() - RESEND_AFTER)
        for lane in Lane:
            queued = kind.rows().filter(status=Status.QUEUED, lane=lane)
            head = queued.order_by("queued_at").values("pk")[:HEAD]
            stale = queued.filter(pk__in=head, sent_at__lte=Now() - RESEND_AFTER)
            due = list(stale.order_by("queued_at").values_list("pk", "lane"))
            if due and _waiting(lane) < ENOUGH_WAITING and _send(kind, due):
                queued.filter(pk__in=[pk for pk, _ in due]).update(sent_at=Now())


def _were_locked_out(lapsed: QuerySet) -> bool:
    """While another writer holds the database, no worker can renew. Then each gets a new lease."""
    started = time.monotonic()
    lapsed.update(claim=F("claim"))
    if locked_out := time.monotonic() - started > LOCKED_OUT_S:
        claims.renew(lapsed)
    return locked_out


def broker_answers() -> bool:
    return _waiting(Lane.SHORT) < math.inf


def _waiting(lane: Lane) -> float:
    """How many messages the broker holds for a lane: infinity if it cannot be asked."""
    try:
        with _broker() as broker:
            return app.amqp.queues[lane.value](broker.default_channel).queue_declare().message_count
    except Exception as error:
        logger.warning("The broker does not answer (%s)", type(error).__name__)
        return math.inf


@contextmanager
def _broker() -> Iterator[Any]:
    with app.pool.acquire(block=True) as broker:
        broker.ensure_connection(max_retries=0)
        yield broker


def _send(kind: type[Job], jobs: Iterable[tuple[UUID, str]]) -> bool:
    try:
        with _broker() as broker:
            for pk, lane in jobs:
                app.send_task(
                    TASK_NAME,
                    (kind._meta.model_name, str(pk)),
                    queue=str(lane),
                    time_limit=kind.time_limit.total_seconds(),
                    connection=broker,
                    retry=False,
                )
    except Exception as error:  # whatever ails the broker, the row is safe and the sweep retries
        logger.warning("The broker took no message (%s); will send again", type(error).__name__)
        return False
    return True
