import pytest

from gaitweb.recorder import services
from gaitweb.recordings.services import uploads
from tests.gaitweb.recorder.phones import Phone


@pytest.fixture
def subject(add_subject):
    return add_subject("P-4711", name="Ada Quixote", birth_year=1951)


@pytest.fixture
def issue(member, subject):
    def opened_phone(**details):
        phone = Phone(services.issue(member, subject, **details)[1])
        assert phone.open().status_code == 200
        return phone

    return opened_phone


@pytest.fixture
def meanwhile(monkeypatch):
    """Runs other requests while the next one is storing its file, and lists what they return."""

    def arrange(requests):
        upload, answers = uploads.upload, []

        def overtaken(*arguments, **details):
            monkeypatch.setattr(uploads, "upload", upload)
            answers.extend(requests())
            return upload(*arguments, **details)

        monkeypatch.setattr(uploads, "upload", overtaken)
        return answers

    return arrange
