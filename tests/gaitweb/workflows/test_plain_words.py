"""What a clinician reads is in a clinician's words."""

import re
from datetime import date

import pytest

from gaitweb.recorder import services as recorder
from gaitweb.web.reading_words import in_plain_words
from gaitweb.workflows.services import erasing
from tests.gaitweb.pages import filled_in, words
from tests.walks import walk_csv, without_time

JARGON = re.compile(r"\b(acc|gyr)_(unit|columns|counts)|rate_hz|Chan's|gallery revision|No consent")


@pytest.mark.parametrize(
    ("message", "plain"),
    [
        ("Give the unit (acc_unit).", "Give the unit."),
        ("Leave the gyroscope out (gyr_unit none).", "Leave the gyroscope out."),
        (
            "rate_hz must be a number, not “acc_unit”.",
            "“Samples per second” must be a number, not “acc_unit”.",
        ),
        (
            "If not, give the option gravity.",
            "If not, set “Gravity” under More, Change how the file is read.",
        ),
    ],
)
def test_a_readers_message_names_no_option(message, plain):
    assert in_plain_words(message) == plain


def test_no_page_shows_a_name_from_the_code(enrolled, add_subject, upload, pages):
    subject = add_subject("P9", consent=False)
    walk, asking = upload((1, 1), subject=subject), upload(without_time(walk_csv()))
    paths = [f"/walks/{walk.pk}/{page}" for page in ("", "edit/", "reading/")]
    paths += [asking.get_absolute_url(), subject.get_absolute_url(), "/subjects/", "/upload/"]
    answers = [pages.get(path) for path in paths]
    answers.append(pages.post(asking.get_absolute_url(), {"rate_hz": "fast"}))
    assert [found[0] for answer in answers if (found := JARGON.search(words(answer)))] == []


def test_the_audit_trail_names_the_subject_and_not_the_file(add_subject, upload, admin, pages_as):
    subject = add_subject("P1", name="Ada")
    upload(b"a", "file-7.csv", subject=subject, walked_on=date(2024, 3, 1), wait=False)
    erasing.erase_walk(admin, upload(b"b", subject=subject, wait=False))
    page = words(pages_as(admin).get("/audit/", {"q": "p1"}))
    assert "Created walk 1 Mar 2024 of P1 · Ada" in page and "file-7" not in page
    assert re.search(r"Erased walk \w+ Gone of P1 · Ada", page)


def test_slow_walkers_are_advised_before_they_record(add_subject, member, pages):
    subject = add_subject("P1")

    def advises(path):
        return "on a belt at the lower back, or use a measured course" in words(pages.get(path))

    def phone(**details):
        return f"/record/{recorder.issue(member, subject, **details)[1]}/"

    assert all(map(advises, ("/upload/", f"/subjects/{subject.pk}/record/", phone())))
    assert not advises(phone(placement="lower_back")) and not advises(phone(known_distance_m=10))


def test_a_follow_up_upload_starts_from_the_subjects_last_walk(gallery, add_subject, upload, pages):
    subject = add_subject("P1", name="Ada")
    last = {"placement": "waist", "test": "10_metre", "pace": "fast", "aid": "cane"}
    last["timing"] = "middle_6"
    upload(b"a", subject=subject, walked_on=date(2024, 3, 1), wait=False, **last)
    upload(b"b", subject=subject, walked_on=date(2023, 3, 1), wait=False)  # older, sent later
    shown = filled_in(pages.get("/upload/", {"subject": subject.pk}))
    assert {name: shown[name][0] for name in last} == last
    for typed, answer in (("ada", last | {"course_m": None}), ("nobody", {})):
        asked = {"gallery": gallery.pk, "subject": typed}
        assert pages.get("/upload/last-time/", asked).json() == answer
