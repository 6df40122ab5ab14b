"""All that is held on one subject, as a zip that names no other subject."""

import math
import re
import tempfile
from collections.abc import Iterable
from typing import IO, Any
from uuid import UUID
from zipfile import ZIP_DEFLATED, ZipFile

from django.apps import apps
from django.db.models import Model, Q, QuerySet
from django.template.loader import render_to_string
from django.utils import timezone

from gaitweb.accounts.models import Action, AuditEvent
from gaitweb.folding import FoldedField
from gaitweb.galleries.models import Subject
from gaitweb.identification.models import Candidate, Ranking, check_of
from gaitweb.imports.models import ImportRow
from gaitweb.recorder.held import held_on
from gaitweb.recordings import history
from gaitweb.recordings.models import Original, Recording
from gaitweb.recordings.services import features, originals
from gaitweb.reports import tables
from gaitweb.reports.spreadsheets import to_csv
from processing.problems import RefusedError

WALKS_AT_ONCE = 200
# Of use to the job queue alone.
BOOKKEEPING = {"idempotency_key", "request_digest", "claim", "lease_until", "sent_at", "lane"}
MERGED = re.compile(r"merged with subject ([0-9a-f-]{36})")


def write(subject: Subject) -> IO[bytes]:
    own = Recording.objects.filter(subject=subject)
    unfiled_copy = Q(subject=None, sha256__in=own.values("sha256"))  # erased with them, too
    walks = subject.gallery.recordings.filter(Q(subject=subject) | unfiled_copy)
    loaded = walks.select_related(
        "analysis", "template", "checked", "uploaded_by", "device"
    ).prefetch_related("originals", "features", "calibrations", "rankings__candidates")
    about = {"gallery": subject.gallery, "now": timezone.now()}

    file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        archive.writestr("README.txt", render_to_string("reports/dossier.txt", about))
        archive.writestr("subject.json", tables.to_json(_subject(subject)))
        archive.writestr("measures.json", tables.to_json(tables.glossary()))
        archive.writestr("walks.csv", tables.walks_csv(walks))
        archive.writestr("ranked-for-other-walks.csv", _appearances(subject, walks))
        archive.writestr("audit.csv", _audit_trail(subject, walks))
        for walk in loaded.iterator(WALKS_AT_ONCE):
            for name, content in _walk_files(subject, walk):
                archive.writestr(f"walks/{walk.walked_on}-{walk.pk}/{name}", content)
    file.seek(0)
    return file


def _subject(subject: Subject) -> dict[str, Any]:
    imported = ImportRow.objects.filter(Q(subject=subject) | Q(recording__subject=subject))
    return _fields(subject) | {
        "gallery": subject.gallery.name,
        "simulated": subject.gallery.simulated,
        **held_on(subject),
        **_held_above(subject),
        "imports": list(imported.values("batch__created_at", "sheet", "line", "outcome")),
    }


def _held_above(subject: Subject) -> dict[str, Any]:
    """The rows of any model that names itself in `held_as`, whichever floor it is on."""
    return {
        name: [_fields(row) for row in model._base_manager.filter(subject=subject)]
        for model in apps.get_models()
        if (name := getattr(model, "held_as", None))
    }


def _walk_files(subject: Subject, walk: Recording) -> Iterable[tuple[str, bytes]]:
    template = getattr(walk, "template", None)
    details = _fields(walk) | {
        "uploaded_by": walk.uploaded_by and walk.uploaded_by.username,
        "device": walk.device and walk.device.name,
        "enrolled_at": template and template.created_at,
        "calibrations": {row.method: row.values for row in walk.calibrations.all()},
        "files": [
            {"name": o.name, "size": o.size, "sha256": o.sha256} for o in walk.originals.all()
        ],
    }
    yield "walk.json", tables.to_json(details)
    for number, original in enumerate(walk.originals.all(), start=1):
        yield _original(number, original)
    if analysis := getattr(walk, "analysis", None):
        yield "result.json", tables.to_json(analysis.result | {"version": analysis.version})
        yield "steps.csv", tables.steps_csv(analysis.result)
        yield "signal.json", tables.to_json(analysis.trace)
    if walk.revision > 1:
        yield "revisions.json", tables.to_json(history.as_json(walk))
    if described := _features(walk):
        yield "features.json", tables.to_json(described)
    if rankings := [_ranking(subject, ranking) for ranking in walk.rankings.all()]:
        yield "rankings.json", tables.to_json({"rankings": rankings, "check": _check(walk)})


def _original(number: int, original: Original) -> tuple[str, bytes]:
    name = f"originals/{number}-" + re.sub(r"[^\w.\- ]", "_", original.name)[-60:]
    try:
        return name, originals.read(original)
    except RefusedError as damage:  # the rest is still owed to the subject
        return f"{name}.MISSING.txt", damage.message.encode()


def _features(walk: Recording) -> dict[str, Any]:
    return {
        row.method: {
            "version": row.version,
            "arrays": {
                name: _plain(array.tolist())
                for name, array in features.unpack(row.layout, bytes(row.numbers)).items()
            },
        }
        for row in walk.features.all()
    }


def _plain(value: Any) -> Any:
    """JSON has no NaN and no infinity."""
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _ranking(subject: Subject, ranking: Ranking) -> dict[str, Any]:
    def who(subject_id: UUID | None) -> str | None:
        if subject_id is None:
            return None
        return "this subject" if subject_id == subject.pk else "another subject"

    candidates = [
        {"place": each.place, "subject": who(each.subject_id), "score": each.score}
        | ({"details": each.details} if each.subject_id == subject.pk else {})
        for each in ranking.candidates.all()
    ]
    return _fields(ranking) | {"decision": who(ranking.decision_id), "ranking": candidates}


def _check(walk: Recording) -> dict[str, Any] | None:
    if (check := check_of(walk)) is None:
        return None
    return _fields(check) | {"seems_enrolled_twice": check.same_as_id is not None}


def _appearances(subject: Subject, walks: QuerySet[Recording]) -> bytes:
    """Where they were a candidate for a walk that is not theirs, without a word of that walk."""
    rows = Candidate.objects.filter(subject=subject).exclude(ranking__recording__in=walks)
    ordered = rows.order_by("ranking__method", "place", "-score")
    return to_csv(
        ("method", "place", "score"), ordered.values_list("ranking__method", "place", "score")
    )


def _audit_trail(subject: Subject, walks: QuerySet[Recording]) -> bytes:
    records, added = {subject.pk}, {subject.pk}
    while added:  # the records merged into this one were the same person's
        merges = AuditEvent.objects.filter(object_id__in=added, detail__startswith="merged with")
        details = merges.values_list("detail", flat=True)
        added = {UUID(found) for detail in details for found in MERGED.findall(detail)} - records
        records |= added
    events = AuditEvent.objects.filter(
        Q(object_id__in=records)
        | Q(subject_id__in=records)
        | Q(object_id__in=walks.values("pk"))
        | Q(object_id=subject.gallery_id, action=Action.EXPORTED, at__gte=subject.created_at)
    )
    fields = ("at", "user__username", "action", "object_type", "object_id", "detail")
    columns = ("at", "user", *fields[2:])
    return to_csv(columns, events.order_by("at").values_list(*fields).iterator())


def _fields(row: Model) -> dict[str, Any]:
    """Every column but the links to other rows, so that a new one is never forgotten."""
    return {
        field.name: getattr(row, field.name)
        for field in row._meta.fields
        if not (field.is_relation or isinstance(field, FoldedField) or field.name in BOOKKEEPING)
    }
