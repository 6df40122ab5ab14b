from io import BytesIO

import pytest
from pypdf import PdfReader

from gaitweb.reports.pdf import report, sheet
from gaitweb.reports.services import exports


@pytest.fixture
def read(member, monkeypatch):
    """The report's text, once it is known to be one page with all its text in place."""
    draw, boxes = sheet.Sheet.text, []

    def spy(self, x, top, words, size, **options):
        width = draw(self, x, top, words, size, **options)
        left = x - options.get("anchor", 0) * width
        boxes.append((left, left + width, top + 0.2 * size, top + 0.9 * size, words))
        return width

    monkeypatch.setattr(sheet.Sheet, "text", spy)

    def text_of(walk):
        boxes.clear()
        (page,) = PdfReader(BytesIO(exports.walk_report(member, walk).content)).pages
        for at, (left, right, top, bottom, words) in enumerate(boxes):
            assert left >= report.LEFT - 1 and right <= report.RIGHT + 1, words
            assert bottom < sheet.HEIGHT - 18, words
            for other in boxes[:at]:
                apart = left >= other[1] or right <= other[0] or top >= other[3]
                assert apart or bottom <= other[2], (words, other)
        return " ".join(page.extract_text().split())

    return text_of


def test_the_report_tells_of_the_walk_and_the_visits_up_to_it(add_walk, read, retest_error):
    add_walk(0, 0.61), add_walk(90, 1.44), add_walk(5, 1.33, pace="fast")
    text = read(add_walk(30, 0.87, notes="Tired <b>today</b> & slow"))
    for words in (
        "31 March 2024",
        "likely 0.77 to 0.97",
        "Speed since 1 March 2024 +0.26 m/s: faster, real and meaningful",
        "healthy women aged 70 to 79",
        "Tired <b>today</b> & slow",
        "not a certified medical device",
    ):
        assert words in text
    assert "Over 2 visits" in text
    assert "SIMULATED" not in text


@pytest.mark.parametrize(
    "name",
    ["Zoë Łukasiewicz-Nguyễn Șerban", "Ελένη Παπαδοπούλου", "Їжакевич Ёлка Ђорђевић Әлия"],
)
def test_names_are_intact(subject, add_walk, read, name):
    subject.name = name
    assert name in read(add_walk())


def test_loose_accents_are_joined_and_unprintable_letters_owned_up_to(subject, add_walk, read):
    subject.name = "Zoe\u0308\u202e\x07 李"
    text = read(add_walk())
    assert "Zoë ?" in text and "cannot print" in text


def test_the_longest_of_everything_still_fits_one_page(gallery, subject, add_walk, read):
    gallery.name, gallery.simulated = "W" * 120, True
    subject.code, subject.name, subject.leg_length_m = "W" * 64, "Щ" * 200, 0.9
    for day in range(0, 400, 10):
        add_walk(day, 0.3 + day / 400)
    crowded = {
        "warnings": [{"code": "gaps", "message": "A long warning. " * 20}] * 6,
        "course": {"distance_m": 500, "speed_m_s": 1.2, "step_length_m": 0.6},
        "length_basis": "A long basis. " * 40,
    }
    text = read(add_walk(400, notes="note\n" * 500 + "x" * 2500, result=crowded, trim_start_s=1))
    assert text.count("Щ") == 200
    for words in ("SIMULATED DATA", "Caution: A long", "Notes: note", "(shortened)", "medical"):
        assert words in text


def test_a_walk_with_no_subject_and_no_speed_has_a_report(add_walk, read):
    walk = add_walk(subject=None, values={"speed_m_s": None}, result={"characteristics": None})
    text = read(walk)
    assert "Walker not named" in text and "Not measured" in text


def test_a_walk_without_results_has_no_report(add_walk, subject, member, pages_as, api_as):
    walk = add_walk(status="queued")
    page = pages_as(member).get(f"/walks/{walk.pk}/report.pdf", follow=True)
    assert "still being analysed" in page.text
    refused = api_as(member).get(f"/api/v1/subjects/{subject.pk}/report.pdf")
    assert (refused.status_code, refused.json()["error"]["code"]) == (400, "no_results")
