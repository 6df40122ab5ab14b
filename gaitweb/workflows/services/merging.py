"""Making one subject of a person who was entered twice."""

from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db.models import Count, Max, Min
from django.utils.text import capfirst

from gaitweb.accounts.models import Action, User
from gaitweb.accounts.services import audit
from gaitweb.galleries.models import Subject
from gaitweb.galleries.services import subjects
from gaitweb.galleries.services.locking import locked, require_open
from gaitweb.identification.services import enrolment, resemblance
from gaitweb.jobs.queue import requeue
from gaitweb.recordings.models import CauseKind
from gaitweb.recordings.services import revisions
from gaitweb.wording import displayed

MERGED = "Two records of its subject were merged, with their heights and calibrations."


@dataclass(frozen=True)
class Detail:
    """One line of two records, side by side."""

    label: str
    kept: Any
    removed: Any
    conflicts: bool = False  # one person could not have both


def side_by_side(keep: Subject, duplicate: Subject) -> list[Detail]:
    conflicts = set(resemblance.conflicts(keep, duplicate))
    lines = [
        Detail(
            capfirst(str(field.verbose_name)),
            displayed(keep, field.name),
            displayed(duplicate, field.name),
            conflicts=field.name in conflicts,
        )
        for field in Subject._meta.fields
        if field.name in subjects.DETAILS
    ]
    own, other = map(_history, (keep, duplicate))
    return lines + [Detail(label, own[label], other[label]) for label in own]


def _history(subject: Subject) -> dict[str, Any]:
    day = "walked_on"
    walks = subject.recordings.aggregate(n=Count("pk"), first=Min(day), last=Max(day))
    return {
        "Consents to recognition": "Yes" if subject.consent else "No",
        "Walks": str(walks["n"]),
        "First walk": walks["first"],
        "Last walk": walks["last"],
    }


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
                "Only one of the two records has consent to recognition. Find out which is right, "
                "record the same on both, then merge."
            )
        blanks = {
            name: getattr(duplicate, name) for name in subjects.DETAILS if not getattr(keep, name)
        }
        if "height_m" in blanks:
            blanks["height_confirmed"] = duplicate.height_confirmed
        sizes = [(each, (each.height_m, each.leg_length_m)) for each in (keep, duplicate)]
        audit.save_changes(user, keep, blanks)
        for record, size in sizes:
            walks = record.recordings.all()
            if size == (keep.height_m, keep.leg_length_m):
                walks = revisions.up_to_date(walks)
            revisions.measure_again(walks, user, CauseKind.MERGE, MERGED)
        duplicate.recordings.update(subject=keep)
        _hand_over(duplicate, keep)
        resemblance.hand_over(duplicate, keep)
        enrolment.forget_subject(gallery, duplicate)
        enrolment.mark_changed(gallery, keep.recordings.all())
        audit.record(user, Action.CHANGED, keep, f"merged with subject {duplicate.pk}")
        audit.record(user, Action.ERASED, duplicate, f"merged into subject {keep.pk}")
        duplicate.delete()
        requeue(keep.recordings.all())  # to be ranked again, at the least


def _hand_over(duplicate: Subject, keep: Subject) -> None:
    """Move the rows of any model that sets `follows_merge`, whichever floor it is on."""
    for model in apps.get_models():
        if getattr(model, "follows_merge", False):
            model._base_manager.filter(subject=duplicate).update(subject=keep)
