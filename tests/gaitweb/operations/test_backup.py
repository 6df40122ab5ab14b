import hashlib
import io
import json
import stat
import zipfile

import pytest
from django.apps import apps
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command

from gaitweb.accounts.models import Invitation, User
from gaitweb.accounts.services import users
from gaitweb.galleries.models import Subject
from gaitweb.operations import backup
from gaitweb.operations.archive import ArchiveError
from gaitweb.operations.restore import restore
from gaitweb.recordings.models import Original
from gaitweb.reports.models import Clinic
from gaitweb.workflows.services import corrections
from tests import kept

pytestmark = pytest.mark.django_db(transaction=True)
ARCHIVE = (kept.VERSIONS[-1] / "archive.zip").read_bytes()
SUBJECTS = "tables/galleries.subject.jsonl"


@pytest.fixture(autouse=True)
def store(settings, tmp_path):
    own = settings.STORAGES["default"] | {"OPTIONS": {"location": tmp_path / "files"}}
    settings.STORAGES = settings.STORAGES | {"default": own}
    return tmp_path / "files"


def everything(store):
    own = [app for app in apps.get_app_configs() if app.name.startswith("gaitweb.")]
    rows = {
        model._meta.label_lower: list(model._base_manager.order_by("pk").values())
        for app in own
        for model in app.get_models(include_auto_created=True)
    }
    return rows, {path.name: path.read_bytes() for path in store.rglob("*") if path.is_file()}


def altered(changes, *, reseal=False, **stated):
    """The kept archive with some members changed or, for None, left out."""
    with zipfile.ZipFile(io.BytesIO(ARCHIVE)) as source:
        members = {name: source.read(name) for name in source.namelist()}
    manifest = json.loads(members["manifest.json"]) | stated
    for name, change in changes.items():
        members[name] = change and change(members.get(name))
        if reseal:
            manifest["sha256"][name] = hashlib.sha256(members[name]).hexdigest()
    members["manifest.json"] = json.dumps(manifest)
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as target:
        for name, content in members.items():
            if content is not None:
                target.writestr(name, content)
    return stream.getvalue()


def test_every_row_and_file_comes_back_exactly(store, tmp_path, member, add_subject, upload, work):
    walk = upload(subject=add_subject("Zoë 歩\n\"'\\"), enrol=True, known_distance_m=15.1)
    corrections.update_walk(member, walk, known_distance_m=14)
    work()
    Clinic.objects.create(name="Riverside", logo=bytes(range(256)))
    before = everything(store)
    assert before[0]["recordings.revision"] and before[0]["recordings.cause"]
    manifest = backup.save(tmp_path / "backup.zip")
    assert set(manifest.columns) == set(before[0])
    assert stat.S_IMODE((tmp_path / "backup.zip").stat().st_mode) == 0o600

    call_command("flush", interactive=False)
    for path in manifest.files:
        default_storage.delete(path)
    users.first_admin_path()  # as a server that was started and never used
    call_command("restore", tmp_path / "backup.zip")
    assert everything(store) == before
    assert not Invitation.objects.exists()
    upload((1, 1), subject=Subject.objects.get())  # the counters of ids have moved on too


def flipped(content):
    at = len(content) // 3
    return content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        pytest.param(lambda: b"", "not a gaitweb archive", id="empty"),
        pytest.param(lambda: ARCHIVE[:-30], "cut short", id="cut short"),
        pytest.param(lambda: altered({}, product="other"), "not a gaitweb", id="foreign"),
        pytest.param(lambda: flipped(ARCHIVE), "fails its checksum", id="one bit"),
        pytest.param(lambda: altered({SUBJECTS: bytes.upper}), "checksum", id="edited"),
        pytest.param(lambda: altered({SUBJECTS: None}), "is missing", id="table gone"),
        pytest.param(lambda: altered({}, format=2), "Upgrade gaitweb", id="later format"),
        pytest.param(lambda: altered({}, columns={}), "does not know", id="other tables"),
        pytest.param(
            lambda: altered({SUBJECTS: lambda _: b""}, reseal=True),
            "Nothing was restored",
            id="walks of nobody",
        ),
        pytest.param(
            lambda: altered({"files/../outside": lambda _: b"x"}, reseal=True),
            "Nothing was restored",
            id="path outside the store",
        ),
    ],
)
def test_a_bad_archive_is_refused_and_changes_nothing(content, words, store):
    users.first_admin_path()
    before = everything(store)
    with pytest.raises(ArchiveError, match=words):
        restore(io.BytesIO(content()))
    assert everything(store) == before
    assert not (store.parent / "outside").exists()


def test_a_restore_never_overwrites(admin):
    with pytest.raises(ArchiveError, match="not empty"):
        restore(io.BytesIO(ARCHIVE))
    assert list(User.objects.all()) == [admin]


def test_files_already_in_the_store_outlast_a_failure_and_half_written_ones_are_mended(store):
    whole, half, *_ = restore(io.BytesIO(ARCHIVE)).files
    files = everything(store)[1]
    call_command("flush", interactive=False)
    with pytest.raises(ArchiveError):
        restore(io.BytesIO(altered({SUBJECTS: lambda _: b""}, reseal=True)))
    assert default_storage.exists(whole)
    default_storage.delete(half)
    default_storage.save(half, ContentFile(b"half"))
    restore(io.BytesIO(ARCHIVE))
    assert everything(store)[1] == files


def test_a_lost_file_is_reported_and_all_else_is_saved(upload, tmp_path):
    lost, held = (upload(content, wait=False).originals.get().file.name for content in (b"a", b"b"))
    default_storage.delete(lost)
    with pytest.raises(CommandError, match="has lost 1 of"):
        call_command("backup", tmp_path / "backup.zip")
    call_command("flush", interactive=False)
    with (tmp_path / "backup.zip").open("rb") as stream:
        manifest = restore(stream)
    assert (manifest.files, manifest.missing, Original.objects.count()) == ([held], [lost], 2)


def test_a_backup_replaces_only_an_earlier_backup(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    for path in (tmp_path / "notes.txt", tmp_path):
        with pytest.raises(CommandError, match="not an earlier backup"):
            call_command("backup", path)
    with pytest.raises(CommandError, match="its folder exists"):
        call_command("backup", tmp_path / "absent" / "backup.zip")
    (tmp_path / "old.zip").write_bytes(ARCHIVE)
    assert not any(backup.save(tmp_path / "old.zip").rows.values())
    assert sorted(path.name for path in tmp_path.iterdir()) == ["notes.txt", "old.zip"]
