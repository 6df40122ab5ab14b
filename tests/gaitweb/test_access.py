"""Every route, as a stranger, an outsider, a member and an admin."""

import uuid
from copy import deepcopy

import pytest
from django.core.files.base import ContentFile
from django.db import transaction
from django.test import Client
from rest_framework.test import APIClient

from gaitweb.galleries.services import subjects
from gaitweb.recordings.models import Device, Recording
from tests.gaitweb.routes import ADMIN, API, MEMBER, MONITOR, OWNER, PAGES, PUBLIC, USER
from tests.gaitweb.scene import TELLTALE, routes, set_scene
from tests.walks import walk_csv

LET_IN = {
    PUBLIC: {"anonymous", "outsider", "member", "admin"},
    USER: {"outsider", "member", "admin"},
    OWNER: {"member"},
    MEMBER: {"member", "admin"},
    ADMIN: {"admin"},
    MONITOR: set(),
}


def test_every_route_and_method_is_listed():
    found = dict(routes())
    assert len(found) == len(list(routes())), "two routes share a name"
    assert set(found) == {*PAGES, *API}
    for name, methods in API.items():
        assert set(found[name].callback.actions) - {"head"} == set(methods), name


def test_each_route_lets_in_only_whom_it_should(
    gallery, admin, member, outsider, add_subject, upload, work, pages_as, api_as
):
    address = set_scene(gallery, admin, member, add_subject, upload, work)
    people = {"anonymous": None, "outsider": outsider, "member": member, "admin": admin}
    cases = [(name, method, level) for name, level in PAGES.items() for method in ("get", "post")]
    cases += [(name, *each) for name, methods in API.items() for each in methods.items()]
    page_clients = {who: pages_as(user) if user else Client() for who, user in people.items()}
    api_clients = {who: api_as(user) if user else APIClient() for who, user in people.items()}
    faults = []
    for name, method, level in cases:
        for who, client in (api_clients if name in API else page_clients).items():
            cookies = deepcopy(client.cookies)
            with transaction.atomic():
                response = getattr(client, method)(address(name))
                body = response.getvalue().decode(errors="replace")
                transaction.set_rollback(True)
            client.cookies = cookies
            faults += [
                f"{method} {name} as {who}: {fault}"
                for fault in _faults(name, level, who, response, body)
            ]
    assert not faults, "\n".join(faults)


def _faults(name, level, who, response, body):
    status = response.status_code
    to_sign_in = status == 302 and response.url.startswith("/sign-in/?next=")
    if who in LET_IN[level]:
        if status in (401, 403, 404) or status >= 500 or to_sign_in:
            yield f"kept out with {status}"
    elif who == "anonymous":
        if not (status == 401 if name in API else to_sign_in or status == 404):
            yield f"not asked to sign in, but {status}"
    else:
        about_a_gallery = name.split("-")[0] in ("api:gallery", "api:subject", "api:recording")
        hidden = name not in API or level != ADMIN
        hidden |= who == "outsider" and about_a_gallery and not name.endswith("-list")
        wrong_method = status == 405 and name in PAGES  # said before any row is looked at
        if status != (404 if hidden else 403) and not wrong_method:
            yield f"let in, or told too much, with {status}"

    if response.get("Content-Type", "").startswith("text/html"):
        if "<script>" in body:
            yield "a name became markup"
        if "default-src 'self'" not in response["Content-Security-Policy"]:
            yield "no content security policy"
        if who in ("anonymous", "outsider") and f"{TELLTALE}(" in body:
            yield "a name leaked"
    elif who in ("anonymous", "outsider") and TELLTALE in body and level != PUBLIC:
        yield "a name leaked"
    if "private" not in response["Cache-Control"] and "no-store" not in response["Cache-Control"]:
        yield "may be cached"


@pytest.fixture
def theirs(gallery, add_subject, upload):
    subject = add_subject("P1")
    return {
        "gallery": gallery.pk,
        "subject": subject.pk,
        "recording": upload(subject=subject, wait=False).pk,
        "device": Device.objects.create(gallery=gallery, name="Phone", bias={}).pk,
    }


def test_ids_in_bodies_and_filters_look_like_ids_that_do_not_exist(theirs, outsider, api_as):
    api, own = api_as(outsider), outsider.galleries.get().pk

    def send(**fields):
        return api.post("/api/v1/recordings/", {"file": ContentFile(b"x", "x.csv"), **fields})

    mine = send(gallery=own).json()["id"]

    def attempts(ids):
        return [
            send(gallery=ids["gallery"]),
            send(gallery=own, subject=ids["subject"]),
            send(gallery=own, device=ids["device"]),
            api.patch(f"/api/v1/recordings/{mine}/", {"subject": ids["subject"]}),
            api.patch(f"/api/v1/recordings/{mine}/", {"device": ids["device"]}),
            api.post("/api/v1/subjects/", {"gallery": ids["gallery"], "code": "P1"}),
            api.post("/api/v1/devices/", {"recording": ids["recording"], "name": "x"}),
            api.get("/api/v1/subjects/", {"gallery": ids["gallery"]}),
            api.get("/api/v1/devices/", {"gallery": ids["gallery"]}),
            api.get("/api/v1/recordings/", {"gallery": ids["gallery"]}),
            api.get("/api/v1/recordings/", {"subject": ids["subject"]}),
        ]

    unknown = attempts(dict.fromkeys(theirs, uuid.uuid4()))
    for real, made_up in zip(attempts(theirs), unknown, strict=True):
        assert (real.status_code, real.json()) == (404, made_up.json())


def test_ids_in_page_queries_and_forms_are_checked(theirs, outsider, pages_as):
    pages = pages_as(outsider)
    for path in ("/", "/upload/", "/subjects/new/", "/subjects/suggestions/"):
        assert pages.get(path, {"gallery": theirs["gallery"]}).status_code == 404
        assert pages.get(path, {"gallery": "nonsense"}).status_code == 404
    assert pages.get("/upload/", {"subject": theirs["subject"]}).status_code == 404
    refused = pages.post("/subjects/new/", {"gallery": theirs["gallery"], "code": "P9"})
    assert "gallery" in refused.context["form"].errors
    refused = pages.post("/upload/", {"gallery": theirs["gallery"], "file": ContentFile(b"x", "x")})
    assert "gallery" in refused.context["form"].errors
    assert Recording.objects.count() == 1


def test_a_subject_of_another_gallery_is_refused_even_to_an_admin(theirs, admin, outsider, api_as):
    elsewhere = outsider.galleries.get()
    fields = {"gallery": elsewhere.pk, "subject": theirs["subject"], "file": ContentFile(b"x", "x")}
    assert "subject" in api_as(admin).post("/api/v1/recordings/", fields).json()["error"]["fields"]
    stranger = subjects.create(admin, elsewhere, code="P1", consent=True)
    merge = f"/api/v1/subjects/{theirs['subject']}/merge/"
    assert api_as(admin).post(merge, {"duplicate": stranger.pk}).status_code == 400


def test_rankings_and_duplicate_notices_stay_in_their_gallery(enrolled, outsider, api_as, work):
    api = api_as(outsider)
    fields = {"gallery": outsider.galleries.get().pk, "file": ContentFile(walk_csv(1, 0), "w.csv")}
    location = api.post("/api/v1/recordings/", fields)["Location"]
    work()
    result = api.get(location).json()
    assert result["duplicate_of"] is None
    answers = [result["identification"], *result["identification"]["other_methods"]]
    assert [answer["ranking"] for answer in answers] == [[]] * 6
