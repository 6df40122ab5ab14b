"""The standard tests and home walks on the phone's page. The people are simulated."""

import io
import json
import re
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from processing.placement import Placement
from processing.simulation import person, simulate
from processing.simulation.chair_tests import chair_stands, up_and_go
from tests.browser import phones
from tests.browser.acting import PHONE, follow, press
from tests.browser.checks import faults
from tests.browser.scenes import Ward

FRAIL = replace(person(2), cadence_spm=60, step_length_m=0.25)
# Runs a plan's phases over the samples, from "go" at 2 s, and says when each ended.
ENDS = """async ([plan, text]) => {
    const body = new (await import("/static/recorder/body.js")).Body();
    const phases = (await import("/static/recorder/phases.js")).phasesOf(plan, body).slice(2);
    const ends = [];
    for (const [time, ...values] of JSON.parse(text)) {
        body.add({time, acceleration: values.slice(0, 3), rotation: values.slice(3)});
        if (time < 2) continue;
        if (!ends.length) body.go(), ends.push(time);
        const [phase, elapsed] = [phases[ends.length - 1], time - ends.at(-1)];
        phase?.onTick?.(elapsed);
        if (phase?.seconds ? elapsed >= phase.seconds : phase?.isOver(elapsed)) ends.push(time);
    }
    return ends.slice(1);
}"""


def heading(page, name):
    expect(page.get_by_role("heading", name=name, exact=True)).to_be_visible()


def test_a_timed_up_and_go_goes_from_the_phone_to_the_visits_pdf(page, new_page, api):
    subject = Ward(api).add("P1")
    page.goto(f"/subjects/{subject}/record/")
    page.get_by_label("Test 1").select_option("tug")
    page.get_by_label("Test 2").select_option("6_minute")
    page.get_by_label("Test 3").select_option("5_sit_to_stand")
    press(page, "Show the code")
    phone = phones.open_phone(new_page, page.locator(".secret code").inner_text())
    page.reload()  # follows the same code
    heading(phone, "Timed Up and Go")
    assert not faults(page)

    phone.context.set_offline(True)
    tug = up_and_go(person(1), Placement.POCKET)
    phones.perform(phone, phones.sampled(tug.recording, -11, 22))
    phone.clock.run_for(33_000)
    heading(phone, "6-minute walk")
    assert [pitch for pitch, _ in phone.evaluate("phone.beeps")] == [440, 1320, 990, 990, 990]
    press(phone, "Skip this trial")
    expect(phone.get_by_text("1 recording is not sent yet")).to_be_visible()
    phone.route("**/record/*/*/", lambda route: route.abort())
    phone.context.set_offline(False)
    phone.reload()
    heading(phone, "Five times sit-to-stand")
    phone.unroute_all(behavior="wait")
    phone.clock.run_for(2000)

    for rises in (4, 5):  # the clinician ends the first by hand, and has it done again
        stands = chair_stands(person(1), Placement.POCKET, rises=rises)
        phones.perform(phone, phones.sampled(stands.recording, -11, 22))
        phone.clock.run_for(33_000)
        if rises == 4:
            phone.keyboard.press("Escape")
            expect(page.get_by_text("the recording shows 4")).to_be_visible()
            phone.get_by_role("button", name=re.compile("Redo.*Five times")).click()
    heading(phone, "The visit is sent")
    expect(page.get_by_role("listitem").filter(has_text="Redone")).to_contain_text(
        re.compile(r"\d\.\d\s+s")
    )
    expect(page.get_by_text("Skipped")).to_be_visible()
    assert api.get("recordings/", subject=subject)["count"] == 3

    row = page.get_by_role("listitem").filter(has_text="Timed Up and Go")
    shown = row.locator("strong").inner_text().split()[0]
    assert float(shown) == pytest.approx(tug.edges_s["end"] - tug.edges_s["stand_up"], abs=0.5)
    follow(page, "See the visit")
    pdf = page.request.get(page.get_by_role("link", name="PDF").first.get_attribute("href"))
    text = " ".join(each.extract_text() for each in PdfReader(io.BytesIO(pdf.body())).pages)
    assert re.search(rf"Timed Up and Go.{{0,80}}{re.escape(shown)}\s*s", text, re.DOTALL)


def test_no_test_ends_before_a_frail_person_has_finished(new_page):
    page = new_page()
    page.goto("/from-home/")

    def ends_s(recording, start_s=0, **plan):
        rows = phones.sampled(recording, start_s, recording.primary.time_s[-1] + 62)[::2]
        rows[:, 4:] = np.degrees(rows[:, 4:])
        return page.evaluate(ENDS, [plan, json.dumps(rows.round(3).tolist())])

    for placement in (Placement.POCKET, Placement.LOWER_BACK):
        tests = {
            "tug": up_and_go(FRAIL, placement, rise_s=4, turn_s=5, pause_s=20, second_try=True),
            "5_sit_to_stand": chair_stands(
                FRAIL, placement, rise_s=3, pause_s=12, failed_before=(0, 2, 4)
            ),
        }
        for test, done in tests.items():
            (end_s,) = ends_s(done.recording, test=test, placement=placement)
            assert end_s > done.edges_s["end"] + 2, (test, placement)

    walk = simulate(FRAIL, placement=Placement.LOWER_BACK, duration_s=44, still_s=3).recording
    assert ends_s(walk, test="10_metre") == [pytest.approx(41 + 30, abs=2)]
    late = chair_stands(FRAIL, Placement.POCKET, rises=12).recording  # first rises at 11 s
    stop_s, end_s = ends_s(late, -8, test="30_s_chair_stand", durationS=30)
    assert (stop_s, end_s) == (pytest.approx(32, abs=0.1), pytest.approx(11 + 30 + 5, abs=1))


def test_a_home_walk_that_must_wait_stays_on_the_phone(page, new_page, api):
    subject = Ward(api).add("P1")
    page.set_viewport_size(PHONE)
    page.goto(f"/subjects/{subject}/")
    follow(page, "Walks from home")
    press(page, "Make the link")
    url = page.locator(".secret code").inner_text()
    assert not faults(page)

    phone = phones.open_phone(new_page, "/healthz")
    requests = []
    phone.on("request", lambda request: requests.append(f"{request.url} {request.headers}"))
    phone.goto(url)
    expect(phone.get_by_text("Walk only if you feel safe")).to_be_visible()
    assert not faults(phone)
    later = {"error": {"code": "enough_for_today", "message": "This one must wait."}}
    phone.route("**/walk/", lambda route: route.fulfill(status=429, json=later))
    walk = simulate(person(1), duration_s=12).recording
    phones.perform(phone, phones.sampled(walk, -22, 65)[::2])
    phone.clock.run_for(86_000)
    expect(phone.get_by_text("This one must wait.")).to_be_visible()

    phone.unroute_all(behavior="wait")
    phone.clock.set_system_time(phone.evaluate("Date.now()") / 1000 + 10 * 86_400)
    with phone.expect_response("**/walk/") as sent:
        phone.reload()
    assert sent.value.status == 202
    assert url.split("#")[1] not in " ".join(requests)
    page.reload()
    expect(page.get_by_text("Last walk on")).to_be_visible()
    assert not faults(page)
    press(page, "Revoke")
    phone.reload()
    expect(phone.get_by_text("This link has ended")).to_be_visible()
