"""A simulated Timed Up and Go, from the upload to a dragged edge."""

import pytest
from playwright.sync_api import expect

from processing.placement import Placement
from processing.simulation import person, to_csv
from processing.simulation.chair_tests import up_and_go
from tests.browser.acting import choose_files, press
from tests.browser.checks import faults
from tests.browser.scenes import Ward


def test_an_edge_is_dragged_and_the_score_follows(page, api):
    ward = Ward(api)
    page.goto(f"/upload/?subject={ward.add('P1')}")
    choose_files(page, {"tug.csv": to_csv(up_and_go(person(1), Placement.POCKET).recording)})
    page.get_by_label("Test", exact=True).select_option("6_minute")
    expect(page.get_by_label("Course length")).to_be_visible()
    page.get_by_label("Test", exact=True).select_option("tug")
    expect(page.get_by_label("Course length")).to_be_hidden()
    press(page, "Upload and analyse")

    handle, field = page.get_by_role("slider", name="End edge"), page.get_by_label("End (s)")
    handle.hover()
    seen_s = float(field.input_value())
    time_s = float(page.locator("#score strong").inner_text().split()[0])
    page.mouse.down()
    page.mouse.move(handle.bounding_box()["x"] + 60, handle.bounding_box()["y"] + 50, steps=2)
    page.mouse.up()
    handle.press("ArrowRight")
    later_s = float(field.input_value()) - seen_s
    assert later_s > 0.3 and not faults(page)

    press(page, "Save and score again")
    expect(page.get_by_text("End entered")).to_be_visible()
    new_s = float(page.locator("#score strong").inner_text().split()[0])
    assert new_s == pytest.approx(time_s + later_s, abs=0.11)
