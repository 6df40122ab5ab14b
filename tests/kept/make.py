"""Write this version's data folder and archive: `python -m tests.kept.make`."""

import gzip
import os
import shutil
import tempfile
from importlib.metadata import version
from pathlib import Path

import django

from processing.placement import Placement
from processing.simulation import person, to_csv
from processing.simulation.chair_tests import up_and_go
from tests.kept import (
    CLINIC,
    COLLEAGUE,
    GALLERY,
    HERE,
    PASSWORD,
    RECOVERY_CODE,
    STOPWATCH_S,
    TOKEN,
    USER,
)
from tests.walks import walk_csv


def fill():
    """Two enrolled people, a ranked walk, a test, a failure, an evaluation and two waiting jobs."""
    from django.core.files.base import ContentFile

    from gaitweb.accounts.models import ApiToken
    from gaitweb.accounts.secrets import digest
    from gaitweb.accounts.services import users
    from gaitweb.galleries.services import galleries, subjects
    from gaitweb.identification.services import evaluation
    from gaitweb.imports.services import batch
    from gaitweb.operations import tasks
    from gaitweb.recordings.services import uploads

    user = users.create(None, USER, "admin", PASSWORD)
    ApiToken.objects.create(user=user, name="Kept", digest=digest(TOKEN))
    gallery = galleries.create(None, [user], name=GALLERY, simulated=True)

    def upload(name, content, **details):
        file = ContentFile(gzip.compress(content), f"{name}.csv.gz")
        return uploads.upload(user, gallery, [file], placement="pocket", **details)

    jobs = []
    for walker in (1, 2):
        subject = subjects.create(user, gallery, code=f"P{walker}", height_m=1.7, consent=True)
        jobs.append(upload(f"enrolled-{walker}", walk_csv(walker), subject=subject, enrol=True))
    jobs += [upload("probe", walk_csv(2, 1)), upload("unreadable", b"no table")]
    tug = to_csv(up_and_go(person(2), Placement.POCKET).recording)
    jobs.append(upload("up-and-go", tug, subject=subject, test="tug", stopwatch_s=STOPWATCH_S))
    for job in [*jobs, evaluation.start(user, gallery)]:
        tasks.run(type(job), job.pk)
    upload("waiting", walk_csv(1, 1))
    batch.start(user, gallery, ContentFile(b"subject\nP3\n", "subjects.csv"))
    fill_clinic(user, subject)


def fill_clinic(user, subject):
    """The clinic's name, both kinds of link, and a colleague's other ways of signing in."""
    from gaitweb.accounts.models import Authenticator, Identity
    from gaitweb.accounts.secrets import digest
    from gaitweb.accounts.services import users
    from gaitweb.recorder import home, services
    from gaitweb.reports.services import clinic

    clinic.update(user, CLINIC)
    home.issue(user, subject, placement="pocket")
    services.issue(user, subject, [{"test": "tug"}, {"test": "10_metre"}], placement="pocket")
    colleague = users.create(user, COLLEAGUE, password=PASSWORD)
    recovery = [digest(RECOVERY_CODE)]
    Authenticator.objects.create(user=colleague, key="00" * 20, recovery_digests=recovery)
    Identity.objects.create(user=colleague, issuer="https://login.example.org", subject="1")


def main():
    with tempfile.TemporaryDirectory() as data:
        for name in list(os.environ):
            if name.startswith("GAITWEB_") or name in ("DATABASE_URL", "CELERY_BROKER_URL"):
                del os.environ[name]
        os.environ.update(GAITWEB_DATA=data, DJANGO_SETTINGS_MODULE="gaitweb.settings")
        django.setup()
        from gaitweb.operations import backup
        from gaitweb.operations.startup import migrate

        migrate()
        fill()
        target = HERE / version("gaitweb")
        shutil.rmtree(target, ignore_errors=True)
        target.mkdir()
        backup.save(target / "archive.zip")
        django.db.connection.close()
        (Path(data) / "secret_key").unlink()  # the next start makes another
        shutil.rmtree(Path(data) / "queue")  # its messages name this machine
        shutil.make_archive(str(target / "data-folder"), "zip", data)


if __name__ == "__main__":
    main()
