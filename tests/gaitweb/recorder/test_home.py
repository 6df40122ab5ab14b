"""What a patient's link can do, for how long, and what it gives away."""

import json
from datetime import UTC, datetime, timedelta

import pytest
from django.core import serializers
from django.db.models import F
from django.utils import timezone

from gaitweb.accounts.models import AuditEvent
from gaitweb.accounts.services import users
from gaitweb.galleries.models import Gallery
from gaitweb.galleries.services import galleries
from gaitweb.recorder import home
from gaitweb.recorder.held import held_on
from gaitweb.recorder.models import DELIVERY_GRACE, HomeLink, HomeWalk
from gaitweb.recorder.stopped import stopped_links
from gaitweb.recordings.models import Recording
from gaitweb.workflows.services import corrections, erasing, merging
from tests.gaitweb.recorder.phones import ANOTHER, HomePhone, distinct
from tests.walks import walk_csv

DAY = timedelta(days=1)
FORM = {"test": "free", "placement": "pocket", "aid": "none", "every_days": 1, "days": 90}


@pytest.fixture
def phone(member, subject):
    phone = HomePhone(home.issue(member, subject, test="2_minute", aid="cane", every_days=1)[1])
    assert phone.open().status_code == 200
    return phone


def let_pass(time):
    HomeLink.objects.update(created_at=F("created_at") - time, expires_at=F("expires_at") - time)
    for walk in HomeWalk.objects.all():
        walk.arrived_at, walk.walked_on = walk.arrived_at - time, walk.walked_on - time
        walk.save()


def stopped():
    return [each.words for each in stopped_links(Gallery.objects.all())]


def test_it_adds_that_subjects_walk_once_whatever_the_phone_says(phone, subject, add_subject):
    lies = {"subject": add_subject("P2").pk, "enrol": "true", "test": "tug", "pace": "fast"}
    assert [phone.send(**lies).status_code for _ in range(2)] == [202, 202]
    names = ("subject", "from_home", "enrol", "test", "pace", "aid")
    stored = Recording.objects.values_list(*names).get()
    assert stored == (subject.pk, True, False, "2_minute", "normal", "cane")
    assert phone.send(ANOTHER, ticket="x").status_code == 410
    assert phone.send(ANOTHER, secret="x").status_code == 410
    assert phone.send(b"PK\n\n").status_code == 400


@pytest.mark.parametrize(
    ("age_s", "offset_min", "day"),
    [(0, 0, 10), (0, 600, 11), (86_400, -60, 9), (-99_999, 0, 10), (10**30, 0, 1)],
)
def test_a_walk_is_dated_by_the_day_it_was_walked(phone, monkeypatch, age_s, offset_min, day):
    now = datetime(2025, 3, 10, 20, tzinfo=UTC)
    HomeLink.objects.update(created_at=now - 9 * DAY)
    monkeypatch.setattr(timezone, "now", lambda: now)
    phone.send(age_s=age_s, utc_offset_min=offset_min)
    assert Recording.objects.get().walked_on.isoformat() == f"2025-03-{day:02}"


def test_the_limit_holds_against_a_race_and_an_erasure_and_then_lifts(phone, meanwhile, admin):
    others = meanwhile(lambda: [phone.send(distinct(n)).status_code for n in range(6)])
    assert (phone.send().status_code, others) == (202, [202] * 5 + [429])
    erasing.erase_walk(admin, Recording.objects.first())
    refused = phone.send(distinct(5))
    assert (refused.status_code, refused["Retry-After"]) == (429, "3600")
    assert (phone.open().status_code, phone.send().status_code) == (429, 202)
    assert Recording.objects.count() == 5
    let_pass(DAY)
    assert phone.send(distinct(5)).status_code == 202


def test_an_expired_link_takes_only_an_earlier_walk_and_not_for_long(phone):
    let_pass(home.USUAL_DAYS * DAY + timedelta(hours=1))
    assert (phone.open().status_code, phone.send().status_code) == (410, 410)
    assert phone.send(age_s=7200).status_code == 202
    let_pass(DELIVERY_GRACE)
    assert phone.send(ANOTHER, age_s=200_000).status_code == 410


ENDINGS = {
    "revoked": home.revoke,
    "replaced": lambda admin, link: home.issue(admin, link.subject),
    "subject erased": lambda admin, link: erasing.erase_subject(admin, link.subject),
}
PAUSES = {
    "deactivated": lambda admin, link: users.update(admin, link.clinician, is_active=False),
    "reset": lambda admin, link: users.reset(admin, link.clinician),
    "left the gallery": lambda admin, link: galleries.update(admin, link.subject.gallery, []),
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_it_ends(phone, admin, ending):
    ENDINGS[ending](admin, HomeLink.objects.get())
    assert (phone.open().status_code, phone.send(age_s=60).status_code) == (410, 410)
    assert not Recording.objects.exists()


@pytest.mark.parametrize("pause", PAUSES)
def test_it_waits_for_a_colleague_when_its_clinician_goes(phone, admin, subject, pages_as, pause):
    link, pages = HomeLink.objects.get(), pages_as(admin)
    PAUSES[pause](admin, link)
    assert (phone.open().status_code, phone.send().status_code) == (423, 423)
    assert stopped() == ["The home link is paused until a clinician takes it over."]
    assert "until a clinician takes it over" in pages.get(f"/subjects/{subject.pk}/home/").text
    pages.post(f"/home-links/{link.pk}/take-over/")
    assert (phone.send().status_code, stopped()) == (202, [])
    assert Recording.objects.get().uploaded_by == admin


def test_it_outlasts_a_new_password_a_merge_and_a_spell_in_the_archive(
    phone, member, admin, subject, add_subject
):
    kept = add_subject("P2")
    users.set_password(member, "another long password")
    merging.merge(admin, kept, subject)
    galleries.update(admin, kept.gallery, archived=True)
    assert (phone.send().status_code, stopped()) == (423, [])
    galleries.update(admin, kept.gallery, archived=False)
    phone.send()
    (link,) = held_on(kept)["home_links"]
    assert [walk["recording"] for walk in link["walks"]] == [kept.recordings.get().pk]


def test_walks_have_stopped_once_two_are_missed(phone, member, django_assert_num_queries):
    let_pass(2 * DAY)
    assert stopped() == []
    let_pass(DAY)
    assert "since the link was made" in stopped()[0]
    phone.send()
    assert stopped() == []
    let_pass(3 * DAY)
    with django_assert_num_queries(1):
        (words,) = stopped()
    day = timezone.localdate() - 3 * DAY
    assert words == f"No walk has come from home since {day.day} {day:%B}."
    assert stopped_links(Gallery.objects.none()) == []
    home.revoke(member, HomeLink.objects.get())
    assert stopped() == []


def test_the_secret_is_kept_nowhere_and_the_patient_sees_no_record(
    member, subject, pages_as, caplog
):
    pages, path = pages_as(member), f"/subjects/{subject.pk}/home/"
    address, secret = pages.post(path, FORM).context["url"].split("#")
    phone = HomePhone(secret)
    page = phone.client.get(address)
    seen = page.text + phone.open().json()["instructions"] + json.dumps(phone.send().json())
    known = (subject.code, "Quixote", 1951, subject.pk, subject.gallery, member)
    assert [each for each in known if str(each) in seen] == []
    assert "only if you feel safe" in seen and page["Referrer-Policy"] == "no-referrer"
    rows = serializers.serialize("json", [*HomeLink.objects.all(), *AuditEvent.objects.all()])
    assert secret not in rows + repr(dict(pages.session)) + pages.get(path).text + caplog.text


def test_who_walked_is_checked_only_with_consent(enrolled, member, pages_as, work):
    patient, pages = enrolled[0], pages_as(member)
    path = f"/subjects/{patient.pk}/home/"
    assert home.why_unchecked(patient, "waist") == home.NOT_ENROLLED
    phone = HomePhone(home.issue(member, patient)[1])
    phone.open()
    for walker in (1, 2):
        phone.send(walk_csv(walker, 1))
    work()
    own, other = patient.recordings.filter(from_home=True).order_by("created_at")
    assert (own.checked.filing, other.checked.filing) == ("consistent", "fits_another")
    assert (bool(own.left_out_because), bool(other.left_out_because)) == (False, True)
    assert "Identification checks" in pages.get(path).text

    corrections.update_subject(member, patient, consent=False)
    phone.send(walk_csv(2, 2))
    work()
    assert not hasattr(patient.recordings.first(), "checked")
    assert home.NO_CONSENT in pages.get(path).text


@pytest.mark.parametrize(
    ("public_url", "words"),
    [
        ("http://127.0.0.1:8000", "only on this computer"),
        ("https://192.168.1.20:8443", "own network"),
        ("https://[fd00::7]", "own network"),
        ("https://ward-pc.local", "own network"),
        ("https://ward-pc", "own network"),
        ("http://gait.example.org", "not served over HTTPS"),
        ("https://gait.example.org", None),
    ],
)
def test_an_address_out_of_a_patients_reach_is_explained(
    settings, member, subject, pages_as, api_as, public_url, words
):
    settings.PUBLIC_URL = public_url
    issued = api_as(member).post("/api/v1/home-links/", {"subject": subject.pk}, "json").json()
    page = pages_as(member).get(f"/subjects/{subject.pk}/home/").text
    assert issued["url"].startswith(f"{public_url}/from-home/#")
    if words:
        assert words in issued["warning"] and words in page
    else:
        assert issued["warning"] is None and "cannot use" not in page


def test_the_api_issues_lists_and_revokes(member, outsider, subject, api_as):
    api, path, body = api_as(member), "/api/v1/home-links/", {"subject": subject.pk}
    assert api_as(outsider).post(path, body).status_code == 404
    for unsafe in ({"days": 91}, {"test": "tug"}, {"test": "6_minute"}, {"placement": "hand"}):
        assert set(api.post(path, body | unsafe).json()["error"]["fields"]) == set(unsafe)
    issued = api.post(path, body | {"days": 90})
    phone = HomePhone(issued.json()["url"].split("#")[1])
    phone.open()
    phone.send()
    assert [api.delete(issued["Location"]).status_code for _ in range(2)] == [204, 204]
    assert api.post(issued["Location"] + "take-over/").status_code == 400
    (link,) = api.get(path, body).json()["results"]
    assert (link["state"], link["last_walk_on"]) == ("revoked", str(timezone.localdate()))
    assert "url" not in link and api_as(outsider).get(path).json()["results"] == []
    assert AuditEvent.objects.filter(detail__contains="home link").count() == 2
