import hmac
import struct
from base64 import b32decode
from datetime import timedelta
from ipaddress import ip_network

import pytest
from django.contrib.auth import get_user
from django.test import Client
from django.utils import timezone

from gaitweb.accounts.models import AuditEvent, Authenticator
from gaitweb.accounts.services import users
from tests.gaitweb.routes import MONITOR, PAGES, PUBLIC
from tests.gaitweb.scene import routes

PASSWORD = "a long password"


@pytest.fixture(autouse=True)
def later(monkeypatch):
    """Stops the clock, and moves it on by some seconds."""
    now = [timezone.now()]
    monkeypatch.setattr(timezone, "now", lambda: now[0])
    return lambda seconds: now.append(now.pop() + timedelta(seconds=seconds))


def app_code(secret):
    """RFC 6238, as a phone's app works it out."""
    step = struct.pack(">Q", int(timezone.now().timestamp()) // 30)
    mac = hmac.digest(b32decode(secret), step, "sha1")
    return f"{(int.from_bytes(mac[mac[-1] & 15 :][:4]) & 0x7FFFFFFF) % 10**6:06}"


def set_up(client):
    secret = client.get("/account/second-factor/").context["secret"]
    done = client.post("/account/second-factor/", {"code": app_code(secret), "current": PASSWORD})
    return secret, done.context["codes"]


def with_password(user):
    client = Client()
    client.post("/sign-in/", {"username": user.username, "password": PASSWORD})
    return client


def gets_in(user, code):
    client = with_password(user)
    client.post("/sign-in/code/", {"code": code})
    return client.get("/").status_code == 200


def test_each_code_lets_in_once(member, later):
    earlier = with_password(member)
    secret, recovery = set_up(with_password(member))
    assert earlier.get("/").url == "/sign-in/code/?next=/"
    later(30)
    for code in (app_code(secret), recovery[0].upper()):
        assert gets_in(member, code)
        assert not gets_in(member, code)
        later(2)
    stored = str([*Authenticator.objects.values(), *AuditEvent.objects.values()])
    assert recovery[1].replace("-", "") not in stored and "used a recovery code" in stored


def test_setting_up_takes_the_password_and_a_right_code(member):
    client = with_password(member)
    code = app_code(client.get("/account/second-factor/").context["secret"])
    for typed in ({"code": code, "current": "a guess"}, {"code": "²" * 6, "current": PASSWORD}):
        assert client.post("/account/second-factor/", typed).context["form"].errors
    assert not Authenticator.objects.exists()


def test_guessing_slows_down(member, later):
    _, recovery = set_up(with_password(member))
    for wait_s in (1, 2, 4, 7):
        assert not gets_in(member, "wrong")
        later(wait_s)
    assert not gets_in(member, recovery[0])
    later(1)
    assert gets_in(member, recovery[0])


def test_once_required_it_stands_before_every_page(admin, member, gallery, api_as, later):
    pages, chief, api = with_password(member), with_password(admin), api_as(member)
    chief.post("/users/second-factor/", {"required": "yes"})
    assert pages.get("/").status_code == 200, "the admin has none yet"
    set_up(chief)
    chief.post("/users/second-factor/", {"required": "yes"})

    open_before = {"sign-out", "second-factor", "second-factor-set-up"}
    for name, route in routes():
        if PAGES.get(name, PUBLIC) not in (PUBLIC, MONITOR):
            assert getattr(route.callback, "login_required", True), name
            assert hasattr(route.callback, "before_second_factor") == (name in open_before), name
    assert pages.post("/account/", {"name": "mine"}).url.startswith("/sign-in/code/")
    assert api.get("/api/v1/galleries/").status_code == 200

    secret, _ = set_up(pages)
    assert pages.get("/").status_code == 200
    later(30)
    pages.post("/account/second-factor/remove/", {"code": app_code(secret)})
    assert pages.get("/", follow=True).redirect_chain[-1][0] == "/account/second-factor/"


def test_a_password_alone_cannot_replace_or_remove_it(member):
    set_up(with_password(member))
    key, thief = Authenticator.objects.get().key, with_password(member)
    for path in ("", "codes/", "remove/"):
        assert (
            thief.post(f"/account/second-factor/{path}", {"current": PASSWORD}).status_code == 302
        )
    assert Authenticator.objects.get().key == key


def test_a_reset_lets_in_somebody_who_has_lost_everything(member, admin):
    set_up(with_password(member))
    client = Client()
    client.post(users.reset(admin, member), {"password": PASSWORD, "repeated": PASSWORD})
    assert client.get("/").status_code == 200


@pytest.mark.parametrize("proxy", ["10.0.0.2", "10.9.9.9"], ids=["trusted", "forged"])
def test_behind_a_proxy_wrong_passwords_lock_out_one_machine(member, admin, settings, proxy):
    settings.TRUSTED_PROXIES = [ip_network("10.0.0.0/24")]

    def tries(user, password, machine):
        client = Client(REMOTE_ADDR=proxy, headers={"X-Forwarded-For": machine})
        client.post("/sign-in/", {"username": user.username, "password": password})
        return get_user(client) == user

    for number in range(5):
        tries(member, "a guess", f"192.0.2.{number}, 192.0.2.100")
    assert not tries(member, PASSWORD, "192.0.2.100")
    assert tries(admin, PASSWORD, "192.0.2.100")
    assert tries(member, PASSWORD, "192.0.2.200") == (proxy == "10.0.0.2")


def test_one_machine_cannot_guess_on_from_its_other_ipv6_addresses(member):
    def tries(password, address):
        typed = {"username": member.username, "password": password}
        return Client(REMOTE_ADDR=address).post("/sign-in/", typed).status_code

    for number in range(5):
        tries("a guess", f"2a00:1:2:3::{number}")
    assert (tries(PASSWORD, "2a00:1:2:3::ff"), tries(PASSWORD, "2a00:1:2:4::1")) == (429, 302)


def test_the_current_password_cannot_be_guessed_at_an_unlocked_screen(member):
    client, new = with_password(member), {"password": "x" * 12, "repeated": "x" * 12}
    for current in (*["a guess"] * 5, PASSWORD):
        answer = client.post("/account/password/", {"current": current, **new})
    member.refresh_from_db()
    assert answer.status_code == 429 and member.check_password(PASSWORD)


def test_the_trail_tells_half_a_sign_in_and_which_way_the_rule_went(admin):
    set_up(chief := with_password(admin))
    for required in ("yes", "no"):
        chief.post("/users/second-factor/", {"required": required})
    with_password(admin)
    told = set(AuditEvent.objects.values_list("detail", flat=True))
    assert {"second factor required", "second factor optional"} <= told
    assert "gave the password, not yet the code" in told
