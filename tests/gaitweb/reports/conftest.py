"""Walks with chosen figures. They share one real analysis, so that no job has to run."""

import copy
import uuid
from dataclasses import asdict
from datetime import date, timedelta
from functools import cache
from io import BytesIO

import pytest
from pypdf import PdfReader

from gaitweb.recordings.models import Analysis, Recording
from gaitweb.recordings.services.trace import vertical_trace
from gaitweb.reports.pdf import frame, sheet
from gaitweb.reports.services import exports
from processing.clinical.scales import SCALES
from processing.clinical.score import Score
from processing.measures import retest
from processing.pipeline import VERSION, analyse
from processing.placement import Placement
from processing.simulation import person, simulate
from processing.walker import Walker

FIRST_DAY = date(2024, 3, 1)


@cache
def analysed():
    walk = simulate(person(1), placement=Placement.LOWER_BACK, duration_s=24, rate_hz=50)
    analysis = analyse(walk.recording, Placement.LOWER_BACK, Walker(1.7))
    return analysis.as_json(), vertical_trace(analysis.walk)


@pytest.fixture
def subject(add_subject):
    return add_subject("P1", birth_year=1950, sex="female")


@pytest.fixture
def add_walk(gallery, subject):
    def add(day=0, speed=1.0, *, values=None, result=None, version=VERSION, **fields):
        stored, trace = analysed()
        stored = copy.deepcopy(stored) | (result or {})
        stored["measures"]["speed_m_s"]["interval"] = [speed - 0.1, speed + 0.1]
        for key, value in ({"speed_m_s": speed} | (values or {})).items():
            stored["measures"][key]["value"] = value
        usual = {"subject": subject, "placement": "lower_back", "pace": "normal", "status": "done"}
        walk = Recording.objects.create(
            gallery=gallery,
            walked_on=FIRST_DAY + timedelta(days=day),
            **usual | {"name": "walk.csv", "sha256": uuid.uuid4().hex} | fields,
        )
        Analysis.objects.create(
            recording=walk,
            version=version,
            result=stored,
            trace=trace,
            step_count=stored["step_count"],
            warning_codes=[warning["code"] for warning in stored["warnings"]],
        )
        return walk

    return add


@pytest.fixture
def add_test(add_walk):
    """A test whose score is `value`. `found` adds to its `test_result`."""

    def add(test, value, day=0, found=None, result=None, **fields):
        figures = {"test": test, "basis": "As chosen.", SCALES[test].key: value} | (found or {})
        if value is None:
            figures["reason"] = "The recording shows 4 rises."
        elif test == "10_metre":
            figures |= {"distance_m": 10, "time_s": 10 / value}
        elif test.endswith("minute"):
            figures |= {"speed_m_s": value / (60 * int(test[0]))}
        seated = {"step_count": 0, "status": "no_walking"} if "stand" in test else {}
        result = {"test_result": asdict(Score(test)) | figures} | seated | (result or {})
        return add_walk(day, test=test, result=result, **fields)

    return add


@pytest.fixture
def pages(member, pages_as):
    return pages_as(member)


@pytest.fixture
def api(member, api_as):
    return api_as(member)


@pytest.fixture
def progress(api, subject):
    return lambda: api.get(f"/api/v1/subjects/{subject.pk}/progress/").json()


@pytest.fixture
def retest_error(monkeypatch):
    """Pins that of speed, so that measuring it again changes no verdict here."""
    measured = retest.retest_error
    monkeypatch.setattr(
        retest,
        "retest_error",
        lambda key, *walker: 0.15 if key == "speed_m_s" else measured(key, *walker),
    )


@pytest.fixture
def read(member, monkeypatch):
    """A report's text, once all of it is known to be in place. A walk's must be one page."""
    draw, boxes = sheet.Sheet.text, []

    def spy(self, x, top, words, size, **options):
        width = draw(self, x, top, words, size, **options)
        left = x - options.get("anchor", 0) * width
        page = self.canvas.getPageNumber()
        boxes.append((left, left + width, top + 0.2 * size, top + 0.9 * size, words, page))
        return width

    monkeypatch.setattr(sheet.Sheet, "text", spy)

    def text_of(walk, whole_visit=False):
        boxes.clear()
        if whole_visit:
            pages = PdfReader(
                BytesIO(exports.visit_pdf(member, walk.subject, walk.walked_on))
            ).pages
        else:
            (_,) = pages = PdfReader(BytesIO(exports.walk_report(member, walk).content)).pages
        for at, (left, right, top, bottom, words, page) in enumerate(boxes):
            assert left >= frame.LEFT - 1 and right <= frame.RIGHT + 1, words
            assert bottom < sheet.HEIGHT - 18, words
            for other in boxes[:at]:
                apart = left >= other[1] or right <= other[0] or top >= other[3]
                assert apart or bottom <= other[2] or page != other[5], (words, other)
        return " ".join(word for page in pages for word in page.extract_text().split())

    return text_of
