from uuid import UUID

from django.db import close_old_connections

from gaitweb.celery import app
from gaitweb.jobs import claims
from gaitweb.jobs.models import job_kinds


@app.task(name="gaitweb.run_job")
def run_job(kind: str, job_id: str) -> None:
    close_old_connections()
    claims.run(job_kinds()[kind], UUID(job_id))
