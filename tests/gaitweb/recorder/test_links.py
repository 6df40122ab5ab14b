"""What a recorder link can do, for how long, and what it gives away."""

from datetime import timedelta

import pytest
from django.core import serializers
from django.utils import timezone

from gaitweb.accounts.models import AuditEvent
from gaitweb.accounts.services import users
from gaitweb.galleries.services import galleries
from gaitweb.recorder import arrivals, services
from gaitweb.recorder.models import DELIVERY_GRACE, RecorderLink
from gaitweb.recordings.models import Original, Recording
from gaitweb.workflows.services import corrections, erasing
from tests.gaitweb.recorder.phones import ANOTHER, WALK, Phone


def expire(ago=timedelta(seconds=1)):
    RecorderLink.objects.update(expires_at=timezone.now() - ago)


def test_the_walk_gets_the_clinicians_details_whatever_the_phone_says(
    issue, subject, member, add_subject
):
    details = {"test": "10_metre", "pace": "fast", "aid": "cane", "placement": "waist"}
    phone = issue(known_distance_m=10, enrol=True, **details)
    assert phone.send(subject=add_subject("P2").pk, pace="slow").json() == {"received": True}
    assert Recording.objects.filter(
        subject=subject, uploaded_by=member, known_distance_m=10, enrol=True, **details
    ).exists()
    assert Original.objects.get().file.read() == WALK


@pytest.mark.parametrize(
    ("ending", "distance_m", "note"),
    [
        ("complete", 10, ""),
        ("stopped", 10, arrivals.STOPPED),
        ("hidden", None, f"{arrivals.INTERRUPTED} Its known distance of 10 m was left out."),
    ],
)
def test_a_walk_that_ended_early_says_so(issue, ending, distance_m, note):
    issue(known_distance_m=10).send(ending=ending)
    assert Recording.objects.values_list("known_distance_m", "notes").get() == (distance_m, note)


def test_a_link_adds_exactly_one_walk(issue):
    phone = issue()
    assert [phone.send().status_code for _ in range(2)] == [202, 202]
    assert phone.send(ANOTHER).json()["error"]["code"] == "link_used"
    assert phone.open().status_code == 410
    assert Recording.objects.count() == 1


def test_two_phones_at_the_same_moment_add_one_walk(issue, meanwhile):
    phone = issue()
    answers = meanwhile(lambda: [phone.send(ANOTHER).status_code, phone.send().status_code])
    assert (phone.send().status_code, answers) == (202, [409, 202])
    assert RecorderLink.objects.get().first.recording == Recording.objects.get()


def test_erasing_the_walk_does_not_reopen_the_link(issue, admin):
    phone = issue()
    phone.send()
    erasing.erase_walk(admin, Recording.objects.get())
    assert phone.send().status_code == 409
    assert not Recording.objects.exists()


def test_the_secret_is_not_stored(member, subject, pages_as):
    pages = pages_as(member)
    fields = {"test": "free", "placement": "pocket", "aid": "none"}
    secret = pages.post(f"/subjects/{subject.pk}/record/", fields).context["url"].split("/")[-2]
    rows = [*RecorderLink.objects.all(), *AuditEvent.objects.all()]
    assert Phone(secret).open().status_code == 200
    assert secret not in serializers.serialize("json", rows) + repr(dict(pages.session))


def test_the_phone_learns_nothing_of_the_subject(issue, subject, member):
    phone = issue(aid="crutches")
    seen = phone.open().text + phone.send().text + phone.send(ANOTHER).text + phone.open().text
    seen = seen.replace(phone.path, "").replace(phone.ticket, "").lower()
    secrets = (subject.code, "Quixote", 1951, subject.pk, subject.gallery, member, "crutches")
    assert [
        each for each in (*secrets, Recording.objects.get().pk) if str(each).lower() in seen
    ] == []


def test_an_expired_link_takes_a_walk_only_from_a_phone_that_opened_it_in_time(issue):
    phone = issue()
    expire()
    latecomer = Phone(phone.path.split("/")[-2])
    assert (latecomer.open().status_code, latecomer.send().status_code) == (410, 410)
    expire(DELIVERY_GRACE)
    assert phone.send().status_code == 410
    expire()
    assert phone.send().status_code == 202


ENDINGS = {
    "deactivated": lambda admin, link: users.update(admin, link.issued_by, is_active=False),
    "reset": lambda admin, link: users.reset(admin, link.issued_by),
    "left the gallery": lambda admin, link: galleries.update(admin, link.subject.gallery, []),
    "archived": lambda admin, link: galleries.update(admin, link.subject.gallery, archived=True),
    "subject erased": lambda admin, link: erasing.erase_subject(admin, link.subject),
    "cancelled": services.cancel,
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_link_dies_with_its_issuers_access(issue, admin, ending):
    phone = issue()
    ENDINGS[ending](admin, RecorderLink.objects.get())
    assert (phone.send().status_code, phone.open().status_code) == (410, 410)
    assert not Recording.objects.exists()


def test_withdrawn_consent_keeps_the_walk_but_does_not_enrol_it(issue, member, subject):
    phone = issue(enrol=True)
    corrections.update_subject(member, subject, consent=False)
    assert phone.send().status_code == 202
    assert not Recording.objects.get().enrol


@pytest.mark.parametrize("content", [b"", b"PK\x03\x04\n\n", arrivals.HEADER + b"\n", WALK * 9])
def test_what_is_no_recording_does_not_spend_the_link(issue, content, monkeypatch):
    monkeypatch.setattr(arrivals, "MOST_BYTES", 200)
    phone = issue()
    assert phone.send(content).json()["error"]["code"] == "not_a_recording"
    assert phone.send().status_code == 202


@pytest.mark.parametrize(
    ("public_url", "words"),
    [
        ("", "only with pages served over HTTPS"),
        ("http://192.0.2.7:8000", "only with pages served over HTTPS"),
        ("http://127.0.0.1:8000", "works only on this computer"),
        ("https://localhost", "works only on this computer"),
        ("http://[::1]:8000", "works only on this computer"),
        ("https://gait.example.org", None),
    ],
)
def test_an_address_that_no_phone_can_use_is_explained(
    settings, member, subject, pages_as, api_as, public_url, words
):
    settings.PUBLIC_URL = public_url
    issued = api_as(member).post("/api/v1/recorder-links/", {"subject": subject.pk}, "json").json()
    page = pages_as(member).get(f"/subjects/{subject.pk}/record/").text
    assert issued["url"].startswith(f"{public_url or 'http://testserver'}/record/")
    if words:
        assert words in issued["warning"] and words in page
    else:
        assert issued["warning"] is None and "GAITWEB_URL" not in page


def test_the_form_starts_from_the_last_walk_and_needs_consent_to_enrol(
    member, add_subject, upload, pages_as, api_as
):
    subject = add_subject("P2", consent=False)
    like = {"test": "2_minute", "pace": "fast", "placement": "waist", "aid": "walker"}
    upload(WALK, subject=subject, wait=False, **like)
    form = pages_as(member).get(f"/subjects/{subject.pk}/record/").context["rows"][0]
    assert {name: form[name].value() for name in like} == like
    assert form.fields["enrol"].disabled
    refused = api_as(member).post("/api/v1/recorder-links/", {"subject": subject.pk, "enrol": True})
    assert "not consented" in refused.json()["error"]["fields"]["enrol"][0]


def test_the_clinicians_page_polls_only_while_something_may_happen(member, subject, pages_as, work):
    link, secret = services.issue(member, subject)
    pages, phone, path = pages_as(member), Phone(secret), f"/recorder-links/{link.pk}/"

    def shown():
        answer = pages.get(path)
        return answer.context["stage"], "hx-get" in answer.text

    assert shown() == ("waiting", True)
    assert pages.get(path, {"shown": pages.get(path).context["shown"]}).status_code == 204
    phone.open()
    assert shown() == ("opened", True)
    expire()
    assert shown() == ("overdue", True)
    RecorderLink.objects.update(opened_at=timezone.now() - timedelta(hours=1))
    assert shown() == ("overdue", False)
    phone.send()
    assert shown() == ("used", True)
    work()
    assert shown() == ("used", False)


def test_the_api_issues_follows_and_cancels_links(member, outsider, subject, api_as):
    api, body = api_as(member), {"subject": subject.pk, "pace": "slow"}
    assert api_as(outsider).post("/api/v1/recorder-links/", body).status_code == 404
    used, unused = (api.post("/api/v1/recorder-links/", body) for _ in range(2))
    phone = Phone(used.json()["url"].split("/")[-2])
    phone.open()
    phone.send()
    state = api.get(used["Location"]).json()
    assert (state["state"], state["recording"]) == ("used", str(Recording.objects.get().pk))
    assert "url" not in state
    assert [api.delete(each["Location"]).status_code for each in (used, unused)] == [400, 204]
    assert api.get(unused["Location"]).json()["state"] == "cancelled"
    assert AuditEvent.objects.filter(object_id=subject.pk, detail__contains="link").count() == 3


def test_spent_links_are_cleared_away(issue):
    issue()
    expire(DELIVERY_GRACE + timedelta(seconds=1))
    issue()
    assert RecorderLink.objects.get().expires_at > timezone.now()
