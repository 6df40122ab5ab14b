"""From the subject's page to the phone and back. No real phone takes part: see phones.py."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser import phones
from tests.browser.acting import PHONE, follow, press
from tests.browser.checks import faults


@pytest.fixture
def subject(api):
    gallery = api.post("galleries/", name="Recorder")
    return api.post("subjects/", gallery=gallery["id"], code="R-17", height_m=1.88, consent=True)


@pytest.fixture
def link(api, subject):
    return api.post("recorder-links/", subject=subject["id"])


def heading(page, name):
    expect(page.get_by_role("heading", name=name, exact=True)).to_be_visible()


def record(phone, seconds=26, **options):
    phones.start(phone, **options)
    heading(phone, "Put the phone in place")
    phone.clock.run_for(1000 * seconds)


def walks_of(api, subject):
    return api.get("recordings/", subject=subject["id"])["results"]


def stored_samples(api, subject):
    (walk,) = walks_of(api, subject)
    (file,) = api.get(f"recordings/{walk['id']}/")["files"]
    return phones.numbers(
        api.request("GET", f"recordings/{walk['id']}/files/{file['id']}/").content
    )


def source_of(samples):
    """The part of the replayed walk that the samples best fit."""
    walk, count = phones.pocket_walk(), len(samples)
    parts = (walk[at : at + count] for at in range(len(walk) - count))
    return min(parts, key=lambda part: np.abs(part[:, 1:4] - samples[:, 1:4]).sum())


def assert_is_the_replayed_walk(samples):
    source = source_of(samples)
    assert samples[-1, 0] == pytest.approx(3 + 15 + 2, abs=0.5)
    assert samples[:, 0] == pytest.approx(source[:, 0] - source[0, 0], abs=1e-3)
    assert samples[:, 1:4] == pytest.approx(source[:, 1:4], abs=0.051)
    assert samples[:, 4:] == pytest.approx(source[:, 4:], abs=0.001)


def test_a_walk_goes_from_an_android_phone_to_the_clinicians_screen(page, new_page, api, subject):
    page.goto(f"/subjects/{subject['id']}/")
    follow(page, "Record with a phone")
    expect(page.get_by_text("works only on this computer")).to_be_visible()
    page.get_by_label("Walking aid").first.select_option("cane")
    page.get_by_label("Enrol").first.check()
    assert not faults(page)
    page.get_by_label("Known distance").first.press("Enter")
    expect(page.get_by_role("img", name="QR code")).to_be_visible()
    assert not faults(page)

    phone = phones.open_phone(new_page, page.locator(".secret code").inner_text())
    record(phone, seconds=12)
    heading(phone, "Walk")
    heading(page, "The recorder is open on the phone")
    assert phone.evaluate("phone.locks.some((lock) => !lock.released)")
    slider = phone.get_by_label("Slide all the way").bounding_box()
    for x, y in ((20, 20), (180, 370), (slider["x"] + slider["width"] - 9, slider["y"] + 25)):
        phone.touchscreen.tap(x, y)
    heading(phone, "Walk")
    phone.clock.run_for(14_000)
    heading(phone, "The walk is sent")
    pitches, times_ms = np.array(phone.evaluate("phone.beeps")).T
    assert pitches.tolist() == [440, 1320, 990, 990, 990]
    assert np.diff(times_ms[:3]) == pytest.approx([3000, 15_000], abs=100)
    assert phone.evaluate("[phone.locks.every((l) => l.released), localStorage.length]") == [
        True,
        0,
    ]

    expect(page.get_by_role("link", name="See the visit")).to_be_visible()
    expect(page.get_by_role("status")).to_contain_text("m/s")
    expect(page.get_by_role("img", name="QR code")).to_be_hidden()
    samples = stored_samples(api, subject)
    assert_is_the_replayed_walk(samples)
    (walk,) = walks_of(api, subject)
    assert (walk["aid"], walk["pace"], walk["enrolled"]) == ("cane", "normal", True)
    assert walk["analysis"]["step_count"] == pytest.approx(
        walk["analysis"]["cadence_spm"] * 20 / 60, abs=3
    )
    follow(page, "Plan more tests")
    press(page, "Show the code")
    expect(page.get_by_role("img", name="QR code")).to_be_visible()
    expect(page.get_by_text("Aid: stick or cane")).to_be_visible()
    press(page, "Cancel the code")
    expect(page.get_by_text("The code is cancelled.")).to_be_visible()


def test_an_iphones_walk_outlasts_a_bad_network_and_arrives_once(new_page, api, subject, link):
    phone = phones.open_phone(new_page, link["url"], "iphone")
    phone.evaluate("phone.permission = 'denied'")
    press(phone, "Start")
    expect(phone.get_by_role("alert")).to_contain_text("choose Allow", use_inner_text=True)
    phone.evaluate("phone.permission = 'granted'")

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    phone.route("**/walk/", lambda route: route.fulfill(body="<h1>Guest network</h1>"))
    record(phone, sign=-1)
    heading(phone, "Not sent yet")
    assert walks_of(api, subject) == []
    phone.route("**/walk/", lose_the_answer)
    with phone.expect_event("requestfailed"):
        phone.clock.run_for(30_000)
    assert len(walks_of(api, subject)) == 1
    phone.unroute_all(behavior="wait")
    phone.reload()
    heading(phone, "The walk is sent")
    assert_is_the_replayed_walk(stored_samples(api, subject))


def test_the_sign_is_measured_where_it_can_be_and_a_refused_walk_can_be_saved(new_page, api, link):
    phone = phones.open_phone(new_page, link["url"])
    api.request("DELETE", f"recorder-links/{link['id']}/")
    record(phone, sign=-1, orientation=True)
    heading(phone, "The walk was not accepted")
    with phone.expect_download() as saved:
        press(phone, "Save as a file")
    assert_is_the_replayed_walk(phones.numbers(saved.value.path().read_bytes()))
    press(phone, "Delete it from this phone")
    heading(phone, "This link is no longer open")


def test_a_walk_cut_short_is_sent_only_when_asked(new_page, api, subject, link):
    phone = phones.open_phone(new_page, link["url"])
    record(phone, seconds=4, samples=False)
    expect(phone.get_by_text("This device sends no motion")).to_be_visible()

    record(phone, seconds=11)
    slider = phone.get_by_label("Slide all the way").bounding_box()
    phone.mouse.move(slider["x"] + 25, slider["y"] + 25)
    phone.mouse.down()
    phone.mouse.move(slider["x"] + slider["width"], slider["y"] + 25, steps=6)
    phone.mouse.up()
    press(phone, "Delete it and record again")

    phone.get_by_label("Samples a second").select_option("30")
    record(phone, seconds=13, gyroscope=False)
    phone.evaluate("""() => {
        Object.defineProperty(document, "hidden", {value: true});
        document.dispatchEvent(new Event("visibilitychange"));
    }""")
    phone.reload()
    expect(phone.get_by_text("It holds 5 seconds")).to_be_visible()
    assert walks_of(api, subject) == []
    phone.keyboard.press("Tab")
    phone.keyboard.press("Enter")
    heading(phone, "The walk is sent")
    samples = stored_samples(api, subject)
    assert "was interrupted" in walks_of(api, subject)[0]["notes"]
    assert samples.shape[1] == 4
    assert np.diff(samples[:-1, 0]) == pytest.approx(1 / 30, abs=1e-3)


def test_chromiums_own_events_come_out_in_the_sensors_units_and_axes(new_page, link):
    """Unlike a replay, this does not rest on our reading of the specification."""
    acc_m_s2, gyr_rad_s = [-2.0, 4.0, 8.7], [0.5, -1.0, 2.0]
    half_tilt = np.arccos(acc_m_s2[2] / np.linalg.norm(acc_m_s2)) / 2
    axis = np.cross(acc_m_s2, [0, 0, 1]) / np.hypot(*acc_m_s2[:2])
    attitude = [*(np.sin(half_tilt) * axis).tolist(), float(np.cos(half_tilt))]
    phone = new_page(user_agent=phones.AGENTS["iphone"])  # only orientation can get the sign right
    phone.context.grant_permissions(["accelerometer", "gyroscope"])  # the headless shell has none
    devtools = phone.context.new_cdp_session(phone)
    for sensor, shape, values in (
        ("accelerometer", "xyz", acc_m_s2),
        ("linear-acceleration", "xyz", [0, 0, 0]),
        ("gyroscope", "xyz", gyr_rad_s),
        ("relative-orientation", "quaternion", attitude),
    ):
        reading = {shape: dict(zip("xyzw", values, strict=False))}
        devtools.send("Emulation.setSensorOverrideEnabled", {"type": sensor, "enabled": True})
        devtools.send("Emulation.setSensorOverrideReadings", {"type": sensor, "reading": reading})
    phone.goto(link["url"])
    csv = phone.evaluate("""async () => {
        const sensors = new (await import("/static/recorder/motion.js")).Sensors();
        sensors.startKeeping();
        const pause = () => new Promise((resume) => setTimeout(resume, 50));
        for (let tries = 0; tries < 200 && sensors.seconds < 0.1; tries++) await pause();
        return sensors.toCsv(0);
    }""")
    assert phones.numbers(csv.encode())[-1, 1:] == pytest.approx([*acc_m_s2, *gyr_rad_s], abs=0.01)


def test_a_walk_that_release_1_left_on_a_phone_is_delivered(new_page, api, subject, link):
    phone = phones.open_phone(new_page, link["url"])
    phone.evaluate("""() => {
        const {url, ticket} = document.querySelector("main").dataset;
        const csv = "time_s,acc_x,acc_y,acc_z\\n0,0,0,9.8\\n0.02,0,0,9.8\\n";
        const walk = {url, ticket, csv, ending: "complete", seconds: 9, recordedAt: Date.now()};
        localStorage.setItem(`gaitweb-walk:${url}`, JSON.stringify({...walk, approved: true}));
    }""")
    phone.reload()
    heading(phone, "The walk is sent")
    assert (len(walks_of(api, subject)), phone.evaluate("localStorage.length")) == (1, 0)


def test_a_page_without_https_says_so(new_page, link):
    phone = new_page()
    phone.add_init_script("Object.defineProperty(window, 'isSecureContext', {value: false})")
    phone.goto(link["url"])
    heading(phone, "This page needs HTTPS")
    phone.goto("/record/unknown/")
    heading(phone, "This link is no longer open")


def test_every_screen_of_the_phone_is_accessible(new_page, link):
    phone = new_page(viewport=PHONE)
    phone.goto(link["url"])
    heading(phone, "Record a walk")
    for hidden in ("[hidden]:not(#recording)", "#recording"):
        phone.locator(hidden).evaluate_all("(all) => all.forEach((each) => each.hidden = false)")
        assert not faults(phone)
