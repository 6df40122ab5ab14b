"""What every page is held to: axe-core, and no sideways scrolling."""

from axe_playwright_python.sync_playwright import Axe

UNFOLD = "document.querySelectorAll('details.fold').forEach(fold => fold.open = true)"


def faults(page):
    page.evaluate(UNFOLD)
    found = [
        f"{page.url}: {violation['id']} at {violation['nodes'][0]['target']}"
        for violation in Axe().run(page).response["violations"]
        if violation["impact"] in ("serious", "critical")
    ]
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        found.append(f"{page.url}: wider than the screen")
    return found
