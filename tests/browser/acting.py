"""Things that people do on many pages."""

from playwright.sync_api import expect

PASSWORD = "walking on eggshells"
PHONE = {"width": 375, "height": 740}


def sign_in(page, name, password=PASSWORD):
    page.goto("/sign-in/")
    page.get_by_label("User name").fill(name)
    page.get_by_label("Password").fill(password)
    press(page, "Sign in")
    return page


def choose_password(page, password):
    page.get_by_label("New password", exact=True).fill(password)
    page.get_by_label("New password again").fill(password)
    press(page, "Save and sign in")
    expect(page.get_by_role("heading", name="Walks", exact=True)).to_be_visible()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("main").get_by_role("link", name=name, exact=True).first.click()


def from_menu(page, name):
    page.get_by_text("More", exact=True).click()
    page.get_by_role("main").get_by_text(name, exact=True).click()


def choose_files(page, files):
    """`files` maps names to bytes."""
    page.locator("input[type=file]").set_input_files(
        [{"name": name, "mimeType": "text/csv", "buffer": data} for name, data in files.items()]
    )
