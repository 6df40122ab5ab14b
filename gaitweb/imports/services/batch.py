"""An import from its upload to its last row."""

from dataclasses import replace
from pathlib import PurePosixPath

from django.core.files import File
from django.db import transaction

from gaitweb.accounts.models import Action, User
from gaitweb.accounts.services import audit
from gaitweb.galleries.models import Gallery
from gaitweb.galleries.services.locking import locked, require_open
from gaitweb.imports.models import Import
from gaitweb.imports.services.rows import Sheet, import_row
from gaitweb.jobs.claims import Claim
from gaitweb.jobs.queue import submit
from gaitweb.recordings.services import originals
from processing.problems import RefusedError
from processing.readers import Limits, unpack
from processing.readers.lists import read_rows

MOST_FILES = 10_000
SHEETS = ("subjects", "manifest")
LIST_SUFFIXES = {".csv", ".tsv", ".txt", ".xls", ".xlsx"}


def start(user: User, gallery: Gallery, file: File, enrol: bool = True) -> Import:
    require_open(gallery)
    batch = Import(gallery=gallery, uploaded_by=user, name=originals.clean_name(file), enrol=enrol)
    batch.archive = path = f"imports/{batch.pk.hex}"
    originals.store(path, file)
    with locked(gallery.pk):
        batch.save()
        originals.keep([path])
        audit.record(user, Action.CREATED, batch)
        submit(batch)
    return batch


def run(claim: Claim) -> None:
    batch: Import = claim.job()
    try:
        sheets = _sheets(batch)
    except RefusedError as refusal:
        with transaction.atomic():
            claim.fail(refusal.code, refusal.message, archive="")
            _discard_archive(batch)
        return
    reported = set(batch.lines.values_list("sheet", "line"))  # by an attempt that was cut short
    rows = [(sheet, row) for sheet in sheets for row in sheet.rows]
    for done, (sheet, row) in enumerate(rows):
        claim.write(progress=done / len(rows))
        if (sheet.name, row.line) not in reported:
            import_row(batch, sheet, row)
    with transaction.atomic():
        claim.finish(archive="")
        _discard_archive(batch)


def _sheets(batch: Import) -> list[Sheet]:
    if not batch.archive:
        raise RefusedError("archive_gone", "The file is no longer held. Upload it again.")
    with batch.archive.open("rb") as file:
        content = file.read()
    if PurePosixPath(batch.name.lower()).suffix in LIST_SUFFIXES:
        return [Sheet("subjects", read_rows(batch.name, content), {})]
    members = dict(unpack(content, replace(Limits.from_environment(), archive_members=MOST_FILES)))
    sheets = [sheet for name in SHEETS if (sheet := _sheet(name, members))]
    if not sheets:
        raise RefusedError(
            "no_manifest",
            "The zip holds no manifest.csv or subjects.csv. Add a list of what to import.",
        )
    return sheets


def _sheet(name: str, members: dict[str, bytes]) -> Sheet | None:
    """The list of that name nearest the top, with the files as seen from its folder."""
    lists = [
        member
        for member in members
        if (path := PurePosixPath(member.lower())).stem == name and path.suffix in LIST_SUFFIXES
    ]
    if not lists:
        return None
    top = min(lists, key=lambda member: (member.count("/"), member))
    folder = top[: top.rfind("/") + 1]
    files = {
        key.removeprefix(folder): data for key, data in members.items() if key.startswith(folder)
    }
    return Sheet(name, read_rows(top, members[top]), files)


def _discard_archive(batch: Import) -> None:
    if batch.archive:
        originals.discard([str(batch.archive.name)])
