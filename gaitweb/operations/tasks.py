"""The one Celery task, and the service that does each kind of job."""

from uuid import UUID

from django.db import close_old_connections

from gaitweb.identification.models import Evaluation, Renewal
from gaitweb.identification.services import evaluation, renewal
from gaitweb.imports.models import Import
from gaitweb.imports.services import batch
from gaitweb.jobs import claims
from gaitweb.jobs.broker import app
from gaitweb.jobs.models import Job, job_kinds
from gaitweb.jobs.queue import TASK_NAME
from gaitweb.recordings.models import Recording
from gaitweb.workflows.services import walk_job

RUNNERS: dict[type[Job], claims.Runner] = {
    Recording: walk_job.run,
    Evaluation: evaluation.evaluate,
    Import: batch.run,
    Renewal: renewal.run,
}


def run(kind: type[Job], job_id: UUID) -> None:
    claims.run(kind, job_id, RUNNERS[kind])


@app.task(name=TASK_NAME)
def run_job(kind: str, job_id: str) -> None:
    close_old_connections()
    run(job_kinds()[kind], UUID(job_id))
