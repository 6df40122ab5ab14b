"""“Needs a look” and a subject's FHIR bundle in a large simulated clinic, on SQLite."""

import os
import random
import tempfile
import time
from collections.abc import Callable
from datetime import timedelta
from typing import Any

import django

from processing import pipeline
from processing.placement import Placement
from processing.simulation import person, simulate

SUBJECTS, ACTIVE, WALKS_EACH, LONG_RECORD = 3000, 1000, 6, 300


def fill() -> tuple[Any, Any]:
    """Weekly walks of one analysis's real size. One in 20 is unreliable. Returns who to export."""
    from django.utils import timezone

    from gaitweb.accounts.models import User
    from gaitweb.galleries.models import Gallery, Subject
    from gaitweb.recordings.models import Analysis, Recording
    from gaitweb.recordings.services.trace import vertical_trace

    back, chance = Placement.LOWER_BACK, random.Random(0)
    analysed = pipeline.analyse(simulate(person(1), placement=back, duration_s=30).recording, back)
    result, gallery = analysed.as_json(), Gallery.objects.create(name="Large", simulated=True)
    alike = {"gallery": gallery, "placement": back.value, "pace": "normal", "status": "done"}
    stored = {"version": pipeline.VERSION, "trace": vertical_trace(analysed.walk), "step_count": 50}
    for number in range(SUBJECTS):
        subject = Subject.objects.create(gallery=gallery, code=f"P{number}")
        last = timezone.localdate() - timedelta(days=0 if number < ACTIVE else 60)
        for week in range(LONG_RECORD if number == 0 else WALKS_EACH):
            day = last - timedelta(weeks=week)
            walk = Recording.objects.create(subject=subject, walked_on=day, sha256=day, **alike)
            result["measures"]["speed_m_s"]["value"] = chance.gauss(0.8, 0.05)
            codes = ["unreliable"] if chance.random() < 0.05 else []
            Analysis.objects.create(recording=walk, result=result, warning_codes=codes, **stored)
    return User.objects.create(username="admin", role="admin"), Subject.objects.get(code="P0")


def timed(label: str, work: Callable[[], Any]) -> Any:
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    with CaptureQueriesContext(connection) as queries:
        start_s = time.process_time()
        made = work()
    print(f"{label}: {time.process_time() - start_s:.2f} s of CPU, {len(queries)} queries")
    return made


def main() -> None:
    from django.core.management import call_command
    from django.db import transaction

    from gaitweb.attention.services import listing
    from gaitweb.galleries.models import Gallery
    from gaitweb.reports.fhir import bundles

    call_command("migrate", verbosity=0)
    with transaction.atomic():
        admin, subject = fill()
    while timed("Judging", lambda: listing(Gallery.objects.all())).unjudged:
        pass
    print(len(timed("The list", lambda: listing(Gallery.objects.all())).open), "lines")
    timed("With older walks", lambda: listing(Gallery.objects.all(), older=True))
    export = timed("One part of the long record", lambda: bundles.of_subject(admin, subject))
    print(f"{len(export.content) / 1e6:.1f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ.pop("DATABASE_URL", None)
        os.environ.update(GAITWEB_DATA=folder, DJANGO_SETTINGS_MODULE="gaitweb.settings")
        django.setup()
        main()
