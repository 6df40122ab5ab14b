"""Prometheus metrics, read from the job rows: any web server answers for all the workers."""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np
from django.db.models import Count, Min, QuerySet
from django.utils import timezone
from prometheus_client import CollectorRegistry, Gauge, generate_latest

from gaitweb.jobs.models import PENDING, Lane, Status, job_kinds
from gaitweb.jobs.queue import broker_answers

RECENT = timedelta(minutes=5)
QUANTILES = (0.5, 0.95, 1.0)


def exposition() -> bytes:
    registry, now = CollectorRegistry(), timezone.now()

    def gauge(name: str, about: str, *more_labels: str) -> Gauge:
        return Gauge(f"gaitweb_{name}", about, ["kind", "lane", *more_labels], registry=registry)

    jobs = gauge("jobs", "Jobs that are queued, running or failed now.", "status")
    oldest = gauge("oldest_queued_seconds", "How long the oldest queued job has waited.")
    ended = gauge("recent_jobs", "Jobs that ended in the last 5 minutes.", "status")
    failures = gauge("recent_failures", "Failures of the last 5 minutes, by cause.", "code")
    seconds = gauge("recent_job_seconds", "Time to do a job, in the last 5 minutes.", "quantile")
    for labels, rows in _lanes():
        for status in (*PENDING, Status.FAILED):
            jobs.labels(*labels, status).set(rows.filter(status=status).count())
        since = rows.filter(status=Status.QUEUED).aggregate(first=Min("queued_at"))["first"]
        oldest.labels(*labels).set((now - since).total_seconds() if since else 0)

        recent = rows.filter(finished_at__gt=now - RECENT)
        causes = recent.filter(status=Status.FAILED).values_list("error_code").annotate(Count("pk"))
        for code, count in causes:
            failures.labels(*labels, code).set(count)
        spans = recent.filter(status=Status.DONE).values_list("started_at", "finished_at")
        times_s = [(end - start).total_seconds() for start, end in spans]
        for quantile in QUANTILES if times_s else ():
            seconds.labels(*labels, quantile).set(np.quantile(times_s, quantile))
        ended.labels(*labels, Status.DONE).set(len(times_s))
        ended.labels(*labels, Status.FAILED).set(sum(count for _, count in causes))
    Gauge("gaitweb_broker_up", "1 if the broker answers.", registry=registry).set(broker_answers())
    return generate_latest(registry)


def _lanes() -> Iterator[tuple[tuple[str, str], QuerySet]]:
    for name, kind in job_kinds().items():
        for lane in Lane.values:
            yield (name, lane), kind.rows().filter(lane=lane).order_by()
