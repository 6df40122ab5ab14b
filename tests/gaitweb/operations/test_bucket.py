"""S3 services that break off or refuse, played by a stub on loopback."""

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from gaitweb import environment
from gaitweb.outages import FileStoreError
from gaitweb.recordings.models import Original
from tests.stubs import stub_server
from tests.system.servers import NO_CLOUD
from tests.walks import walk_csv


class Store:
    """Like several real ones, it refuses checksums. `fault` answers in its place."""

    def __init__(self):
        self.objects, self.fault = {}, lambda request: None

    def __call__(self, request):
        if answer := self.fault(request):
            return answer
        if any("checksum" in name.lower() for name in request.headers):
            return 400, {}, b"<Error><Code>InvalidArgument</Code></Error>"
        if request.command == "PUT":
            self.objects[request.path] = request.body
            return 200, {}, b""
        if request.path not in self.objects:
            return 404, {}, b""
        return 200, {"ETag": '"same"'}, self.objects[request.path]


@pytest.fixture
def store(settings, monkeypatch):
    with stub_server(store := Store()) as server:
        endpoint = f"http://127.0.0.1:{server.server_port}"
        bucket = {"GAITWEB_S3_BUCKET": "walks", "GAITWEB_S3_ENDPOINT": endpoint}
        for name, value in (NO_CLOUD | bucket).items():
            monkeypatch.setenv(name, value)
        default = environment.file_storage(settings.DATA_FOLDER)
        settings.STORAGES = settings.STORAGES | {"default": default}
        yield store


def cut(request):
    return request.command == "GET" and (200, {"Content-Length": 10**6}, b"time_s")


@pytest.mark.django_db(transaction=True)  # an outage closes a connection that is in a transaction
def test_a_walk_whose_download_is_cut_waits_and_is_not_failed(store, upload, work):
    store.fault = cut
    walk = upload()
    assert (walk.status, walk.error_code) == ("running", "")  # until its lease ends
    store.fault = lambda request: None
    type(walk).objects.update(status="queued", claim=None)
    work()
    walk.refresh_from_db()
    assert walk.analysis.step_count > 10


def test_every_kind_of_failure_is_an_outage_but_for_a_missing_file(store):
    default_storage.save("walk", ContentFile(b"steps"))
    with pytest.raises(FileNotFoundError):
        default_storage.open("another")
    changed = (412, {}, b"<Error><Code>PreconditionFailed</Code></Error>")
    for answer in (changed, (403, {}, b"<html>Ask <b>IT")):
        store.fault = lambda request, answer=answer: request.command != "HEAD" and answer
        for use in (default_storage.open, default_storage.delete):
            with pytest.raises(FileStoreError):
                use("walk")


def test_a_refusal_blames_the_store_and_logs_its_code(
    store, gallery, member, api_as, monkeypatch, caplog
):
    monkeypatch.setenv("AWS_REQUEST_CHECKSUM_CALCULATION", "when_supported")
    form = {"file": ContentFile(walk_csv(), "walk.csv"), "gallery": gallery.pk}
    response = api_as(member).post("/api/v1/recordings/", form)
    message = response.json()["error"]["message"]
    assert response.status_code == 503
    assert "file store" in message and "disk" not in message
    assert "InvalidArgument to PutObject" in caplog.text
    assert not Original.objects.exists()
