"""Take the manual's pictures from the demo: `python -m benchmarks.pages.screenshots`."""

import tempfile

from playwright.sync_api import sync_playwright

from benchmarks import DOCS
from tests.browser.acting import PASSWORD, choose_password
from tests.browser.chromium import SWITCHES, chromium_path
from tests.installation import Api, installed, wait_for

WIDTH = 1100


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, installed(folder) as site, sync_playwright() as p:
        site.start("--demo")
        browser = p.chromium.launch(executable_path=chromium_path(), args=SWITCHES)
        page = browser.new_page(base_url=site.url)
        page.goto(wait_for(lambda: site.printed(r"first admin at (\S+)"), "the link"))
        page.get_by_label("User name").fill("physio")
        choose_password(page, PASSWORD)

        api = Api(site.url, site.token("camera"))
        wait_for(lambda: all(w["status"] == "done" for w in _walks(api)), "the demo's walks")
        tug = max(_walks(api, test="tug"), key=lambda walk: walk["walked_on"])
        subject = f"/subjects/{tug['subject']}"
        for name, path, height in (
            ("plan", f"{subject}/record/", 1010),
            ("test", f"/walks/{tug['id']}/", 1080),
            ("visit", f"{subject}/visits/{tug['walked_on']}/", 1000),
        ):
            page.set_viewport_size({"width": WIDTH, "height": height})
            page.goto(path, wait_until="networkidle")
            # The form alone: above it, this installation warns that no phone can reach it.
            clip = page.locator("main form").bounding_box() if name == "plan" else None
            page.screenshot(path=DOCS / "images" / f"{name}.png", clip=clip)


def _walks(api: Api, **filters: str) -> list[dict]:
    return api.get("recordings/", **filters)["results"]


if __name__ == "__main__":
    main()
