"""A code's life: issued by a clinician, opened on a phone, and spent on its trials."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from gaitweb.accounts.models import Action, User
from gaitweb.accounts.secrets import digest, new_secret
from gaitweb.accounts.services import audit
from gaitweb.galleries.models import Subject
from gaitweb.galleries.services.locking import held, locked, require_open
from gaitweb.recorder import arrivals, protocols
from gaitweb.recorder.models import (
    DELIVERY_GRACE,
    LIFE,
    VISIT_LIFE,
    WALK_DETAILS,
    PlannedTrial,
    RecorderLink,
    Take,
)
from gaitweb.recordings.models import WalkTest, require_enrollable
from gaitweb.workflows.services import corrections
from processing.trial import FROM_A_CHAIR

MOST_TRIALS = 24
MOST_TAKES = 5  # of one trial
REDONE = "The trial was done again."
CUT_SHORT = "The recording was interrupted, so it may not hold the whole course."


def issue(
    user: User, subject: Subject, trials: Sequence[Mapping[str, Any]] | None = None, **details: Any
) -> tuple[RecorderLink, str]:
    """A link and its secret, which is not kept.

    It is for a visit's `trials`, or else for one walk with these `details`. Each trial holds some
    of WALK_DETAILS, and takes the rest from `details`.
    """
    if trials is not None and not 1 <= len(trials) <= MOST_TRIALS:
        raise ValidationError({"trials": f"Plan from 1 to {MOST_TRIALS} trials for one code."})
    secret, now = new_secret(), timezone.now()
    with held(subject) as gallery:
        require_open(gallery)
        link = RecorderLink.objects.create(
            digest=digest(secret),
            subject=subject,
            issued_by=user,
            issuer_stamp=user.get_session_auth_hash(),
            created_at=now,
            expires_at=now + LIFE,
            for_visit=trials is not None,
        )
        for number, own in enumerate(trials or [{}], start=1):
            _plan(link, number, {**details, **own})
        audit.record(user, Action.CHANGED, subject, "issued a recorder link")
        spent = RecorderLink.objects.filter(expires_at__lt=now - DELIVERY_GRACE)
        spent.filter(subject__gallery=gallery).delete()
    return link, secret


def cancel(user: User, link: RecorderLink) -> None:
    with locked(link.subject.gallery_id):
        link.refresh_from_db()
        if link.used_at and not link.for_visit:
            raise ValidationError("The walk has already arrived, so the link is spent.", "used")
        if not link.cancelled:
            link.cancelled = True
            link.save(update_fields=["cancelled"])
            audit.record(user, Action.CHANGED, link.subject, "cancelled a recorder link")


def open_link(secret: str) -> RecorderLink | None:
    """The link, if a recording may still be started with it."""
    link = _find(secret)
    if link is None or not link.is_open:
        return None
    if link.opened_at is None:
        link.opened_at = timezone.now()
        if link.for_visit:
            link.expires_at = link.opened_at + VISIT_LIFE
        link.save(update_fields=["opened_at", "expires_at"])
    return link


def deliver(secret: str, ticket: str, content: bytes, ending: str = "", number: int = 1) -> None:
    """Add a recording of one trial. The same recording again is no error, and adds nothing.

    The phone shows these refusals to whoever holds it, so they say nothing of the subject.
    """
    with _trial(secret, ticket, number) as trial:
        take = _book(trial, arrivals.fingerprint(content))
    link = trial.link
    if not take.stored:
        arrivals.store(take, link.issued_by, link.subject, content, **_details(trial, ending))
    with _trial(secret, ticket, number) as trial:
        _set_aside_earlier_takes(trial)
        _note_if_finished(link)


def skip(secret: str, ticket: str, number: int) -> None:
    """Say that a trial is left out. It can still be recorded later."""
    with _trial(secret, ticket, number) as trial:
        _require_live(trial.link)
        if trial.link.for_visit:
            trial.skipped = True
            trial.save(update_fields=["skipped"])
            _note_if_finished(trial.link)


def _plan(link: RecorderLink, number: int, details: dict[str, Any]) -> None:
    trial = PlannedTrial(link=link, number=number, **details)
    if trial.test in protocols.ON_THE_SPOT:
        trial.pace = details.get("pace", "")
    if trial.enrol and trial.test in FROM_A_CHAIR:
        raise ValidationError({"enrol": "A test from a chair holds too few steps to enrol."})
    trial.full_clean()
    if trial.enrol:
        require_enrollable(link.subject)
    trial.save()


@contextmanager
def _trial(secret: str, ticket: str, number: int) -> Iterator[PlannedTrial]:
    """The trial as it stands under its gallery's lock."""
    link = _find(secret)
    if link is None or not arrivals.admits(link, ticket):
        raise arrivals.closed()
    with locked(link.subject.gallery_id):
        trial = PlannedTrial.objects.filter(link=link.pk, number=number).first()
        if trial is None:
            raise arrivals.closed()
        yield trial


def _book(trial: PlannedTrial, sha256: str) -> Take:
    link, takes = trial.link, list(trial.takes.all())
    known = next((take for take in takes if take.sha256 == sha256), None)
    if known and known.stored and (known.recording_id or link.for_visit):
        return known
    if link.used_at and not link.for_visit:
        raise _used(link)
    _require_live(link)
    if not known and len(takes) >= (MOST_TAKES if link.for_visit else 1):
        raise _used(link)
    # The day of the code, so that a visit stays one visit however late the phone finds a network.
    return known or trial.takes.create(sha256=sha256, walked_on=timezone.localdate(link.created_at))


def _require_live(link: RecorderLink) -> None:
    if link.withdrawn or link.expires_at + DELIVERY_GRACE <= timezone.now():
        raise arrivals.closed()


def _details(trial: PlannedTrial, ending: str) -> dict[str, Any]:
    details = {name: getattr(trial, name) for name in WALK_DETAILS}
    details["enrol"] = trial.enrol and trial.link.subject.consent  # it may have been withdrawn
    details["notes"] = arrivals.EARLY_ENDINGS.get(ending, "")
    if details["notes"] != arrivals.INTERRUPTED:
        return details
    if trial.known_distance_m:
        # The whole distance over part of the steps would miscalibrate all the subject's walks.
        details["known_distance_m"] = None
        details["notes"] += f" Its known distance of {trial.known_distance_m:g} m was left out."
    if trial.test == WalkTest.TEN_METRE:  # the scorer would take 8 m for the 10
        details["excluded_because"] = CUT_SHORT
    return details


def _set_aside_earlier_takes(trial: PlannedTrial) -> None:
    """Once each, so that a clinician who counts one again is not overruled."""
    for take in trial.arrived[:-1]:
        if take.recording and not take.set_aside:
            corrections.update_walk(
                trial.link.issued_by,
                take.recording,
                excluded_because=take.recording.excluded_because or REDONE,
                enrol=False,
                known_distance_m=None,  # a false start must calibrate nothing
            )
            trial.takes.filter(pk=take.pk).update(set_aside=True)


def _note_if_finished(link: RecorderLink) -> None:
    if not link.trials.filter(skipped=False).exclude(takes__stored=True).exists():
        RecorderLink.objects.filter(pk=link.pk, used_at=None).update(used_at=timezone.now())


def _find(secret: str) -> RecorderLink | None:
    links = RecorderLink.objects.select_related("issued_by", "subject__gallery")
    return links.filter(digest=digest(secret)).first()


def _used(link: RecorderLink) -> ValidationError:
    if link.for_visit:
        message = f"This trial has been recorded {MOST_TAKES} times. Ask for a new code."
    else:
        message = "This link has already been used for another walk."
    return ValidationError(message, "link_used")
