"""A walk's figures change only for a recorded cause, and what they were is kept.

Callers that write hold the gallery's lock.
"""

from collections.abc import Mapping
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from gaitweb.accounts.models import Action, User
from gaitweb.accounts.services import audit
from gaitweb.jobs.models import PENDING
from gaitweb.jobs.queue import requeue
from gaitweb.recordings.models import Analysis, Cause, CauseKind, Recording, Revision
from processing import pipeline

NEW_METHOD = "The method was upgraded from version {} to {}."


def measure_again(
    walks: QuerySet[Recording],
    user: User | None,
    kind: CauseKind,
    words: str,
    source: Recording | None = None,
    **changes: Any,
) -> int:
    """Queue the walks for new figures. `changes` are those of `requeue`."""
    said = {"kind": kind, "words": words, "source": source, "user": user}
    told = Cause.objects.filter(revision=None, recording=OuterRef("pk"), **said)
    ids = walks.exclude(Exists(told)).values_list("pk", flat=True)
    Cause.objects.bulk_create((Cause(recording_id=pk, **said) for pk in ids), batch_size=1000)
    return requeue(walks, **changes)


def up_to_date(walks: QuerySet[Recording]) -> QuerySet[Recording]:
    """Those that today's method has measured, or is about to. The others wait to be reprocessed."""
    expected = Q(status__in=PENDING) | Q(revision__gt=1)
    due = Exists(Cause.objects.filter(revision=None, recording=OuterRef("pk")))
    return walks.filter(Q(analysis__version=pipeline.VERSION) | Q(analysis=None) & expected | due)


def is_due(recording: Recording) -> bool:
    """Whether its job is to measure it, and not only to rank it again."""
    return not Analysis.objects.filter(pk=recording.pk).exists() or _waiting(recording).exists()


def last_asker(recording: Recording) -> User | None:
    cause = _waiting(recording).last()
    return cause.user if cause else recording.uploaded_by


def replace(recording: Recording, new: Analysis | None) -> None:
    """Store the walk's new analysis, or none for a refused file, and keep what it replaces."""
    old = Analysis.objects.defer("trace").filter(pk=recording.pk).first()
    before, after = ((row.version, figures_of(row.result)) if row else None for row in (old, new))
    if before != after and (old or recording.revision > 1):
        if old and new and old.version != new.version:
            words = NEW_METHOD.format(old.version, new.version)
            recording.causes.create(kind=CauseKind.METHOD, words=words)
        _supersede(recording, *(before or (None, None)))
    if new or recording.revision == 1:  # else they bear on the figures that end this spell
        _waiting(recording).delete()
    if new:
        new.save(force_insert=old is None)  # or Django first tries an update
    elif old:
        old.delete()


def figures_of(result: Mapping[str, Any]) -> dict[str, Any]:
    """All but the lists of steps and the signals, so that no new kind of figure is forgotten."""
    figures = _without(result, "steps", "step_times_s", "bouts", "turns")
    if papers := result["comparison"]:
        detectors = [_without(row, "step_times_s", "sides") for row in papers["steps"]]
        figures["comparison"] = _without(papers, "gyroscopes") | {"steps": detectors}
    return figures


def _without(fields: Mapping[str, Any], *names: str) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if name not in names}


def _supersede(recording: Recording, version: int | None, figures: Any) -> None:
    revision = Revision.objects.create(
        recording=recording, number=recording.revision, version=version, figures=figures
    )
    _waiting(recording).update(revision=revision)
    # A clinician accepts figures, and has not seen the new ones.
    recording.revision, recording.accepted = recording.revision + 1, False
    recording.save(update_fields=["revision", "accepted"])
    causes = list(revision.causes.all())
    kinds = ", ".join(dict.fromkeys(cause.kind for cause in causes))
    for user in dict.fromkeys(cause.user for cause in causes if cause.user) or [None]:
        detail = f"figures, to revision {recording.revision}: {kinds}"
        audit.record(user, Action.CHANGED, recording, detail)


def _waiting(recording: Recording) -> QuerySet[Cause]:
    return recording.causes.filter(revision=None)
