"""The list of who needs a look, and marking a line as seen."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from gaitweb.accounts.models import Action, User
from gaitweb.accounts.services import audit
from gaitweb.attention.concerns import Concern, Reason
from gaitweb.attention.declines import declines
from gaitweb.attention.doubts import doubts
from gaitweb.attention.models import Seen
from gaitweb.galleries.models import Gallery, Subject
from gaitweb.galleries.services.locking import held
from gaitweb.imports.models import ImportRow
from gaitweb.recorder.stopped import stopped_links
from gaitweb.recordings.models import DateSource, Recording

RECENT_DAYS = 30
LEAST_LEEWAY_DAYS = 7
CHANGED = "This has changed since it was listed, so nothing was marked. Look at it again."


@dataclass(frozen=True)
class Listing:
    open: Sequence[Concern]  # the most serious first, and of those the latest
    seen: Sequence[Concern]
    unjudged: int  # subjects whom the next request will check for a decline

    @property
    def counts(self) -> list[tuple[Reason, int]]:
        return list(Counter(concern.reason for concern in self.open).items())


def listing(
    galleries: QuerySet[Gallery], *, older: bool = False, subject: Subject | None = None
) -> Listing:
    """With `older`, also the doubts about walks that are not recent."""
    galleries = galleries.filter(archived=False)
    own = Q(subject=subject) if subject else Q()
    walks = Recording.objects.filter(own, gallery__in=galleries)
    since = timezone.localdate() - timedelta(days=RECENT_DAYS)
    # An old walk that was imported without a date bears the day of the import.
    imported = Exists(ImportRow.objects.filter(recording=OuterRef("pk")))
    recent = walks.filter(walked_on__gte=since).exclude(imported, date_source=DateSource.UPLOAD)

    fallen, unjudged = declines(recent, since)
    stops = [each for each in _stops(galleries) if subject in (None, each.subject)]
    found = [*fallen, *stops, *doubts(walks if older else recent)]
    places = {reason: at for at, reason in enumerate(Reason)}
    found.sort(key=lambda each: (places[each.reason], -each.day.toordinal(), each.url))

    _note_seen(found, Seen.objects.filter(own, subject__gallery__in=galleries))
    unseen = [each for each in found if not each.seen]
    return Listing(unseen, [each for each in found if each.seen], unjudged)


def mark_seen(user: User, subject: Subject, concern_id: str) -> None:
    with held(subject) as gallery:
        found = listing(Gallery.objects.filter(pk=gallery.pk), older=True, subject=subject)
        if any(each.id == concern_id for each in found.seen):
            return  # a colleague was quicker
        if (concern := next((each for each in found.open if each.id == concern_id), None)) is None:
            raise ValidationError(CHANGED, "changed")
        if not concern.key:
            raise ValidationError("This one needs an answer on the walk's page.", "needs_answer")
        level = concern.level + concern.leeway
        Seen.objects.create(subject=subject, key=concern.key, up_to_level=level, user=user)
        audit.record(user, Action.CHANGED, subject, "a line of “Needs a look”, marked as seen")


def _stops(galleries: QuerySet[Gallery]) -> Iterator[Concern]:
    for stop in stopped_links(galleries):
        subject, silent_days = stop.link.subject, (timezone.localdate() - stop.since).days
        yield Concern(
            Reason.STOPPED,
            subject.gallery,
            subject,
            stop.since,
            stop.words,
            reverse("subject-home", args=[subject.pk]),
            key=f"stopped {stop.link.pk} {stop.since} {stop.link.state}",
            level=silent_days,
            leeway=max(silent_days, LEAST_LEEWAY_DAYS),
        )


def _note_seen(concerns: Sequence[Concern], marks: QuerySet[Seen]) -> None:
    marks = marks.filter(key__in={each.key for each in concerns}).select_related("user")
    latest = {(mark.subject_id, mark.key): mark for mark in marks.order_by("at")}
    for concern in concerns:
        mark = concern.subject and latest.get((concern.subject.pk, concern.key))
        if mark and concern.level <= mark.up_to_level:
            concern.seen = mark
