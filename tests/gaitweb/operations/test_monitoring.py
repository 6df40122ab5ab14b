import logging
import socket
import sys
from datetime import timedelta

import pytest
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.test import Client
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from gaitweb import logs, wsgi
from gaitweb.recordings.models import Recording

TOKEN = "t" * 32


@pytest.fixture
def monitor(settings, db):
    settings.MONITOR_TOKEN = TOKEN
    return Client(headers={"Authorization": f"Bearer {TOKEN}"})


@pytest.mark.parametrize("path", ["/readyz", "/metrics"])
def test_only_the_monitors_token_opens_them(path, monitor, settings, admin, api_as):
    assert monitor.get(path).status_code == 200
    assert api_as(admin).get(path).status_code == 404
    assert Client(headers={"Authorization": "Bearer wrong"}).get(path).status_code == 404
    settings.MONITOR_TOKEN = ""
    assert Client(headers={"Authorization": "Bearer "}).get(path).status_code == 404


def test_a_server_whose_migrations_are_not_applied_is_not_ready(monitor):
    MigrationRecorder(connection).record_unapplied("recordings", "0001_initial")
    response = monitor.get("/readyz")
    assert (response.status_code, response.json()["database"]) == (503, "unavailable")


def test_metrics_give_depth_time_and_failures(monitor, upload):
    now = timezone.now()

    def job(ago_s, took_s=None, **columns):
        then = now - timedelta(seconds=ago_s)
        if took_s:
            columns |= {"finished_at": then, "started_at": then - timedelta(seconds=took_s)}
        Recording.objects.filter(pk=upload(b"x", wait=False).pk).update(queued_at=then, **columns)

    job(1000), job(5)
    for ago_s, took_s in ((1, 1), (1, 2), (1, 9), (400, 60)):
        job(ago_s, took_s, status="done")
    job(1, 1, status="failed", error_code="interrupted")
    job(400, 1, status="failed", error_code="too_large")

    found = {
        (sample.name.removeprefix("gaitweb_"), *labels.values()): sample.value
        for family in text_string_to_metric_families(monitor.get("/metrics").text)
        for sample in family.samples
        if (labels := dict(sample.labels)).pop("kind", "") == "recording"
        and labels.pop("lane") == "short"
    }
    assert 1000 <= found.pop(("oldest_queued_seconds",)) < 1100
    assert found == {
        ("jobs", "queued"): 2,
        ("jobs", "running"): 0,
        ("jobs", "failed"): 2,
        ("recent_jobs", "done"): 3,
        ("recent_jobs", "failed"): 1,
        ("recent_failures", "interrupted"): 1,
        ("recent_job_seconds", "0.5"): 2,
        ("recent_job_seconds", "0.95"): pytest.approx(8.3),
        ("recent_job_seconds", "1.0"): 9,
    }


def test_a_logged_fault_says_where_and_never_what():
    name = "Wilhelmina"
    try:
        float(name)
    except ValueError:
        record = logging.makeLogRecord({"msg": "Failed", "exc_info": sys.exc_info()})
    with logs.tagged("job 7"):
        line = logs.PrivateFormatter().format(record)
    assert "[job 7]" in line and "ValueError" in line and "float(name)" in line
    assert name not in line


@pytest.mark.django_db(transaction=True)
def test_a_sender_that_falls_silent_is_let_go(monkeypatch, rf, admin, api_as):
    monkeypatch.setattr(wsgi, "LONGEST_SILENCE_S", 0.05)
    token = api_as(admin).defaults["HTTP_AUTHORIZATION"]
    environ = rf.post("/api/v1/recordings/", {"notes": "x"}, HTTP_AUTHORIZATION=token).environ
    statuses = []
    ours, theirs = socket.socketpair()
    with ours, theirs, ours.makefile("rb") as stream:
        environ |= {"gunicorn.socket": ours, "wsgi.input": stream}
        wsgi.application(environ, lambda status, _: statuses.append(status))
    assert statuses == ["400 Bad Request"]
