"""Following a subject, laying two walks side by side, and taking the results away."""

import csv
from zipfile import ZipFile

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.acting import PHONE, follow, from_menu
from tests.browser.checks import faults
from tests.walks import walk_csv

NAME = "Zoë Παππά-Иванова"
VISITS = (("2024-03-01", 72, "normal"), ("2024-04-01", 125, "fast"), ("2024-05-01", 112, "normal"))


@pytest.fixture(scope="module")
def subject(api):
    gallery = api.post("galleries/", name="Reports")["id"]
    details = {"name": NAME, "birth_year": 1950, "sex": "female", "height_m": 1.7}
    subject = api.post("subjects/", gallery=gallery, code="=R1", **details)
    whose = {"gallery": gallery, "subject": subject["id"], "placement": "pocket"}
    walks = [
        api.upload(walk_csv(1, cadence_spm=cadence), walked_on=day, pace=pace, **whose)
        for day, cadence, pace in VISITS
    ]
    assert [api.finished(walk)["status"] for walk in walks] == ["done"] * 3
    return subject


def by_keyboard(page, target):
    """Tab to the target, and press Enter on it."""
    for _ in range(40):
        page.keyboard.press("Tab")
        if target.evaluate("(element) => element === document.activeElement"):
            return page.keyboard.press("Enter")
    raise AssertionError(f"Tab never reaches {target}")


def downloaded(page, act, name):
    with page.expect_download() as download:
        act(page, name)
    page.keyboard.press("Escape")
    return download.value.path()


def test_a_recovery_is_plotted_judged_and_compared(page, subject):
    page.set_viewport_size(PHONE)
    page.goto(f"/subjects/{subject['id']}/")
    expect(page.get_by_text("faster, real and meaningful").first).to_be_visible()
    expect(page.get_by_text("healthy women aged 70 to 79")).to_be_visible()
    expect(page.get_by_role("img", name="at each visit")).to_have_count(4)
    before, after = (dot.bounding_box() for dot in page.locator("#trend-speed_m_s .visit").all())
    assert before["x"] < after["x"] and before["y"] > after["y"]
    by_keyboard(page, page.get_by_text("The figures for each visit"))
    expect(page.get_by_role("region", name="Visits").get_by_role("row")).to_have_count(3)
    assert not faults(page)

    by_keyboard(page, page.get_by_role("link", name="fast pace"))
    expect(page.get_by_text("No reference speed")).to_be_visible()
    by_keyboard(page, page.get_by_role("link", name="Compare two walks"))
    expect(page.get_by_text("These walks differ in pace")).to_be_visible()
    page.get_by_label("The other").select_option(index=0)
    by_keyboard(page, page.get_by_role("button", name="Compare"))
    expect(page.get_by_role("row", name="Walking speed")).to_contain_text("real and meaningful")
    expect(page.locator(".chart canvas")).to_be_visible()
    assert not faults(page)


def test_files_download_from_the_subject_the_walk_and_the_gallery(page, subject):
    def rows(path):
        return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))

    page.goto(f"/subjects/{subject['id']}/")
    (report,) = PdfReader(downloaded(page, follow, "PDF report")).pages
    assert NAME in report.extract_text()
    walks = rows(downloaded(page, from_menu, "Download walks as CSV"))
    assert [(row["subject"], row["date"]) for row in walks] == [("'=R1", v[0]) for v in VISITS]
    with ZipFile(downloaded(page, from_menu, "Export all that is held")) as archive:
        assert sum("/originals/" in name for name in archive.namelist()) == 3

    page.locator("#visit-list").get_by_role("link", name="1 May 2024").click()
    (report,) = PdfReader(downloaded(page, follow, "PDF report")).pages
    assert "Visit report" in report.extract_text()
    assert not faults(page)

    page.goto(f"/walks/{walks[0]['walk_id']}/")
    steps = rows(downloaded(page, from_menu, "Download steps as CSV"))
    assert len(steps) == int(walks[0]["step_count"])

    page.goto(f"/galleries/{subject['gallery']}/")
    page.get_by_text("Export", exact=True).click()
    assert rows(downloaded(page, follow, "Download walks as CSV")) == walks
