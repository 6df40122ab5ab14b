"""Managing users, galleries and subjects. All walks are simulated."""

from playwright.sync_api import expect

from tests.browser.acting import (
    PASSWORD,
    choose_files,
    choose_password,
    follow,
    from_menu,
    press,
    sign_in,
)
from tests.browser.scenes import Ward
from tests.installation import Api
from tests.walks import walk_csv, zipped


def test_a_clinicians_account_from_invitation_to_deactivation(page, new_page, api, site):
    ward = Ward(api)
    page.goto("/users/")
    follow(page, "Invite a user")
    page.get_by_label("User name").fill("physio")
    page.get_by_label(ward.name).check()
    press(page, "Create the link")

    theirs = new_page()
    theirs.goto(page.locator(".secret code").inner_text())
    choose_password(theirs, PASSWORD)
    theirs.goto("/account/password/")
    theirs.get_by_label("Current password").fill(PASSWORD)
    theirs.get_by_label("New password", exact=True).fill("one step at a time")
    theirs.get_by_label("New password again").fill("one step at a time")
    press(theirs, "Change password")
    theirs.get_by_label("Name").fill("Ward script")
    press(theirs, "Issue a token")
    client = Api(site.url, theirs.locator(".secret code").inner_text())
    assert [gallery["name"] for gallery in client.get("galleries/")["results"]] == [ward.name]
    press(theirs, "Revoke Ward script")
    expect(theirs.get_by_role("status")).to_contain_text("revoked")
    assert client.request("GET", "galleries/").status_code == 401

    page.goto("/users/?q=physio")
    follow(page, "Reset physio")
    press(page, "Reset")
    theirs.goto(page.locator(".secret code").inner_text())
    choose_password(theirs, PASSWORD)

    page.goto("/users/?q=physio")
    follow(page, "physio")
    page.get_by_label("Active").uncheck()
    press(page, "Save")
    expect(page.get_by_text("Deactivated")).to_be_visible()
    expect(sign_in(theirs, "physio").get_by_role("alert")).to_contain_text("do not match")


def test_import_evaluate_then_archive(page, api):
    ward = Ward(api)
    ward.add("P4")  # whose only line will be refused
    walks = {f"{n}-{seed}.csv": walk_csv(n, seed) for n in (1, 2, 3) for seed in (0, 1)}
    lines = [f"{name},P{name[0]},yes,pocket" for name in [*walks, "4-absent.csv"]]
    manifest = "\n".join(["file,subject,consent,placement", *lines])
    page.goto(f"/galleries/{ward.id}/")
    follow(page, "Import")
    choose_files(page, {"study.zip": zipped({"manifest.csv": manifest, **walks})})
    press(page, "Import")
    expect(page.locator(".tile strong")).to_have_text(["6", "0", "1", "0"])
    expect(page.get_by_role("row").last).to_contain_text("No file in the zip matches")
    for walk in api.get("recordings/", gallery=ward.id)["results"]:
        api.finished(walk)

    follow(page, ward.name)
    follow(page, "Health")
    expect(page.get_by_role("row").filter(has_text="P4")).to_contain_text("Not enrolled")
    follow(page, "Evaluation")
    press(page, "Evaluate this gallery")
    expect(page.locator("#scores tbody tr").first).to_contain_text("100.0")
    expect(page.locator("#strictness tbody tr")).to_have_count(3)
    expect(page.locator(".chart canvas")).to_have_count(2)
    follow(page, "Similarity")
    picture = "canvas => canvas.toDataURL()"
    before = page.locator("#ellipsoids").evaluate(picture)
    page.get_by_label("Turn").fill("90")
    assert page.locator("#ellipsoids").evaluate(picture) != before

    follow(page, "Settings")
    page.get_by_label("Name").fill("Closed study")
    page.get_by_label("Strictness").select_option("strict")
    page.get_by_label("Voting weights").fill("1 1 1 4")
    page.get_by_label("Archived").check()
    press(page, "Save")
    expect(page.get_by_role("heading", level=1)).to_have_text("Closed study Archived")
    stored = api.get(f"galleries/{ward.id}/")
    assert (stored["strictness"], stored["voting_weights"]) == ("strict", [1, 1, 1, 4])


def test_merge_withdraw_erase_and_audit(page, api):
    ward = Ward(api, 2)
    kept = ward.subjects["P1"]
    page.goto(f"/subjects/{kept}/")
    from_menu(page, "Merge with another record")
    page.get_by_label("The other record's code").fill("P2")
    press(page, "Compare the records")
    press(page, "Merge")
    from_menu(page, "Withdraw consent to recognition")
    press(page, "Withdraw consent")
    expect(page.get_by_role("status")).to_contain_text("templates are removed")
    stored = api.get(f"subjects/{kept}/")
    assert (stored["recording_count"], stored["template_count"]) == (2, 0)

    from_menu(page, "Erase")
    page.get_by_label("Type the subject's code").fill("P2")
    press(page, "Erase for good")
    expect(page.get_by_role("alert")).to_contain_text("Nothing was erased")
    page.get_by_label("Type the subject's code").fill("P1")
    press(page, "Erase for good")
    expect(page.get_by_text("No subjects yet")).to_be_visible()
    page.goto(f"/audit/?q={kept}")
    expect(page.locator("tbody tr").first).to_contain_text("Erased subject")


def test_a_failure_is_retried_from_the_queue(page, api):
    ward = Ward(api)
    failed = ward.walk(b"")
    page.goto(f"/queue/?q={ward.name}")
    expect(page.locator("tbody tr")).to_contain_text("empty")
    press(page, "Retry walk.csv")
    expect(page.get_by_role("status")).to_contain_text("queued again")
    assert api.finished(failed)["finished_at"] > failed["finished_at"]
