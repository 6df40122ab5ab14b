"""What earlier versions wrote still opens, and what this one writes opens in a later one."""

import json
import shutil
import zipfile
from pathlib import Path

import pytest
from django.core.files.base import ContentFile
from django.db import connection
from django.test import Client
from rest_framework.test import APIClient

import gaitweb.galleries
from gaitweb.identification.services import renewal
from gaitweb.operations.archive import ArchiveError
from gaitweb.operations.restore import restore
from gaitweb.recorder.models import PlannedTrial
from gaitweb.recordings.models import Recording
from gaitweb.workflows.services.reprocessing import reprocess
from processing import pipeline
from tests import kept
from tests.installation import Installation, installed
from tests.walks import walk_csv

pytestmark = pytest.mark.django_db(transaction=True)

LATER_MIGRATION = """
from django.db import migrations, models

def fill_in(apps, editor):
    apps.get_model("galleries", "Subject").objects.update(label=models.F("code"))

class Migration(migrations.Migration):
    dependencies = [("galleries", "{last}")]
    operations = [
        migrations.AddField("subject", "label", models.CharField(max_length=64, default="")),
        migrations.RunPython(fill_in),
    ]
"""


def archive_of_data_folder(folder, scratch):
    shutil.unpack_archive(folder / "data-folder.zip", scratch / "data")
    old = Installation(scratch, DATABASE_URL=None, CELERY_BROKER_URL=None)
    old.run("reprocess", "--dry-run")  # migrates, as every start does
    old.run("backup", scratch / "now.zip")
    return scratch / "now.zip"


def check_its_figures_show_and_stay(pages, api, walk, work):
    address, subject = f"/api/v1/recordings/{walk['id']}/", f"/subjects/{walk['subject']}/"
    before = api.get(address).json()["analysis"]
    file = ContentFile(walk_csv(1, 2), "new.csv")
    details = {name: walk[name] for name in ("gallery", "subject", "placement")}
    if before["version"] != pipeline.VERSION:  # else a calibration rightly changes them
        details["known_distance_m"] = 12
    api.post("/api/v1/recordings/", {"file": file, **details})
    work()
    assert api.get(address).json()["analysis"] == before
    paths = [f"/walks/{walk['id']}/{page}" for page in ("", "compare/", "report.pdf", "steps.csv")]
    for path in [*paths, subject, f"{subject}walks.csv", f"{subject}all-data.zip"]:
        assert pages.get(path).status_code == 200, path


@pytest.mark.parametrize("source", ["archive", "data folder"])
@pytest.mark.parametrize("folder", kept.VERSIONS, ids=lambda folder: folder.name)
def test_it_opens(folder, source, tmp_path, settings, work):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.Argon2PasswordHasher"]
    path = folder / "archive.zip"
    if source == "data folder":
        if connection.vendor != "sqlite":
            pytest.skip("belongs to the run on SQLite")
        path = archive_of_data_folder(folder, tmp_path)
    with path.open("rb") as stream:
        restore(stream)

    pages, api = Client(), APIClient(headers={"Authorization": f"Bearer {kept.TOKEN}"})
    pages.post("/sign-in/", {"username": kept.USER, "password": kept.PASSWORD})
    walks = {
        row["name"].split(".")[0]: row for row in api.get("/api/v1/recordings/").json()["results"]
    }
    assert [walks[name]["status"] for name in ("probe", "unreadable", "waiting")] == [
        "done",
        "failed",
        "queued",
    ]
    assert b"P2" in pages.get(f"/walks/{walks['probe']['id']}/").content

    assert api.get("/api/v1/recordings/", {"search": "p1 ENROLLED"}).json()["count"] == 1
    check_its_figures_show_and_stay(pages, api, walks["enrolled-1"], work)

    renewal.start_due()  # as the scheduler does
    work()
    waited = api.get(f"/api/v1/recordings/{walks['waiting']['id']}/").json()["identification"]
    assert (waited["ranking"][0]["subject"], waited["warnings"]) == ("P1", [])
    probe = api.get(f"/api/v1/recordings/{walks['probe']['id']}/").json()
    assert probe["analysis"]["speed_m_s"] == walks["probe"]["analysis"]["speed_m_s"]

    reprocess(everything=False)
    work()
    revisions = api.get(f"/api/v1/recordings/{walks['probe']['id']}/revisions/").json()
    assert revisions[-1]["figures"]["speed_m_s"] == walks["probe"]["analysis"]["speed_m_s"]
    for name, walker in (("probe", "P2"), ("waiting", "P1")):
        result = api.get(f"/api/v1/recordings/{walks[name]['id']}/").json()
        assert result["identification"]["ranking"][0]["subject"] == walker
    assert api.get("/api/v1/subjects/").json()["count"] == 3  # the import's file came along


@pytest.mark.parametrize("folder", kept.VERSIONS[1:], ids=lambda folder: folder.name)
def test_visits_links_and_second_factors_open(folder, settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.Argon2PasswordHasher"]
    with (folder / "archive.zip").open("rb") as stream:
        restore(stream)
    pages, colleague = Client(), Client()
    pages.post("/sign-in/", {"username": kept.USER, "password": kept.PASSWORD})
    tug = Recording.objects.get(test="tug")
    visit = pages.get(f"/subjects/{tug.subject_id}/visits/{tug.walked_on}/")
    assert str(kept.STOPWATCH_S) in visit.text and visit.context["clinic"].name == kept.CLINIC
    assert (tug.subject.home_links.count(), PlannedTrial.objects.count()) == (1, 2)

    colleague.post("/sign-in/", {"username": kept.COLLEAGUE, "password": kept.PASSWORD})
    assert colleague.get("/").url.startswith("/sign-in/code/")
    colleague.post("/sign-in/code/", {"code": kept.RECOVERY_CODE})
    assert colleague.get("/").context["user"].identity.subject == "1"


def test_a_later_version_migrates_an_archive_forward_and_an_earlier_one_refuses(tmp_path):
    later = tmp_path / "later_migrations"
    shutil.copytree(Path(gaitweb.galleries.__file__).with_name("migrations"), later)
    last = max(later.glob("0*.py")).stem
    (later / "9999_later.py").write_text(LATER_MIGRATION.format(last=last))
    (tmp_path / "later_settings.py").write_text(
        'from gaitweb.settings import *\nMIGRATION_MODULES = {"galleries": "later_migrations"}\n'
    )
    with installed(tmp_path, PYTHONPATH=str(tmp_path)) as site:
        site.environment["DJANGO_SETTINGS_MODULE"] = "later_settings"
        site.run("migrate", "--skip-checks")  # so its empty tables are ahead of the archive
        site.run("restore", kept.VERSIONS[0] / "archive.zip")
        site.run("backup", "later.zip")
        del site.environment["DJANGO_SETTINGS_MODULE"]
        assert "A later gaitweb has upgraded" in site.run("serve", "--port", 0, check=False).stderr
    with zipfile.ZipFile(tmp_path / "later.zip") as archive:
        rows = archive.read("tables/galleries.subject.jsonl").splitlines()
    assert sorted(json.loads(row)[-1] for row in rows) == ["P1", "P2"]
    with pytest.raises(ArchiveError, match="a later one"), (tmp_path / "later.zip").open("rb") as s:
        restore(s)
