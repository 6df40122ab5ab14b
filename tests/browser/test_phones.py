"""`serve --phones` in Chromium, over HTTPS on loopback. No real phone takes part."""

import hashlib
import re
import ssl

import pytest
from playwright.sync_api import Error, expect

from tests.browser import phones
from tests.browser.acting import PASSWORD, PHONE, choose_password, follow, press
from tests.browser.checks import faults
from tests.installation import Api, installed, wait_for


def test_a_phone_records_over_https_and_reaches_nothing_else(chromium, tmp_path, request):
    def new_page(**options):
        context = chromium.new_context(**options)
        request.addfinalizer(context.close)
        context.set_default_timeout(60_000)
        return context.new_page()

    with installed(tmp_path) as site:
        site.start("--phones", "127.0.0.1", "--phones-port", 0)
        door = wait_for(lambda: site.printed(r"record at (https://[\d.:]+)"), "the address")
        page = new_page(base_url=site.url, viewport=PHONE)
        page.goto(wait_for(lambda: site.printed(r"first admin at (\S+)"), "the link"))
        page.get_by_label("User name").fill("chief")
        choose_password(page, PASSWORD)
        api = Api(site.url, site.token("robot"))
        gallery = api.post("galleries/", name="Ward")["id"]
        subject = api.post("subjects/", gallery=gallery, code="P1", height_m=1.88)["id"]
        page.goto(f"/subjects/{subject}/")
        follow(page, "Record with a phone")
        press(page, "Show the code")
        expect(page.get_by_text("This Connection Is Not Private")).to_be_visible()
        link = page.locator(".secret code").inner_text()
        assert link.startswith(f"{door}/record/")

        with pytest.raises(Error, match="ERR_CERT_AUTHORITY_INVALID"):
            new_page().goto(link)
        phone = phones.open_phone(lambda **o: new_page(ignore_https_errors=True, **o), link)
        assert phone.evaluate("isSecureContext")
        phones.start(phone)
        expect(phone.get_by_role("heading", name="Put the phone in place")).to_be_visible()
        phone.clock.run_for(26_000)
        expect(page.get_by_text(re.compile(r"\d\d steps"))).to_be_visible()

        phone.context.add_cookies(page.context.cookies())
        assert phone.goto(f"{door}/subjects/{subject}/").status == 404
        root = phone.request.get(f"{door}/phones/gaitweb.crt").body()
        page.goto("/phones/")
        expect(page.locator(".secret")).to_have_text(hashlib.sha256(root).digest().hex(" ").upper())
        assert not faults(page)

        (kept,) = tmp_path.glob("data/phones/*.pem")
        kept.unlink()  # so the running server renews it, as it would for a new address
        wait_for(lambda: site.log.read_text().count("record at") == 2, "the renewal")
        renewed = api.session.get(f"{site.url}/phones/gaitweb.crt").content
        (trusted := tmp_path / "root.pem").write_text(ssl.DER_cert_to_PEM_cert(renewed))
        assert api.session.get(f"{door}/phones/gaitweb.crt", verify=trusted).content != root
