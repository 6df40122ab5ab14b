import json
import zipfile
from datetime import timedelta
from io import BytesIO

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from gaitweb.accounts.models import AuditEvent
from gaitweb.attention import declines
from gaitweb.attention.models import Judgement, Seen
from gaitweb.identification.models import Check
from gaitweb.imports.models import Import
from gaitweb.recorder.models import HomeLink
from gaitweb.recordings.models import Recording
from gaitweb.workflows.services import confirming, corrections, erasing, merging
from tests.gaitweb.reports.conftest import FIRST_DAY

pytestmark = pytest.mark.usefixtures("retest_error")  # of 0.15 m/s
LIST = "/api/v1/attention/"


def warned(*codes):
    return {"warnings": [{"code": code, "message": "A warning."} for code in codes]}


def ago(days):
    return (timezone.localdate() - FIRST_DAY).days - days


@pytest.fixture
def lines(api):
    return lambda **query: api.get(LIST, query).json()["results"]


@pytest.fixture
def reasons(lines):
    return lambda **query: [line["reason"] for line in lines(**query)]


@pytest.fixture
def see(api):
    return lambda line: api.post(f"{LIST}seen/", {"subject": line["subject"], "id": line["id"]})


@pytest.fixture
def silent_link(subject, member):
    now, day = timezone.now(), timedelta(days=1)
    times = {"created_at": now - 5 * day, "expires_at": now + 60 * day}
    return HomeLink.objects.create(
        digest="x", subject=subject, clinician=member, every_days=1, **times
    )


def test_the_most_serious_come_first_and_leave_when_settled(
    add_walk, add_subject, member, lines, reasons, pages, silent_link
):
    other = add_subject("P2")
    dated = add_walk(ago(0), subject=other, file_date=FIRST_DAY)
    far = add_walk(ago(1), subject=other, known_distance_m=50, result=warned("distance_doubtful"))
    unreliable = add_walk(ago(2), subject=None, result=warned("unreliable"))
    misfiled = add_walk(ago(3), subject=other)
    Check.objects.create(
        recording=misfiled, filing="fits_another", quality=1, weak=False, warnings=[]
    )
    add_walk(ago(20), 1.0)
    slow = add_walk(ago(4), 0.7)
    assert reasons() == ["decline", "mix_up", "stopped", "unreliable", "distance", "date"]
    assert plainly(lines()[0]["message"]).count("0.70 m/s") == 1
    assert lines()[4]["page"] == f"/walks/{far.pk}/distance/"
    assert all(pages.get(line["page"]).status_code == 200 for line in lines())
    assert 'hx-get="/attention/summary/"' in pages.get("/").text
    summary = pages.get("/attention/summary/").text
    assert summary.count("<li>") == 5 and "See all 6" in summary
    assert pages.get("/attention/", {"reason": "date"}).text.count("<li>") == 1

    corrections.update_walk(member, slow, aid="walker", pace="slow")
    corrections.update_walk(member, misfiled, excluded_because="Not theirs.")
    corrections.update_walk(member, unreliable, accepted=True)
    corrections.update_walk(member, dated, date_source="confirmed")
    confirming.confirm(member, far, 50)
    HomeLink.objects.update(revoked_at=timezone.now())
    assert reasons() == []
    assert "Nobody needs a look" in pages.get("/attention/summary/").text


def plainly(words):
    return " ".join(words.split())


def test_only_the_users_open_galleries_are_listed(
    add_walk, gallery, reasons, outsider, api_as, lines, silent_link
):
    add_walk(ago(9), 1.0)
    add_walk(ago(2), 0.7)
    add_walk(ago(1), result=warned("unreliable"))
    assert len(reasons(gallery=gallery.pk)) == 3
    theirs, (line, *_) = api_as(outsider), lines()
    assert theirs.get(LIST).json()["count"] == 0
    assert theirs.get(LIST, {"gallery": gallery.pk}).status_code == 404
    seen = {"subject": line["subject"], "id": line["id"]}
    assert theirs.post(f"{LIST}seen/", seen).status_code == 404
    gallery.archived = True
    gallery.save()
    assert reasons() == []


def test_a_doubted_home_walk_leaves_once_its_walker_is_confirmed(add_walk, member, reasons):
    walk = add_walk(ago(1), from_home=True, walker_in_doubt=True)
    assert reasons() == ["mix_up"]
    corrections.update_walk(member, walk, walker_confirmed=True)
    assert reasons() == []


def test_a_decline_stays_until_it_is_made_good(add_walk, reasons, lines):
    add_walk(ago(40), 1.0)
    add_walk(ago(9), 0.86)
    assert reasons() == []
    add_walk(ago(8), 0.65)
    add_walk(ago(7), 0.66)
    assert "still only 0.66 m/s" in plainly(lines()[0]["message"])
    add_walk(ago(6), 0.8)
    assert reasons() == []


def test_a_seen_decline_returns_if_it_worsens_or_recurs(
    add_walk, lines, reasons, see, pages, subject, member
):
    add_walk(ago(20), 1.2)
    add_walk(ago(10), 1.0)
    (line,) = lines()
    for _ in range(2):
        assert see(line).status_code == 204
    assert Seen.objects.count() == 1 and reasons() == []
    assert AuditEvent.objects.filter(user=member, detail__contains="marked as seen").count() == 1
    assert "Seen by the-member" in pages.get("/attention/?show=seen").text

    add_walk(ago(9), 0.9)
    assert reasons() == []
    add_walk(ago(8), 0.8)  # no single step is beyond the retest error
    assert see(line).json()["error"]["code"] == "changed"
    response = pages.post(f"/subjects/{subject.pk}/seen/", {"id": lines()[0]["id"]})
    assert response.url == "/" and reasons() == []

    add_walk(ago(7), 1.2)
    add_walk(ago(6), 1.0)
    assert reasons() == ["decline"]


def test_a_seen_stop_returns_if_it_lasts_or_recurs(silent_link, lines, reasons, see, monkeypatch):
    today = timezone.localdate()
    see(lines()[0])
    assert reasons() == []
    silent_link.walks.create(sha256="x", walked_on=today - timedelta(days=3), stored=True)
    see(*lines())
    real = timezone.localdate
    for days, listed in ((7, []), (8, ["stopped"])):
        later = today + timedelta(days=days)
        monkeypatch.setattr(timezone, "localdate", lambda *at, day=later: real(*at) if at else day)
        assert reasons() == listed


def test_only_what_cannot_be_corrected_can_be_seen(add_walk, lines, reasons, see):
    add_walk(ago(1), result=warned("unreliable"))
    add_walk(ago(1), result=warned("placement_doubtful"))
    assert [see(line).status_code for line in lines()] == [400, 204]
    assert reasons() == ["unreliable"]


def test_old_and_undated_imported_walks_do_not_bury_the_list(add_walk, gallery, admin, lines):
    add_walk(ago(90), 1.2)
    add_walk(ago(31), 0.6)
    add_walk(ago(31), result=warned("unreliable"))
    undated = add_walk(ago(0), date_source="upload", result=warned("unreliable"))
    batch = Import.objects.create(gallery=gallery, uploaded_by=admin, name="old.zip", status="done")
    batch.lines.create(sheet="manifest", line=2, outcome="added", recording=undated)
    assert lines() == []
    (line,) = lines(older=True)
    assert (line["recording"], line["more_recordings"]) == (str(undated.pk), 1)


def test_the_work_of_one_request_is_bounded(add_walk, add_subject, api, pages, monkeypatch):
    def add(codes):
        for each in map(add_subject, codes):
            add_walk(ago(9), 1.0, subject=each)
            add_walk(ago(2), 0.7, subject=each)
            add_walk(ago(1), subject=each, result=warned("unreliable"))

    def queries():
        with CaptureQueriesContext(connection) as made:
            api.get(LIST)
        return len(made)

    api.get(LIST)
    add("A")
    few = queries(), queries()
    add("BCDE")
    assert (queries(), queries()) == few and few[1] < few[0]

    Judgement.objects.all().delete()
    monkeypatch.setattr(declines, "WALKS_AT_ONCE", 6)
    assert "Still checking 3 subjects" in pages.get("/attention/summary/").text
    answers = [api.get(LIST) for _ in range(2)]
    found = [
        (a.json()["count"], a.json()["unchecked"], a.has_header("Retry-After")) for a in answers
    ]
    assert found == [(9, 1, True), (10, 0, False)]


def test_a_decline_stays_while_a_walk_is_analysed(add_walk, reasons):
    add_walk(ago(9), 1.0)
    add_walk(ago(2), 0.7)
    assert reasons() == ["decline"]
    add_walk(ago(1), status="queued")
    assert reasons() == ["decline"]


def test_marks_are_exported_merged_and_erased_with_their_subject(
    add_walk, add_subject, subject, admin, api_as, lines, reasons, see
):
    add_walk(ago(9), 1.0)
    add_walk(ago(2), 0.7)
    see(*lines())
    archive = api_as(admin).get(f"/api/v1/subjects/{subject.pk}/all-data.zip").getvalue()
    held = json.loads(zipfile.ZipFile(BytesIO(archive)).read("subject.json"))
    assert len(held["marked_as_seen"]) == len(held["declines_found"]) == 1

    kept = add_subject("P2")
    merging.merge(admin, kept, subject)
    Recording.objects.update(status="done")
    assert reasons() == [] and Judgement.objects.get().declines
    erasing.erase_subject(admin, kept)
    assert not Seen.objects.exists() and not Judgement.objects.exists()
