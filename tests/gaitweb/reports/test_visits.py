"""A visit's page, PDF and resource, a test's own PDF, and the clinic's name and logo."""

from io import BytesIO

import pytest
from django.core.files.base import ContentFile
from PIL import Image
from pypdf import PdfReader

from gaitweb.accounts.models import AuditEvent
from gaitweb.identification.models import Check
from gaitweb.reports.models import Clinic
from gaitweb.reports.services import clinic, exports
from processing.clinical.scales import SCALES
from tests.gaitweb.pages import words

STOPWATCH = {"found": {"entered": ["time_s"]}, "stopwatch_s": 14.2}


def picture(size=(40, 20), kind="PNG", mode="RGB", colour="teal", **options):
    Image.new(mode, size, colour).save(file := BytesIO(), kind, **options)
    return file.getvalue()


def test_a_visit_tells_one_story_on_the_page_on_paper_and_in_the_api(
    subject, add_walk, add_test, pages, api, read
):
    add_test("10_metre", 0.45, 0), add_test("tug", 18, 0), add_test("10_metre", 1.4, 60)
    first = add_test("10_metre", 0.6, 30)
    add_test("10_metre", 0.7, 30, placement="pocket"), add_test("10_metre", 0.9, 30, pace="fast")
    add_test("tug", 14.2, 30, **STOPWATCH), add_test("30_s_chair_stand", 0, 30)
    add_test("10_metre", 0.1, 30, from_home=True)
    uncounted = [
        add_test("10_metre", 0.2, 30, excluded_because="Tripped"),
        add_test("10_metre", 0.6, 30, sha256=first.sha256),
        add_test("5_sit_to_stand", None, 30),
        add_walk(30, status="failed"),
    ]
    path = f"/subjects/{subject.pk}/visits/2024-03-31/"

    visit = api.get(f"/api/v1{path}").json()
    results = [(each["test"], each["pace"], round(each["value"], 2)) for each in visit["results"]]
    assert results == [
        *(("10_metre", "normal", 0.65), ("10_metre", "fast", 0.9)),
        *(("tug", "normal", 14.2), ("30_s_chair_stand", "normal", 0)),
    ]
    assert visit["results"][0]["since_last"]["since"] == "2024-03-01"
    assert [each["recording"] for each in visit["not_counted"]] == [str(w.pk) for w in uncounted]
    for text in (words(pages.get(path)), read(first, whole_visit=True)):
        for expected in (
            *("0.65 m/s mean of 2 trials", "+0.20 m/s: faster, real and meaningful"),
            *("14.2 s entered by hand", "−3.8 s: cannot tell if it is real"),
            "At or over 12 s, the threshold for a risk of falling in older adults (CDC STEADI)",
            *("excluded it: Tripped", "uploaded before", "shows 4 rises", "could not be analysed"),
        ):
            assert expected in text
        assert "at home" not in text

    standing = words(pages.get(f"/walks/{first.pk}/standing/"))
    assert "This trial: 0.60 m/sTrial 2: 0.70 m/s The day's mean: 0.65 m/s" in standing


def test_visits_are_the_days_in_the_clinic(subject, add_walk, add_test, pages, api):
    add_walk(0), add_test("tug", 12, 9), add_test("tug", 13, 9), add_walk(20, from_home=True)
    visits = f"/subjects/{subject.pk}/visits/"
    assert api.get(f"/api/v1{visits}").json()["results"] == [
        {"date": "2024-03-10", "tests": [{"test": "tug", "recording_count": 2}]},
        {"date": "2024-03-01", "tests": [{"test": "free", "recording_count": 1}]},
    ]
    for path in (visits, subject.get_absolute_url()):
        assert "10 Mar 2024 Timed Up and Go × 2 1 Mar 2024 Free walk" in words(pages.get(path))
    for day in ("2024-03-21/", "2024-03-21/report.pdf", "2024-02-30/", "0000-01-01/"):
        assert pages.get(visits + day).status_code == 404
        assert api.get(f"/api/v1{visits}{day}").status_code == 404


def test_a_visits_report_waits_for_its_walks_and_is_audited(subject, add_walk, pages, api):
    walk = add_walk(status="queued")
    path = f"/subjects/{subject.pk}/visits/2024-03-01/report.pdf"
    assert api.get(f"/api/v1{path}").json()["error"]["code"] == "not_ready"
    assert "It is being analysed" in pages.get(path, follow=True).text
    walk.status = "done"
    walk.save()
    for response in (pages.get(path), api.get(f"/api/v1{path}")):
        assert response.getvalue().startswith(b"%PDF")
    assert AuditEvent.objects.filter(action="exported", object_id=subject.pk).count() == 2


def test_the_fullest_visit_runs_on_to_more_pages(gallery, subject, add_test, admin, read):
    gallery.simulated, subject.name = True, "Щ" * 200
    gallery.save(), subject.save()
    clinic.update(admin, "W" * 120, ContentFile(picture((900, 20))))
    warned = {"warnings": [{"code": "gaps", "message": "A long warning. " * 20}]}
    for test in SCALES:
        for day, value in ((0, 9), (9, 11), (9, 1000)):
            walk = add_test(test, value, day, result=warned, aid="orthosis", notes="note " * 900)
    text = read(walk, whole_visit=True)
    assert text.count("Trial 2") == len(SCALES)
    assert text.count("SIMULATED") == text.count("Page ") == text.count("Щ") / 200 > 1


@pytest.mark.parametrize("test", SCALES)
def test_a_tests_own_report_has_its_score_first(add_test, read, test):
    add_test(test, 11)
    phases = [{"name": "turn", "start_s": 1, "end_s": 3.5}]
    walk = add_test(test, 14, 9, found={"phases": phases, "entered": ["turn"]}, notes="Tired")
    Check.objects.create(recording=walk, filing="consistent", quality=1, weak=False, warnings=[])
    text = read(walk)
    gait = ["Cadence"] if test[0].isdigit() and "stand" not in test else []
    order = [
        " 14",
        "Since 1 March 2024, +3",
        "Turn: 2.5 s (start entered)",
        *gait,
        "Identification",
    ]
    places = [text.index(each) for each in order]
    assert places == sorted(places) and ("Cadence" in text) == bool(gait) and "Tired" in text


def test_a_timed_walks_report_shows_its_laps_and_rests(add_test, read):
    laps = [{"start_s": 30 * n, "end_s": 30 * n + 30, "speed_m_s": 1 - n / 30} for n in range(11)]
    found = {"laps": laps, "lap_count": 11, "part_lap_m": 4.5, "entered": ["part_lap_m"]}
    found["rests"] = [{"start_s": 100, "end_s": 112}]
    text = read(add_test("6_minute", 334.5, found=found))
    assert "Lengths: 11 · Last part-lap: 4.5 m (entered) · Rests: 1, 12 s in all" in text
    assert "Speed of each length" in text
    estimated = add_test("6_minute", 300, 9, found={"distance_interval_m": [260, 340]})
    assert "Trial 1: 300 m · Distance: estimated" in read(estimated, whole_visit=True)


def test_a_test_with_no_score_says_why_in_place_of_one(add_test, api, read):
    text = read(add_test("6_minute", None))
    assert text.index("has no score") < text.index("Walking speed")
    seated = add_test("5_sit_to_stand", None)
    refusal = api.get(f"/api/v1/recordings/{seated.pk}/report.pdf").json()["error"]
    assert refusal["code"] == "no_results" and "4 rises" in refusal["message"]


def test_a_copy_for_outside_holds_no_notes_signal_or_identification(subject, add_walk, member):
    mixed_up, excluded = add_walk(notes="Zq's twin"), add_walk(excluded_because="It is Zq")
    Check.objects.create(
        recording=mixed_up, filing="fits_another", quality=1, weak=False, warnings=[]
    )
    walks = (mixed_up, excluded, add_walk(), add_walk(from_home=True, walker_in_doubt=True))

    def text(outside):
        files = [exports.walk_pdf(member, walk, outside=outside) for walk in walks]
        files.append(exports.visit_pdf(member, subject, mixed_up.walked_on, outside=outside))
        return " ".join(PdfReader(BytesIO(file)).pages[0].extract_text() for file in files)

    private, inside, outside = ("Zq", "another", "Identif", "typical"), text(False), text(True)
    assert all(each in inside and each not in outside for each in private)
    assert outside.count("yet to be checked") == 4 and outside.count("excluded it.") == 2


def test_a_long_record_is_listed_in_part_and_plotted_whole(subject, add_walk, pages):
    for day in range(14):
        add_walk(day)
    page = pages.get(subject.get_absolute_url()).text
    assert "All 14 visits" in page and "All 14 walks" in page and page.count("walk.csv") == 5
    assert page.count("h0") >= 4 * 14 and '<circle class="visit" cx="9' not in page
    assert pages.get(subject.get_absolute_url(), {"page": 1}).text.count("walk.csv") == 14
    assert pages.get(f"/subjects/{subject.pk}/figures/").text.count("Mar 2024") == 14


def test_the_clinics_name_and_logo_head_the_visit_and_both_reports(add_walk, admin, pages_as):
    pages, walk = pages_as(admin), add_walk()
    logo = picture((1800, 300), "JPEG", comment=b"private") + b"trailing"
    pages.post("/clinic/", {"name": "St <b>Anne", "logo": ContentFile(logo, "logo.jpg")})
    pages.post("/clinic/", {"name": "St <b>Anne's"})  # which keeps the logo
    kept = bytes(Clinic.current().logo)
    assert Image.open(BytesIO(kept), formats=["PNG"]).size == (900, 150)
    assert b"private" not in kept and b"trailing" not in kept

    visit = f"/subjects/{walk.subject_id}/visits/2024-03-01/"
    assert "St <b>Anne's" in words(pages.get(visit))
    for path in (f"{visit}report.pdf", f"/walks/{walk.pk}/report.pdf"):
        (page,) = PdfReader(BytesIO(pages.get(path).getvalue())).pages
        assert "St <b>Anne's" in page.extract_text() and len(page.images) == 1
    assert "St <b>Anne's" in words(pages.get("/audit/"))
    pages.post("/clinic/", {"name": "", "remove_logo": "on"})
    assert "letterhead" not in pages.get(visit).text


def test_a_16_bit_logo_keeps_its_grey(admin):
    clinic.update(admin, "", ContentFile(picture(mode="I;16", colour=0x8000)))
    assert Image.open(BytesIO(Clinic.current().logo)).getpixel((0, 0)) == (128, 128, 128, 255)


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: b"<svg xmlns='http://www.w3.org/2000/svg'/>", "PNG or JPEG picture"),
        (lambda: picture(kind="GIF"), "PNG or JPEG picture"),
        (lambda: picture((400, 400))[:200], "not a whole"),
        (lambda: picture() + bytes(2**21), "over 2 MB"),
        (lambda: picture((4100, 4000), mode="1", colour=0), "16 million pixels"),
    ],
)
def test_a_bad_logo_is_refused_and_nothing_is_saved(admin, pages_as, make, reason):
    page = pages_as(admin).post("/clinic/", {"name": "A", "logo": ContentFile(make(), "logo.png")})
    assert reason in page.text and not Clinic.objects.exists()
