from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Count, Max, QuerySet
from django.utils import timezone

from gaitweb.accounts.models import Action, User
from gaitweb.accounts.services import audit
from gaitweb.galleries.models import Gallery, Subject
from gaitweb.galleries.services.locking import advance, locked, require_open
from gaitweb.identification.services import enrolment
from gaitweb.jobs.queue import requeue
from gaitweb.recordings.models import Recording
from gaitweb.recordings.services import originals

DETAILS = ("name", "birth_year", "sex", "height_m", "leg_length_m")


def create(user: User | None, gallery: Gallery, **fields: Any) -> Subject:
    with locked(gallery.pk) as gallery:
        require_open(gallery)
        subject = Subject(gallery=gallery, **fields)
        subject.consent_changed_at = timezone.now() if subject.consent else None
        _require_free_code(subject, subject.code)
        subject.full_clean()
        subject.save()
        audit.record(user, Action.CREATED, subject, "with consent" if subject.consent else "")
    return subject


def update(user: User | None, subject: Subject, **changes: Any) -> None:
    """Change details or consent. Results follow the height and leg length."""
    consent = changes.pop("consent", None)
    with locked(subject.gallery_id) as gallery:
        subject.refresh_from_db()
        _require_free_code(subject, changes.get("code", subject.code))
        changed = audit.save_changes(user, subject, changes)
        if changed or (consent and not subject.consent):
            require_open(gallery)
        if "code" in changed:
            advance(gallery)  # rankings show the code
        if changed & {"height_m", "leg_length_m"}:
            requeue(subject.recordings.all())
        if consent is not None and consent != subject.consent:
            _set_consent(user, gallery, subject, consent)


def merge(user: User, keep: Subject, duplicate: Subject) -> None:
    """Move the duplicate's walks to `keep`, fill its blank details, and remove the duplicate."""
    if keep.gallery_id != duplicate.gallery_id or keep == duplicate:
        raise ValidationError("Choose another subject of the same gallery.")
    with locked(keep.gallery_id) as gallery:
        require_open(gallery)
        keep.refresh_from_db()
        duplicate.refresh_from_db()
        if keep.consent != duplicate.consent:
            raise ValidationError(
                "Only one of the two records has consent. Find out which is right, "
                "record the same on both, then merge."
            )
        blanks = {name: getattr(duplicate, name) for name in DETAILS if not getattr(keep, name)}
        audit.save_changes(user, keep, blanks)
        duplicate.recordings.update(subject=keep)
        enrolment.forget(gallery, duplicate)
        enrolment.touch(gallery, keep.recordings.all())
        audit.record(user, Action.CHANGED, keep, f"merged with subject {duplicate.pk}")
        audit.record(user, Action.ERASED, duplicate, f"merged into subject {keep.pk}")
        duplicate.delete()
        requeue(keep.recordings.all())


def erase(user: User, subject: Subject) -> None:
    """Remove the subject and all that was made from their walks, for good."""
    with locked(subject.gallery_id) as gallery:
        subject.refresh_from_db()
        own = Recording.objects.filter(subject=subject)
        unfiled_copies = gallery.recordings.filter(subject=None, sha256__in=own.values("sha256"))
        enrolment.forget(gallery, subject)
        originals.erase(unfiled_copies)
        originals.erase(own)
        audit.record(user, Action.ERASED, subject)
        subject.delete()


def with_counts(subjects: QuerySet[Subject]) -> QuerySet[Subject]:
    return subjects.annotate(
        recording_count=Count("recordings"),
        template_count=Count("recordings__template"),
        last_walk=Max("recordings__walked_on"),
    ).order_by("code", "id")


def _set_consent(user: User | None, gallery: Gallery, subject: Subject, consent: bool) -> None:
    subject.consent, subject.consent_changed_at = consent, timezone.now()
    subject.save(update_fields=["consent", "consent_changed_at"])
    audit.record(user, Action.CHANGED, subject, f"consent {'given' if consent else 'withdrawn'}")
    if consent:
        requeue(subject.recordings.all())  # their features may now be kept
    else:
        enrolment.forget(gallery, subject)


def _require_free_code(subject: Subject, code: str) -> None:
    others = Subject.objects.filter(gallery_id=subject.gallery_id).exclude(pk=subject.pk)
    if others.filter(code=code).exists():
        raise ValidationError(
            {"code": "This gallery already has a subject with that code. Choose another."}
        )
