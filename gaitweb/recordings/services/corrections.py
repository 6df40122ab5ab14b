"""Changing or removing a walk after its upload. The results follow."""

from typing import Any

from django.core.exceptions import ValidationError

from gaitweb.accounts.models import Action, User
from gaitweb.accounts.services import audit
from gaitweb.galleries.services.locking import locked, require_open
from gaitweb.identification.services import enrolment
from gaitweb.jobs.queue import requeue
from gaitweb.recordings.models import Recording
from gaitweb.recordings.services import calibration, originals
from gaitweb.recordings.services.uploads import checked_options

WHOSE = {"subject", "placement"}
ANALYSED = WHOSE | {
    "known_distance_m",
    "known_steps",
    "trim_start_s",
    "trim_end_s",
    "device",
    "read_options",
}


def update(user: User, recording: Recording, **changes: Any) -> None:
    if "read_options" in changes:
        changes["read_options"] = checked_options(changes["read_options"])
    with locked(recording.gallery_id) as gallery:
        require_open(gallery)
        recording.refresh_from_db()
        if subject := changes.get("subject"):
            subject.refresh_from_db()
        if "subject" in changes and not (subject and subject.consent):
            changes.setdefault("enrol", False)
        if any(
            changes.get(name, getattr(recording, name)) != getattr(recording, name)
            for name in WHOSE
        ):
            # At once, so that no search or calibration uses the walk under its wrong name.
            calibration.teach(recording, ())
            enrolment.clear(gallery, recording)
        changed = audit.save_changes(user, recording, changes)
        if changed & {"enrol", "pace"}:
            enrolment.settle(gallery, recording, changed="pace" in changed)
        if changed & ANALYSED:
            requeue(Recording.objects.filter(pk=recording.pk))
        recording.refresh_from_db()
        if changes.get("enrol") and (reason := enrolment.obstacle(recording)):
            raise ValidationError({"enrol": reason})


def run_again(user: User, recording: Recording) -> None:
    with locked(recording.gallery_id) as gallery:
        require_open(gallery)
        requeue(Recording.objects.filter(pk=recording.pk))
        audit.record(user, Action.CHANGED, recording, "run again")
    recording.refresh_from_db()


def erase(user: User, recording: Recording) -> None:
    with locked(recording.gallery_id) as gallery:
        recording.refresh_from_db()
        calibration.teach(recording, ())
        enrolment.clear(gallery, recording)
        audit.record(user, Action.ERASED, recording)
        copies = list(Recording.objects.filter(duplicate_of=recording).order_by("created_at"))
        if copies:  # the oldest copy takes its place
            Recording.objects.filter(pk__in=[c.pk for c in copies[1:]]).update(
                duplicate_of=copies[0]
            )
        originals.erase(Recording.objects.filter(pk=recording.pk))
