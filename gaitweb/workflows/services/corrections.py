"""Changing a walk or a subject. The results follow, and keep the cause."""

from collections.abc import Iterable, Mapping
from copy import copy
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Model, QuerySet
from django.utils import timezone

from gaitweb.accounts.models import Action, User
from gaitweb.accounts.services import audit
from gaitweb.galleries.models import Gallery, Subject
from gaitweb.galleries.services import subjects
from gaitweb.galleries.services.locking import held, raise_revision, require_open
from gaitweb.identification.services import enrolment, freshness
from gaitweb.jobs.models import Status
from gaitweb.jobs.queue import requeue
from gaitweb.recordings.models import (
    Calibration,
    CauseKind,
    DateSource,
    Enrolment,
    Recording,
)
from gaitweb.recordings.services import calibration, entries, revisions
from gaitweb.recordings.services.uploads import checked_options
from gaitweb.wording import displayed, long_day
from processing.trial import ENTERED

WHOSE = {"subject", "placement"}
TRIM = {"trim_start_s", "trim_end_s"}
KNOWN = {"known_distance_m": "its distance of {:g} m", "known_steps": "its count of {} steps"}
TRIAL = {"test", "course_m", "timing", *ENTERED, "edges_s"}
ANALYSED = WHOSE | TRIM | TRIAL | {*KNOWN, "device", "read_options"}
LIKENESS = {"aid", "walked_on"}  # these decide which calibrations serve a walk, and how much
IN_TEMPLATE = {"pace", "walked_on"}
SIZE = {"height_m", "leg_length_m"}
_UNQUOTED = {
    "subject": "It was filed under another subject, or under none.",
    "read_options": "The way the file is read was changed.",
    "edges_s": "The edges of its phases were moved, or left to the sensor again.",
}


def update_walk(user: User, recording: Recording, **changes: Any) -> None:
    """`read_options` holds only the answers that change. A blank one is withdrawn."""
    with held(recording) as gallery:
        require_open(gallery)
        before = copy(recording)
        changes = _completed(recording, changes)
        if asked := to_restate(recording, changes):
            raise ValidationError(asked)
        changed = audit.save_changes(user, recording, changes)
        if changed & ANALYSED:
            entries.require_possible_edges(recording)
        if changed & WHOSE:
            # At once, so that no search uses the walk under its wrong name.
            enrolment.forget_walk(gallery, recording)
        elif changed & {"enrol", *IN_TEMPLATE}:
            enrolment.sync_template(gallery, recording, changed=bool(changed & IN_TEMPLATE))
        if changed & {*WHOSE, "walker_confirmed", "excluded_because"}:
            freshness.follow(gallery, recording)
        if changed & (ANALYSED | LIKENESS):
            _follow(user, before, recording, changed)
        recording.refresh_from_db()
        if changes.get("enrol") and (reason := enrolment.obstacle(recording)):
            raise ValidationError({"enrol": reason})


def require_filed_under(recording: Recording, subject_id: str | None) -> None:
    """A button that says whose walk it is holds only for the filing that its page showed."""
    if subject_id is not None and subject_id != str(recording.subject_id or ""):
        raise ValidationError("Somebody has filed this walk elsewhere meanwhile. Look again.")


def to_restate(recording: Recording, changes: Mapping[str, Any]) -> dict[str, str]:
    """A distance or a count holds for the steps that it was given for. What a trim must ask."""
    trimmed = Recording(**{name: changes.get(name, getattr(recording, name)) for name in TRIM})
    stale = [name for name in KNOWN if name not in changes and getattr(recording, name)]
    if not stale or trimmed.kept_s == recording.kept_s or _keeps_its_steps(recording, trimmed):
        return {}
    ask = (
        "This trim changes which steps are in the walk, so {} may no longer hold. "
        "Give that again for the part that is kept, or leave it blank."
    )
    return {name: ask.format(KNOWN[name].format(getattr(recording, name))) for name in stale}


def run_again(user: User, recording: Recording) -> None:
    with held(recording) as gallery:
        require_open(gallery)
        revisions.measure_again(_alone(recording), user, CauseKind.RERUN, "It was analysed again.")
        audit.record(user, Action.CHANGED, recording, "run again")
    recording.refresh_from_db()


def rank_again(user: User, recording: Recording) -> None:
    """Compare it with the gallery as it is now. Its figures stay."""
    with held(recording) as gallery:
        require_open(gallery)
        requeue(_alone(recording))
        audit.record(user, Action.CHANGED, recording, "compared again")


def update_subject(user: User | None, subject: Subject, **changes: Any) -> None:
    """Change details or consent. Results follow the height and leg length."""
    consent = changes.pop("consent", None)
    with held(subject) as gallery:
        before = copy(subject)
        if (code := changes.get("code", subject.code)) != subject.code:
            subjects.require_free_code(Subject(pk=subject.pk, gallery=gallery, code=code))
        if changes.get("height_m", subject.height_m) != subject.height_m:
            changes.setdefault("height_confirmed", False)
        changed = audit.save_changes(user, subject, changes)
        if changed or (consent and not subject.consent):
            require_open(gallery)
        if "code" in changed:
            raise_revision(gallery)  # rankings show the code
        if changed & SIZE:
            words = _in_words(before, subject, changed & SIZE)
            revisions.measure_again(subject.recordings.all(), user, CauseKind.HEIGHT, words)
        if consent is not None and consent != subject.consent:
            _set_consent(user, gallery, subject, consent)


def _completed(recording: Recording, changes: dict[str, Any]) -> dict[str, Any]:
    """With what each change brings about."""
    changes = entries.outdated_by(recording, changes) | changes
    if "read_options" in changes:
        changes["read_options"] = checked_options(recording.read_options | changes["read_options"])
    if subject := changes.get("subject"):
        subject.refresh_from_db()
    if changes.get("enrol", recording.enrol) != recording.enrol:
        changes.setdefault("enrolment", "" if changes["enrol"] else Enrolment.DECLINED)
    if changes.get("subject", recording.subject) != recording.subject:
        changes = {"walker_confirmed": False, "walker_in_doubt": False} | changes
    if "subject" in changes and not (subject and subject.consent):
        changes.setdefault("enrol", False)
    differing = {name for name, value in changes.items() if getattr(recording, name) != value}
    if "walked_on" in differing or ("walked_on" in changes and recording.file_date is None):
        changes.setdefault("date_source", DateSource.GIVEN)
    if differing & (ANALYSED - TRIAL):
        changes["distance_confirmed"] = False
    acceptable = recording.status == Status.DONE and recording.unreliable
    if "accepted" in differing and changes["accepted"] and not acceptable:
        raise ValidationError(
            {"accepted": "Only a finished walk that is marked unreliable can be accepted."}
        )
    return changes


def _keeps_its_steps(recording: Recording, trimmed: Recording) -> bool:
    if recording.status != Status.DONE:
        return False
    (old_start_s, old_end_s), (start_s, end_s) = recording.kept_s, trimmed.kept_s
    narrower = old_start_s <= start_s and end_s <= old_end_s
    steps_s = recording.analysis.result["step_times_s"]
    return narrower and all(start_s <= step_s <= end_s for step_s in steps_s)


def _follow(user: User, before: Recording, walk: Recording, changed: set[str]) -> None:
    """Queue the walk, and then the walks that it calibrates."""
    words = _in_words(before, walk, changed & (ANALYSED | LIKENESS))
    calibrations = Calibration.objects.filter(recording__subject=walk.subject_id)
    if changed & ANALYSED:
        revisions.measure_again(_alone(walk), user, CauseKind.CORRECTION, words)
        calibration.tell_outdated_walks(before, user)
    elif calibrations.exists():
        current = revisions.up_to_date(_alone(walk))
        revisions.measure_again(current, user, CauseKind.CORRECTION, words)

    if changed & WHOSE:
        calibration.learn(before, None, user)
    elif changed & LIKENESS and calibration.teaches(walk):
        if "aid" in changed:
            calibration.tell_like_walks(before, user, calibration.WITHDRAWN)
        news = calibration.ADDED if "aid" in changed else calibration.CHANGED
        calibration.tell_like_walks(walk, user, news)


def _in_words(before: Model, after: Model, names: Iterable[str]) -> str:
    return " ".join(
        _UNQUOTED.get(field.name)
        or f"“{str(field.verbose_name).capitalize()}” went from {_shown(before, field.name)} "
        f"to {_shown(after, field.name)}."
        for field in after._meta.fields
        if field.name in names
    )


def _shown(row: Model, name: str) -> str:
    value = displayed(row, name)
    if isinstance(value, date):
        return long_day(value)
    return "blank" if value is None else f"{value:g}" if isinstance(value, float) else str(value)


def _alone(recording: Recording) -> QuerySet[Recording]:
    return Recording.objects.filter(pk=recording.pk)


def _set_consent(user: User | None, gallery: Gallery, subject: Subject, consent: bool) -> None:
    subject.consent, subject.consent_changed_at = consent, timezone.now()
    subject.save(update_fields=["consent", "consent_changed_at"])
    audit.record(user, Action.CHANGED, subject, f"consent {'given' if consent else 'withdrawn'}")
    if consent:
        requeue(subject.recordings.all())  # their features may now be kept
    else:
        enrolment.forget_subject(gallery, subject)
