import pytest
import requests
from django.contrib.auth import get_user
from django.test import Client

from gaitweb.accounts.models import Identity, SignInPolicy, User
from gaitweb.accounts.services import users
from gaitweb.operations.checks import check_settings
from tests.gaitweb.accounts.provider import CLIENT, SECRET, Handler, Provider, running
from tests.installation import NO_PROXY


@pytest.fixture(scope="module")
def server():
    with running() as provider:
        yield provider


@pytest.fixture
def provider(server, settings, monkeypatch, db):
    for name, value in NO_PROXY.items():
        monkeypatch.setenv(name, value)
    settings.OIDC_ISSUER = server.issuer
    settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET = CLIENT, SECRET
    return server


def way_back(provider, client, start="", **claims):
    provider.claims = claims
    there = client.get(f"/sign-in/oidc/{start}").url
    return requests.get(there, allow_redirects=False, timeout=10).headers["Location"]


def signed_in(provider, client=None, start="", **claims):
    client = client or Client()
    client.get(way_back(provider, client, start, **claims))
    return get_user(client)


def test_a_newcomer_gets_no_gallery_and_nobody_elses_account(provider, gallery, admin):
    claims = {"preferred_username": "The-Admin", "email": "the-admin", "role": "admin"}
    client = Client()
    assert "Sign in with your hospital account" in client.get("/sign-in/").text
    user = signed_in(provider, client, **claims)
    assert (user.username, user.role, user.galleries.count()) == ("The-Admin-2", "clinician", 0)
    assert "Ask an admin to add you" in client.get("/").text
    assert signed_in(provider, preferred_username="renamed") == user
    assert signed_in(provider, sub="2", **claims) not in (user, admin)


@pytest.mark.parametrize(
    "lie",
    [
        {"iss": "http://127.0.0.1:1"},
        {"aud": "another"},
        {"aud": "another", "azp": CLIENT},
        {"nonce": "old"},
        {"exp": 1},
        {"alg": "none"},
        {"sub": ""},
        "key",
    ],
    ids=str,
)
def test_a_token_that_does_not_hold_lets_nobody_in(provider, lie):
    claims = {"key": provider.other_key} if lie == "key" else lie
    assert signed_in(provider, **claims).is_anonymous and not User.objects.exists()


def test_the_way_back_serves_one_browser_once_and_stays_on_the_site(provider):
    client, other = Client(), Client()
    url = way_back(provider, client, "?next=//elsewhere/")
    assert "could not be verified" in other.get(url, follow=True).text
    assert client.get(url).url == "/"
    client.post("/sign-out/")
    client.get(url)
    assert get_user(client).is_anonymous and get_user(other).is_anonymous


def test_linking_takes_the_password_and_a_reset_undoes_it(provider, member, admin, pages_as):
    client = pages_as(member)
    client.post("/account/oidc/", {"current": "a wrong guess"})
    assert client.get("/sign-in/oidc/?link").url == "/account/"

    client = pages_as(member)
    client.post("/account/oidc/", {"current": "a long password"})
    assert signed_in(provider, client, "?link") == signed_in(provider) == member
    assert client.get("/sign-in/oidc/?link").url == "/account/", "the way there serves once"
    client = pages_as(admin)
    client.post("/account/oidc/", {"current": "a long password"})
    signed_in(provider, client, "?link")
    assert Identity.objects.get(subject="1").user == member

    users.reset(admin, member)
    assert signed_in(provider) != member


def test_a_reset_for_a_lost_phone_keeps_the_way_in(provider, admin, pages_as):
    user = signed_in(provider)
    path = f"/users/{user.pk}/reset/"
    assert "Keep their single sign-on" in pages_as(admin).get(path).text
    pages_as(admin).post(path, {"keep_single_sign_on": "on"})
    assert signed_in(provider) == user
    pages_as(admin).post(path)
    assert signed_in(provider) != user


def test_a_link_to_an_earlier_provider_is_no_link(provider, member, pages_as):
    Identity.objects.create(user=member, issuer="https://earlier.example.org", subject="1")
    assert "Link it" in pages_as(member).get("/account/").text


def test_after_signing_out_the_provider_asks_who_is_there(provider):
    signed_in(provider, client := Client())
    assert "prompt" not in provider.asked
    client.post("/sign-out/")
    signed_in(provider, client)
    assert provider.asked["prompt"] == "login"


@pytest.mark.parametrize("about", [[], {}, {"issuer": None}], ids=str)
def test_a_provider_that_describes_itself_badly_is_refused(provider, monkeypatch, about):
    monkeypatch.setattr(Handler, "do_GET", lambda handler: handler.answer(about))
    assert Client().get("/sign-in/oidc/").url == "/sign-in/"


def test_a_wrong_client_secret_is_named_in_the_log(provider, settings, caplog):
    settings.OIDC_CLIENT_SECRET = "mistyped"
    assert signed_in(provider).is_anonymous and "invalid_grant" in caplog.text


def test_a_deactivated_user_stays_out_and_a_second_factor_is_still_asked(provider, admin):
    SignInPolicy.objects.create(second_factor_required=True)
    user = signed_in(provider, client := Client())
    assert client.get("/").url.startswith("/sign-in/code/")
    users.update(admin, user, is_active=False)
    assert signed_in(provider).is_anonymous


def test_a_provider_that_is_down_leaves_passwords_working(provider, settings, member):
    with Provider() as stopped:
        settings.OIDC_ISSUER = stopped.issuer
    client = Client()
    assert "cannot reach your hospital account" in client.get("/sign-in/oidc/", follow=True).text
    client.post("/sign-in/", {"username": "the-member", "password": "a long password"})
    assert get_user(client) == member


@pytest.mark.parametrize(
    ("issuer", "client", "errors"),
    [
        ("https://login.example.org/staff", "a", []),
        ("https://login.example.org", "", ["gaitweb.E006"]),
        ("http://localhost.example.org", "a", ["gaitweb.E007"]),
    ],
)
def test_half_a_provider_or_a_plain_one_stops_the_server(settings, issuer, client, errors):
    settings.OIDC_ISSUER, settings.OIDC_CLIENT_ID = issuer, client
    assert [each.id for each in check_settings() if each.is_serious()] == errors
