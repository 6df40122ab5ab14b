"""Measure the gaitweb in the current folder, and print the figures as JSON.

    python release_worker.py server | fill DATA | page DATA

It also runs in release 1.0.0's tree, so it uses only names that were there already.
"""

import json
import os
import sys
import time
import uuid
from datetime import date, timedelta

import django

from processing.simulation import person, simulate, to_csv

WALKS, UPLOADS = 200, 200
DAYS = (200, 40, 10)  # that one subject's walks are spread over


def server() -> dict[str, float]:
    """CPU seconds of each part for one walk, under the load of the throughput benchmark."""
    from benchmarks.performance import rig, throughput

    size = throughput.Size(uploads=UPLOADS)
    walkers = range(throughput.DISTINCT_WALKS)
    walks = [to_csv(simulate(person(n), seed=1, duration_s=60).recording) for n in walkers]
    with rig.running(size.subjects) as running:
        throughput._backlog_s(running, walks, 6, workers=2)
        load = throughput._load(running, walks, size)
    if load.errors:
        raise RuntimeError(f"{load.errors} uploads failed")
    return load.cpu_s


def fill(data: str) -> None:
    """One simulated walk, copied with other dates and speeds."""
    _open(data)
    from django.core.files.base import ContentFile

    from gaitweb.accounts.services import users
    from gaitweb.galleries.services import galleries, subjects
    from gaitweb.jobs import claims
    from gaitweb.jobs.models import job_kinds
    from gaitweb.recordings.models import Analysis, Recording
    from gaitweb.recordings.services import uploads

    user = users.create(None, "benchmark", "admin")
    gallery = galleries.create(None, [user], name="Benchmark")
    file = ContentFile(to_csv(simulate(person(1), duration_s=60).recording), "walk.csv")
    first = uploads.upload(user, gallery, [file], placement="pocket", pace="normal")
    claims.run(next(k for k in job_kinds().values() if k.rows().model is Recording), first.pk)
    about = {"height_m": 1.7, "birth_year": 1950, "sex": "female"}
    for days in DAYS:
        subject = subjects.create(user, gallery, code=str(days), **about)
        for number in range(WALKS):
            walk, analysis = Recording.objects.get(pk=first.pk), Analysis.objects.get(pk=first.pk)
            walk.pk, walk.sha256, walk.subject = uuid.uuid4(), uuid.uuid4().hex, subject
            walk.walked_on = date(2024, 1, 1) + timedelta(days=3 * (number % days))
            walk.save(force_insert=True)
            speed = round(0.6 + number % days / 500 + number * 7 % 11 / 100, 4)
            measured = {"value": speed, "interval": [speed - 0.1, speed + 0.1]}
            analysis.result["measures"]["speed_m_s"] |= measured
            analysis.recording, analysis.speed_m_s = walk, speed
            analysis.save(force_insert=True)


def page(data: str) -> dict[str, tuple[float, int]]:
    """The least CPU seconds of eight requests for each subject's page, and its bytes."""
    _open(data)
    from django.test import Client

    from gaitweb.accounts.models import User
    from gaitweb.galleries.models import Subject

    client, found = Client(SERVER_NAME="localhost"), {}
    client.force_login(User.objects.get(), "django.contrib.auth.backends.ModelBackend")
    for subject in Subject.objects.all():
        seconds = []
        for _ in range(8):
            started = time.process_time()
            shown = client.get(subject.get_absolute_url())
            seconds.append(time.process_time() - started)
        if shown.status_code != 200:
            raise RuntimeError(f"the page answered {shown.status_code}")
        found[subject.code] = min(seconds), len(shown.content)
    return found


def _open(data: str) -> None:
    from django.core.management import call_command

    os.environ.update(
        GAITWEB_DATA=data, DJANGO_SETTINGS_MODULE="gaitweb.settings", GAITWEB_LOG_LEVEL="ERROR"
    )
    django.setup()
    call_command("migrate", verbosity=0)


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
