"""One code for a visit's several tests and trials."""

from datetime import date, timedelta

import pytest
from django.utils import timezone

from gaitweb.recorder import services
from gaitweb.recorder.models import VISIT_LIFE, RecorderLink
from gaitweb.recordings.models import Recording
from gaitweb.recordings.services import originals
from gaitweb.workflows.services import corrections, erasing, merging
from tests.gaitweb.recorder.phones import ANOTHER, WALK, Phone, distinct

PLAN = [
    {"test": "tug"},
    {"test": "10_metre", "pace": "fast", "timing": "run_up"},
    {"test": "2_minute", "course_m": 20, "placement": "lower_back"},
]


def states():
    link = RecorderLink.objects.get()
    return link.state, [trial.state for trial in link.trials.all()]


def test_each_trial_arrives_once_with_its_own_details(issue):
    phone = issue(trials=PLAN, aid="cane")
    for number in (3, 1, 3, 2, 1):
        assert phone.send(distinct(number), trial=number).status_code == 202
    assert Recording.objects.count() == 3
    assert all(Recording.objects.filter(aid="cane", **each).exists() for each in PLAN)
    assert states() == ("used", ["done"] * 3)


@pytest.mark.parametrize(("trial", "status"), [(4, 410), (0, 400), ("x", 400), (10**30, 400)])
def test_a_trial_that_was_not_planned_is_refused(issue, trial, status):
    phone = issue(trials=PLAN)
    assert (phone.send(trial=trial).status_code, phone.skip(trial).status_code) == (status, status)


def test_a_skipped_trial_can_still_be_done_and_a_reloaded_page_knows(issue):
    phone = issue(trials=PLAN)
    phone.send(trial=1)
    phone.skip(2)
    assert states() == ("opened", ["done", "skipped", "waiting"])
    phone.skip(3)
    phone.send(ANOTHER, trial=2)
    assert states() == ("used", ["done", "done", "skipped"])
    assert phone.open().text.count('data-state="done"') == 2


def test_a_redo_sets_the_earlier_recording_aside_once(issue, member):
    phone = issue(trials=[{"enrol": True, "known_distance_m": 20}])
    phone.send()
    phone.send(ANOTHER)
    walks = Recording.objects.order_by("created_at")
    kept = list(walks.values_list("excluded_because", "enrol", "known_distance_m"))
    assert kept == [(services.REDONE, False, None), ("", True, 20)]
    corrections.update_walk(member, walks[0], excluded_because="")
    assert [phone.send(each).status_code for each in (WALK, ANOTHER)] == [202, 202]
    assert list(walks.values_list("excluded_because", flat=True)) == ["", ""]


def test_redos_are_limited_and_an_erased_one_does_not_return(issue, admin):
    phone = issue(trials=PLAN)
    answers = [phone.send(distinct(n)).status_code for n in range(services.MOST_TAKES + 1)]
    assert answers == [202] * services.MOST_TAKES + [409]
    erasing.erase_walk(admin, Recording.objects.last())
    assert phone.send(distinct(0)).status_code == 202
    assert Recording.objects.count() == services.MOST_TAKES - 1


def test_a_full_disk_loses_nothing(issue, monkeypatch):
    def full(*_):
        raise OSError

    phone = issue(trials=PLAN)
    with monkeypatch.context() as patch:
        patch.setattr(originals, "store", full)
        assert phone.send().status_code == 503
    assert states()[1][0] == "waiting"
    assert (phone.send().status_code, Recording.objects.count()) == (202, 1)


def test_an_interrupted_ten_metres_is_not_taken_for_the_whole(issue):
    issue(trials=PLAN).send(trial=2, ending="hidden")
    assert Recording.objects.get().excluded_because == services.CUT_SHORT


def test_opening_gives_the_code_a_visits_life_once(member, subject):
    link, secret = services.issue(member, subject, PLAN)
    assert link.expires_at - link.created_at == timedelta(minutes=15)
    Phone(secret).open()
    first = RecorderLink.objects.get()
    Phone(secret).open()
    assert RecorderLink.objects.get().expires_at == first.opened_at + VISIT_LIFE
    RecorderLink.objects.update(expires_at=timezone.now())
    assert Phone(secret).open().status_code == 410


def test_a_code_can_be_cancelled_in_mid_visit_and_follows_a_merge(
    issue, admin, subject, add_subject
):
    phone, kept = issue(trials=PLAN), add_subject("P2")
    merging.merge(admin, kept, subject)
    phone.send()
    services.cancel(admin, RecorderLink.objects.get())
    assert [phone.send(each).status_code for each in (WALK, ANOTHER)] == [202, 410]
    assert Recording.objects.get().subject == kept


def test_a_timed_up_and_go_is_not_planned_for_enrolment(member, subject, pages_as):
    fields = {"test": "tug", "placement": "pocket", "aid": "none", "enrol": "on"}
    pages_as(member).post(f"/subjects/{subject.pk}/record/", fields)
    assert list(RecorderLink.objects.get().trials.values_list("test", "enrol")) == [("tug", False)]


def test_the_plan_drops_what_a_test_does_not_take(member, subject, pages_as):
    stale = {"placement": "other", "pace": "fast", "aid": "cane", "timing": "run_up"}
    stale |= {"course_m": "1", "known_distance_m": "10", "enrol": "on"}
    fields = {"test": "5_sit_to_stand", "trials": 2, **stale}
    fields |= {f"2-{name}": value for name, value in stale.items()}  # a row with no test
    fields |= {"3-test": "6_minute", "3-placement": "waist", "3-aid": "none", "3-course_m": "1"}
    pages, path = pages_as(member), f"/subjects/{subject.pk}/record/"
    errors = [list(row.errors) for row in pages.post(path, fields).context["rows"]]
    assert errors[:3] == [[], [], ["course_m"]]
    secret = pages.post(path, fields | {"3-course_m": "30"}).context["url"].split("/")[-2]
    names = ("test", "pace", "aid", "course_m", "known_distance_m", "enrol")
    assert list(RecorderLink.objects.get().trials.values_list(*names)) == [
        *[("5_sit_to_stand", "", "none", None, None, False)] * 2,
        ("6_minute", "", "none", 30, None, False),
    ]
    page = Phone(secret).open().text
    for words in ("trial 2 of 2", "against the chest", "30&nbsp;m", 'data-duration-s="360"'):
        assert words in page


def test_the_plan_starts_from_the_last_visit(member, subject, upload, pages_as):
    day = {"subject": subject, "walked_on": date(2024, 3, 1), "wait": False}
    for number, test in enumerate(("tug", "tug", "6_minute")):
        upload(distinct(number), test=test, **day)
    upload(WALK, test="10_metre", excluded_because="A false start", **day)
    upload(ANOTHER, subject=subject, from_home=True, wait=False)
    rows = pages_as(member).get(f"/subjects/{subject.pk}/record/").context["rows"]
    shown = [(row["test"].value(), row["trials"].value()) for row in rows[:3]]
    assert shown == [("tug", 2), ("6_minute", 1), ("", None)]


def test_the_api_plans_a_visit(member, subject, api_as):
    api, path = api_as(member), "/api/v1/recorder-links/"
    issued = api.post(path, {"subject": subject.pk, "aid": "cane", "trials": PLAN}, "json")
    phone = Phone(issued.json()["url"].split("/")[-2])
    phone.open()
    phone.send(trial=2)
    link = api.get(issued["Location"]).json()
    assert (link["test"], link["recording"], link["state"]) == ("tug", None, "opened")
    assert [(each["state"], each["recording"], each["aid"]) for each in link["trials"][:2]] == [
        ("waiting", None, "cane"),
        ("done", str(Recording.objects.get().pk), "cane"),
    ]
    for trials in ([], PLAN * 9, [{"test": "5_sit_to_stand", "enrol": True}], [{"course_m": 1}]):
        assert api.post(path, {"subject": subject.pk, "trials": trials}, "json").status_code == 400
    assert RecorderLink.objects.count() == 1


def test_the_code_carries_the_address_for_phones_and_the_page_explains_its_warning(
    settings, member, subject, pages_as
):
    pages, fields = pages_as(member), {"test": "tug", "placement": "pocket", "aid": "none"}
    plain = pages.post(f"/subjects/{subject.pk}/record/", fields)
    settings.PHONES_URL = "https://192.168.1.20:8443"
    page = pages.post(f"/subjects/{subject.pk}/record/", fields)
    assert page.context["url"].startswith("https://192.168.1.20:8443/record/")
    assert page.context["obstacle"] is None and "./run --phones" in plain.context["obstacle"]
    assert "certificate" in page.text and "certificate" not in plain.text
    assert "cannot use this link at home" in pages.get(f"/subjects/{subject.pk}/home/").text
