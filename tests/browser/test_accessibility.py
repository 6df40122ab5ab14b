"""axe-core on each kind of page, and no sideways scrolling on a phone."""

from playwright.sync_api import expect

from processing.placement import Placement
from tests.browser.acting import PHONE
from tests.browser.checks import faults
from tests.browser.scenes import Ward
from tests.walks import walk_csv, without_time


def test_no_page_has_a_serious_fault(page, new_page, api):
    ward = Ward(api, 2)
    subject = ward.subjects["P1"]
    misfiled = ward.walk(walk_csv(2, 1), subject=subject, name="long_name_" * 12 + ".csv")["id"]
    ward.walk(walk_csv(1, 1), subject=subject)
    two_legs = walk_csv(placement=Placement.TWO_THIGHS)
    walks = [ward.walk(two_legs, placement="two_thighs")["id"]]
    walks += [
        ward.walk(c)["id"] for c in (walk_csv(activity="still"), without_time(walk_csv()), b"")
    ]
    api.finished(api.post("evaluations/", gallery=ward.id), "evaluations")
    files = {"file": ("people.csv", b"code,height_m\nP9,1.7\nP8,17\n")}
    imported = api.call("POST", "imports/", files=files, data={"gallery": ward.id})
    api.finished(imported, "imports")
    invited = api.post("users/", username="newcomer")

    tabs = ("", "settings/", "health/", "evaluation/", "map/", "imports/")
    paths = [
        *("/", "/upload/", "/subjects/", "/subjects/new/", "/galleries/", "/galleries/new/"),
        *("/account/", "/account/password/", "/users/", "/users/invite/", "/queue/", "/audit/"),
        *(f"/users/{invited['id']}/", f"/imports/{imported['id']}/", "/nowhere/", "/attention/"),
        *("/account/second-factor/", f"/subjects/{subject}/merge/?with={ward.subjects['P2']}"),
        *(f"/galleries/{ward.id}/{tab}" for tab in tabs),
        *(f"/subjects/{subject}/{part}" for part in ("", "consent/", "merge/", "erase/")),
        *(f"/walks/{misfiled}/{part}" for part in ("", "?method=voting", "edit/", "reading/")),
        *(f"/walks/{walk}/" for walk in walks),
    ]
    found = []
    page.set_viewport_size(PHONE)
    for path in paths:
        assert page.goto(path).ok or path == "/nowhere/"
        found += faults(page)

    visitor = new_page()
    for path in ("/sign-in/", invited["link"]):
        visitor.goto(path)
        found += faults(visitor)
    visitor.goto("/api/v1/docs/")
    expect(visitor.locator(".opblock").first).to_be_visible()
    assert not found + faults(visitor)
