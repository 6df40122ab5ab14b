"""Which walks stand for their subjects. Callers that write hold the gallery's lock."""

from django.db.models import QuerySet

from gaitweb.galleries.models import Gallery, Subject
from gaitweb.galleries.services.locking import raise_revision
from gaitweb.identification.models import Candidate, Check, Ranking, Template
from gaitweb.jobs.models import Status
from gaitweb.jobs.queue import requeue
from gaitweb.recordings.models import Features, Recording
from processing.identification.protocol import Outcome


def sync_template(gallery: Gallery, recording: Recording, *, changed: bool = False) -> None:
    """Make the template agree with the wish to enrol. `changed`: what it holds is different."""
    template = Template.objects.filter(recording=recording)
    wanted = recording.enrol and recording.features.exists() and not _copy_enrolled(recording)
    if not wanted:
        if template.delete()[0]:
            raise_revision(gallery, removal=True)
    elif not template.exists():
        Template.objects.create(
            recording=recording, gallery=gallery, revision=raise_revision(gallery)
        )
    elif changed:
        template.update(revision=raise_revision(gallery))


def obstacle(recording: Recording) -> str | None:
    """Why a walk of a consenting subject cannot be enrolled, as far as is known yet."""
    if _copy_enrolled(recording):
        return "The same file is enrolled already, and a walk counts only once."
    if recording.pending or recording.features.exists():
        return None
    if recording.status == Status.FAILED:
        return "This recording could not be analysed, so it cannot be enrolled."
    if recording.rankings.filter(method="auto", reason="").exists():  # it had a template once
        return "Its template could not be renewed after an upgrade. Enrol another walk."
    return "There is too little walking here to recognise anyone by. Record 10 seconds or more."


def mark_changed(gallery: Gallery, recordings: QuerySet[Recording]) -> None:
    """Have every worker read these walks' templates afresh."""
    Template.objects.filter(recording__in=recordings).update(revision=raise_revision(gallery))


def forget_walk(gallery: Gallery, recording: Recording) -> None:
    """Drop all that identification made of one walk."""
    recording.features.all().delete()
    recording.rankings.all().delete()
    Check.objects.filter(recording=recording).delete()
    sync_template(gallery, recording)


def forget_subject(gallery: Gallery, subject: Subject) -> None:
    """Drop a subject's templates and features, their place in rankings, and what was fitted."""
    subject.recordings.filter(enrol=True).update(enrol=False, enrolment="")
    Template.objects.filter(recording__subject=subject).delete()
    Features.objects.filter(recording__subject=subject).delete()

    places = Candidate.objects.filter(subject=subject)
    led = Ranking.objects.filter(pk__in=places.filter(place=1).values("ranking"))
    led.update(decision=None, confidence=None)
    led.filter(outcome=Outcome.MATCH.value).update(outcome=Outcome.UNCERTAIN.value)
    places.delete()
    Check.objects.filter(better_subject=subject).update(better_subject=None, filing="doubtful")
    Check.objects.filter(same_as=subject).update(same_as=None)

    gallery.evaluations.filter(status=Status.DONE).delete()
    requeue(gallery.evaluations.filter(status=Status.RUNNING))
    raise_revision(gallery, removal=True)


def _copy_enrolled(recording: Recording) -> bool:
    copies = Template.objects.filter(
        gallery_id=recording.gallery_id, recording__sha256=recording.sha256
    )
    return copies.exclude(recording=recording).exists()
